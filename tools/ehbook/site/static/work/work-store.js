// Keeps a reader's answers and edits in this browser, and tells the page when another tab, or a
// loaded file, has changed them. docs/developing/site.md describes the keys and the values.

class WorkStore {
  static KINDS = ["answers", "work"];

  // Several books may share an origin, so each key in the browser holds the site's path.
  #site = new URL("../..", Live.base).pathname;
  /** What the browser refused to keep. @type {Map<string, string | null>} */
  #unkept = new Map();
  /** @type {((key: string | null) => void)[]} */
  #watchers = [];
  /** Whether storage is switched off or full. */
  isBroken = false;
  onBroken = () => {};
  /** Each is called after any key is set here. @type {(() => void)[]} */
  afterSet = [];

  constructor() {
    try {
      localStorage.setItem("trial", "1");
      localStorage.removeItem("trial");
    } catch {
      this.isBroken = true;
    }
    addEventListener("storage", ({ key }) => {
      const ours = key && this.#ourKey(key);
      if (ours) this.#tell(ours);
    });
    // A page that comes back from the browser's history has missed those events.
    addEventListener("pageshow", ({ persisted }) => persisted && this.#tell(null));
  }

  /** @param {string} key */
  #browserKey(key) {
    return key.replace(" ", ` ${this.#site} `);
  }

  /** @param {string} browserKey */
  #ourKey(browserKey) {
    const [kind, site, ...rest] = browserKey.split(" ");
    return WorkStore.KINDS.includes(kind) && site === this.#site ? [kind, ...rest].join(" ") : null;
  }

  /** @param {string | null} key */
  #tell(key) {
    for (const watcher of this.#watchers) watcher(key);
  }

  /** Hear of each change that was not typed here. A null key means that any may have changed.
   * @param {(key: string | null) => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  get hasUnkeptWork() {
    return this.keys().some((key) => this.#unkept.has(key));
  }

  /** Storage may hold anything, so whoever calls this checks each field.
   * @param {string} key
   * @returns {Record<string, unknown> | null} */
  get(key) {
    try {
      const unkept = this.#unkept.get(key);
      const text = unkept === undefined ? localStorage.getItem(this.#browserKey(key)) : unkept;
      const value = JSON.parse(text ?? "null");
      return typeof value === "object" ? value : null;
    } catch {
      return null;
    }
  }

  /** @param {string} key
   * @param {unknown} value Nothing, to forget the key. */
  set(key, value) {
    const text = value ? JSON.stringify(value) : null;
    try {
      if (text) localStorage.setItem(this.#browserKey(key), text);
      else localStorage.removeItem(this.#browserKey(key));
      this.#unkept.delete(key);
    } catch {
      this.#unkept.set(key, text);
      this.isBroken = true;
      this.onBroken();
    }
    for (const listener of this.afterSet) listener();
  }

  /** Every key of the reader's work that starts so, and has a value. */
  keys(start = "") {
    const keys = new Set(
      [...this.#unkept.keys()].map((key) => this.#ourKey(this.#browserKey(key)) ?? ""),
    );
    try {
      for (const key of Object.keys(localStorage)) keys.add(this.#ourKey(key) ?? "");
    } catch {
      // Storage is switched off, so the unkept work is all that there is.
    }
    return [...keys].filter((key) => key?.startsWith(start) && this.get(key)).sort();
  }

  /** Set many keys at once. Passing the result back in undoes it.
   * @param {Record<string, unknown>} values */
  replace(values) {
    const before = Object.fromEntries(Object.keys(values).map((key) => [key, this.get(key)]));
    for (const [key, value] of Object.entries(values)) this.set(key, value);
    this.#tell(null);
    return before;
  }
}

// biome-ignore lint/correctness/noUnusedVariables: the page's other scripts use it
const workStore = new WorkStore();
