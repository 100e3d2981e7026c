// The panel at the foot of a page that saves all of a reader's work to a file, and loads it again.
// It also warns when the browser will not keep that work.

/** Two buttons: one saves a file, and one loads a file into the store, which can be undone. */
class FileButtons {
  /** Every pair on the page. @type {FileButtons[]} */
  static all = [];

  /** What the last file replaced. @type {Record<string, unknown>} */
  #replaced = {};
  /** What that file held. @type {Record<string, unknown>} */
  #loaded = {};

  /**
   * @param {object} saving
   * @param {string} saving.label
   * @param {string} saving.name
   * @param {string} saving.prefix How the keys start of the work that the file holds.
   * @param {() => Promise<(Node | string)[]>} [saving.prepare] Gives what to say of the file.
   * @param {() => Promise<string> | string} saving.make
   * @param {{label: string, read: (text: string) => {values: Record<string, unknown>, said: string}}} loading
   *   `read` throws an Error whose message says why a file is refused.
   */
  constructor(saving, loading) {
    this.saving = saving;
    this.loading = loading;
    this.status = Live.element("div", "work-status");
    this.status.role = "status";
    const picker = Object.assign(document.createElement("input"), { type: "file", hidden: true });
    picker.addEventListener("change", async () => {
      if (picker.files?.[0]) await this.#load(picker.files[0]);
      picker.value = ""; // or the same file could not be chosen again
    });
    this.loader = Live.button(loading.label, () => picker.click());
    this.undoer = Live.button("Undo that", () => this.#undo());
    this.undoer.hidden = true;
    this.saver = Live.button(saving.label, () => this.save());
    this.when = Live.element("div", "work-saved");
    this.root = Live.element("div", "work-buttons", this.saver, this.loader, this.undoer, picker);
    this.root.append(this.when, this.status);
    FileButtons.all.push(this);
    workStore.afterSet.push(() => this.#sayWhen());
    workStore.watch(() => this.#sayWhen());
    this.#sayWhen();
  }

  /** A number that changes when the work does, or 0 if there is no work. */
  get #digest() {
    const work = workStore.keys(this.saving.prefix).map((key) => [key, workStore.get(key)]);
    const add = (/** @type {number} */ sum, /** @type {string} */ letter) =>
      (31 * sum + letter.charCodeAt(0)) % 2 ** 47;
    return work.length && [...JSON.stringify(work)].reduce(add, 1);
  }

  /** When a file last held the work, and the work's digest then. */
  get #saved() {
    return workStore.get(`saved ${this.saving.name}`);
  }

  /** Whether there is work that no file holds. */
  get isUnsaved() {
    return ![0, this.#saved?.digest].includes(this.#digest);
  }

  /** @param {number} at In milliseconds since 1970. */
  #noteSaved(at, digest = this.#digest) {
    workStore.set(`saved ${this.saving.name}`, { at, digest });
  }

  #sayWhen() {
    const at = Number(this.#saved?.at);
    const when = at && new Date(at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const since = when && this.isUnsaved ? " You have made changes since." : "";
    this.when.textContent = when
      ? `Last saved to a file: ${when}.${since}`
      : "Not yet saved to a file.";
  }

  async save() {
    if (this.saver.ariaDisabled) return;
    this.saver.ariaDisabled = "true";
    try {
      const [said, digest] = [(await this.saving.prepare?.()) ?? [], this.#digest];
      const file = new Blob([await this.saving.make()], { type: "application/octet-stream" });
      const link = { href: URL.createObjectURL(file), download: this.saving.name };
      Object.assign(document.createElement("a"), link).click();
      this.#noteSaved(Date.now(), digest);
      this.status.replaceChildren(`Saved as ${this.saving.name}, among your downloads. `, ...said);
    } finally {
      this.saver.ariaDisabled = null;
    }
  }

  /** @param {File} file */
  async #load(file) {
    try {
      if (file.size > 50e6) throw new Error("it is over 50 MB");
      const { values, said } = this.loading.read(await file.text());
      if (!FileButtons.#mayReplace(values, file.name)) throw new Error("you chose not to");
      this.#replaced = workStore.replace(values);
      this.#loaded = values;
      const holdsAll = workStore.keys(this.saving.prefix).every((key) => key in values);
      if (holdsAll) this.#noteSaved(file.lastModified);
      this.undoer.hidden = false;
      this.status.textContent = `${said} Loading it ran no code.`;
    } catch (error) {
      const why = error instanceof SyntaxError ? "it is damaged, or of another kind" : error;
      const reason = why instanceof Error ? why.message : why;
      this.status.textContent = `${file.name} was not loaded: ${reason}. Your work is unchanged.`;
    }
  }

  /** Ask first if work would be lost, as Undo lasts only while the page is open.
   * @param {Record<string, unknown>} values
   * @param {string} name
   * @param {Record<string, unknown>} inFile What cannot be lost, as a file holds it. */
  static #mayReplace(values, name, inFile = {}) {
    const written = (/** @type {unknown} */ value) => {
      const { text, entry } = Object(value);
      return JSON.stringify(text ?? entry);
    };
    const lost = Object.keys(values).filter((key) => {
      const mine = written(workStore.get(key));
      return mine && mine !== written(values[key]) && mine !== written(inFile[key]);
    });
    const question = `${name} will replace ${lost.length} of your cells and answers. Go on?`;
    return !lost.length || confirm(question);
  }

  #undo() {
    const name = "You have made changes since loading that file. Undoing it";
    if (!FileButtons.#mayReplace(this.#replaced, name, this.#loaded)) return;
    workStore.replace(this.#replaced);
    this.loader.focus();
    this.undoer.hidden = true;
    this.status.textContent = "Your work is as it was before that file.";
  }
}

(() => {
  const FORMAT = 1;
  const KIND = "work on the book of ehlib";

  function make() {
    const work = Object.fromEntries(workStore.keys().map((key) => [key, workStore.get(key)]));
    return `${JSON.stringify({ kind: KIND, format: FORMAT, work }, null, 1)}\n`;
  }

  /** @param {string} text */
  function read(text) {
    const { kind, format, work } = JSON.parse(text) ?? {};
    if (kind !== KIND || !work) throw new Error("it was not made by “Save my work to a file”");
    if (format !== FORMAT) throw new Error("a later edition of the book made it");
    const entries = Object.entries(work).filter(
      ([key, value]) => WorkStore.KINDS.includes(key.split(" ")[0]) && value instanceof Object,
    );
    const said = `Answers and cells loaded: ${entries.length}.`;
    return { values: Object.fromEntries(entries), said };
  }

  const buttons = new FileButtons(
    { label: "Save my work to a file", name: "my-work.json", prefix: "", make },
    { label: "Load it from a file", read },
  );
  const note = Live.element("p");
  const panel = Live.element("aside", "work-panel", Live.element("b", "", "Your work"), note);
  panel.append(buttons.root);
  panel.ariaLabel = "Your work";
  (document.querySelector("article.bd-article") ?? document.body).append(panel);

  const UNKEPT = "This browser will not keep your work: its storage is switched off or full.";
  const saver = Live.button("Save it to a file", () => buttons.save());
  const warning = Live.element("div", "work-warning", `${UNKEPT} `, saver);
  warning.role = "alert";

  workStore.onBroken = () => {
    note.textContent = `${UNKEPT} Save it to a file before you leave this page.`;
    if (workStore.hasUnkeptWork && !warning.isConnected) panel.append(warning);
  };
  note.textContent =
    "Your answers and code, from the whole book, are kept in this browser alone. A private " +
    "window forgets them when it closes, and so does clearing the site’s data. Safari may forget " +
    "them after a week with no visit. Save them to a file to be safe, or to go on at another computer.";
  if (workStore.isBroken) workStore.onBroken();

  // Once there is work to keep, ask the browser not to delete it unasked. It may refuse.
  let hasAsked = false;
  workStore.afterSet.push(() => {
    if (!hasAsked) navigator.storage?.persist?.();
    hasAsked = true;
  });
  addEventListener("beforeunload", (event) => workStore.hasUnkeptWork && event.preventDefault());
})();
