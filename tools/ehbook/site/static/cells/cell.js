// One cell that a reader can edit and run: its text, which is kept as it is typed, and its buttons.
// Code runs only when the reader asks.

// biome-ignore lint/correctness/noUnusedVariables: chapter-cells.js and homework.js use it
class Cell {
  /** Every cell of the page. @type {Set<Cell>} */
  static all = new Set();

  /** Whether the book gives its code, and shows the result. */
  isBooks = false;
  /** The exercise whose names it shares, or "" for those of the whole page. */
  scope = "";
  /** What an error or a list of checks calls it. */
  title = "another cell";
  /** What else Python is told of it. @type {{kind: string, tools?: string[]}} */
  request = { kind: "cell" };
  /** Whether the cells after it run even if it fails. */
  carriesOn = false;
  /** The cells that run before it, in order, and then itself. @type {() => Cell[]} */
  path = () => [this];
  /** The cells after it, to the end of its derivation. @type {() => Cell[]} */
  rest = () => [];
  /** Whether it has a button to restart Python. A page of many open cells needs only one. */
  hasRestart = true;
  /** Called when the text has changed, from the keyboard or from elsewhere. */
  onChange = () => {};

  /**
   * @param {object} cell
   * @param {string} cell.id
   * @param {string} cell.page
   * @param {string} cell.original The book's text, to which Reset goes back.
   * @param {HTMLElement} cell.root
   * @param {Element} cell.input What shows until the editor opens. The buttons go after it.
   * @param {string} cell.label What a screen reader calls the editor.
   * @param {boolean} [cell.isCode]
   * @param {boolean} [cell.isLocked] Whether it can only be run.
   */
  constructor({ id, page, original, root, input, label, isCode = true, isLocked = false }) {
    this.id = id;
    this.key = `work ${page} ${id}`;
    this.original = original;
    this.text = original;
    this.root = root;
    this.input = input;
    this.label = label;
    this.isCode = isCode;
    this.isLocked = isLocked;
    this.result = new CellResult(this);
    this.status = Object.assign(Live.element("span", "run-status"), { role: "status" });
    this.tools = Live.element("div", "run-tools", this.status);
    /** @type {CellEditor | undefined} */
    this.editor = undefined;
    input.after(this.tools);
    const { books, note } = this.result;
    (books?.parentNode === input.parentNode ? this.tools : root.lastChild)?.after(note);
    root.classList.add("runnable");
    root.dataset.id = id;

    this.runner = Live.button("Run", () => this.run());
    this.runner.className = "run-start";
    this.stopper = Object.assign(
      Live.button("Stop", () => cellRunner.stop(this)),
      { disabled: true },
    );
    this.restarter = Live.button("Restart Python", () => {
      cellRunner.restart();
      this.say("Python has forgotten every name. The next run starts from the top.");
    });
    this.resetter = Live.button("Reset", () => this.#reset());
    this.undoer = Live.button("Undo reset", () => this.#undoReset());
    this.undoer.hidden = true;
    this.bar = Object.assign(Live.element("progress"), { hidden: true, ariaLabel: "Working" });
    Cell.all.add(this);
    workStore.watch(
      (key) => [null, this.key].includes(key) && Cell.all.has(this) && this.restore(),
    );
  }

  // Its text

  /** What is stored: the reader's `text`, the book's text that it was `base`d on, and the text that
   * Reset `discarded`. Each may be missing. */
  get #stored() {
    const stored = this.isLocked ? null : workStore.get(this.key);
    const [text, base, discarded] = ["text", "base", "discarded"].map((field) => {
      const value = stored?.[field];
      return typeof value === "string" ? value : undefined;
    });
    return { ...stored, text, base, discarded };
  }

  get isChanged() {
    return this.text !== this.original;
  }

  /** Whether the book's text has changed since the reader edited it. */
  get hasNewEdition() {
    return ![undefined, this.original].includes(this.#stored.base);
  }

  /** Take up what is stored. A cell that has been changed opens, and does not run. */
  restore() {
    const { text = this.original, discarded } = this.#stored;
    if (this.editor && this.editor.text !== text) this.editor.text = text;
    if (text !== this.original || discarded) this.open();
    this.#changeTo(text);
  }

  /** @param {string} text
   * @param {string} [discarded] */
  #keep(text, discarded) {
    const isChanged = text !== this.original;
    const value = {
      ...this.#stored,
      text: isChanged ? text : undefined,
      base: isChanged ? (this.#stored.base ?? this.original) : undefined,
      discarded,
    };
    workStore.set(this.key, Object.values(value).some((field) => field !== undefined) && value);
    this.#changeTo(text);
  }

  /** @param {string} text */
  #changeTo(text) {
    const isNew = text !== this.text;
    this.text = text;
    this.undoer.hidden = [undefined, text].includes(this.#stored.discarded);
    if (!isNew) return this.result.annotate();
    for (const { result } of Cell.all) result.dropIfUndone();
    Cell.annotateAll();
    this.onChange();
  }

  #edited() {
    const text = this.editor?.text ?? this.text;
    if (text !== this.text) this.#keep(text, this.#stored.discarded);
  }

  #reset() {
    cellRunner.forgetChanges(this);
    if (this.text !== this.original) this.#exchangeFor(this.original, "This cell is as it began.");
  }

  #undoReset() {
    const { discarded } = this.#stored;
    if (discarded !== undefined) this.#exchangeFor(discarded, "Your text is back.");
  }

  /** Put another text in the cell. The reader's present one is kept, for "Undo reset".
   * @param {string} text
   * @param {string} words */
  #exchangeFor(text, words) {
    cellRunner.stop(this);
    this.editor?.replace(text);
    this.#keep(text, this.text === this.original ? undefined : this.text);
    this.say(words);
  }

  // Its controls

  /** Show the editor and the buttons. Says whether they are there. */
  async open() {
    if (Live.fromFile) {
      this.say(`To run this cell, ${Live.SERVE}`);
      return false;
    }
    try {
      const CodeJar = await CellEditor.load();
      if (this.root.dataset.run) return true;
      if (!this.isLocked) {
        const actions = { edited: () => this.#edited(), run: () => this.run() };
        this.editor = new CellEditor(CodeJar, {
          label: this.label,
          isCode: this.isCode,
          ...actions,
        });
        this.editor.text = this.text;
        this.input.after(this.editor.root);
        this.root.dataset.editing = "";
      }
    } catch (error) {
      console.warn("The editor could not load:", error);
      this.say("The editor could not load. Check your connection, and try again.");
      return false;
    }
    this.tools.querySelector(".run-opener")?.remove();
    if (this.isCode) this.status.before(this.runner, this.stopper);
    if (this.isCode && this.hasRestart) this.status.before(this.restarter);
    if (this.editor) this.status.before(this.resetter, this.undoer);
    if (this.editor && this.isCode)
      this.status.before(
        Live.element("span", "run-keys", "Shift+Enter runs. Esc, then Tab, leaves"),
      );
    this.status.before(this.bar);
    this.root.dataset.run = "idle";
    this.say("");
    return true;
  }

  /** @param {string | (Node | string)[]} words */
  say(words, isWorking = false) {
    this.status.replaceChildren(...[words].flat());
    this.bar.hidden = !isWorking;
  }

  /** Bring the cell into view, out of any fold, and give it the focus. */
  async reveal() {
    for (let part = this.tools.parentElement; part; part = part.parentElement) {
      if (part instanceof HTMLDetailsElement) part.open = true;
    }
    await this.open();
    this.root.scrollIntoView({ block: "center", behavior: "instant" });
    const control = this.stopper.disabled ? (this.editor?.field ?? this.runner) : this.stopper;
    control.focus({ preventScroll: true });
  }

  /** A button that leads here. @param {string} label */
  pointer(label) {
    return Object.assign(
      Live.button(label, () => this.reveal()),
      { className: "run-pointer" },
    );
  }

  // Its runs

  run() {
    if (this.isCode) cellRunner.start(new CellRun(this));
  }

  /** Whether a run that it asked for is waiting or under way. @param {boolean} isBusy */
  setBusy(isBusy) {
    this.root.dataset.run = isBusy ? "busy" : "idle";
    this.#offerStop();
  }

  /** Whether Python is executing it, whichever cell asked. @param {boolean} isRunning */
  setRunning(isRunning) {
    this.root.toggleAttribute("data-running", isRunning);
    this.#offerStop();
  }

  #offerStop() {
    const canStop = this.root.dataset.run === "busy" || "running" in this.root.dataset;
    if (!canStop && document.activeElement === this.stopper) this.runner.focus();
    this.stopper.disabled = !canStop;
  }

  /** Its code and all that runs before it, as one text. A result holds while that is the same. */
  codeSoFar() {
    return JSON.stringify(this.path().map(({ text }) => text));
  }

  static annotateAll() {
    for (const { result } of Cell.all) result.annotate();
  }

  /** List, in the panel of the reader's work, what was typed in cells that this page no longer has.
   * @param {string[]} pages Each name that the page's work may be kept under. */
  static listOrphans(...pages) {
    const list = Live.element("div", "work-orphans");
    document.querySelector(".work-panel")?.append(list);
    const fill = () => {
      const present = [...Cell.all].map(({ key }) => key);
      const kept = pages.flatMap((page) => workStore.keys(`work ${page} `));
      const keys = kept.filter((key) => !present.includes(key));
      const texts = keys.map((key) => workStore.get(key)?.text).filter(Boolean);
      const blocks = texts.map((text) =>
        Object.assign(Live.element("pre", "", String(text)), { tabIndex: 0 }),
      );
      const words = "You wrote this in cells that this edition no longer has:";
      list.replaceChildren(...(blocks.length ? [Live.element("p", "", words), ...blocks] : []));
    };
    fill();
    workStore.watch(fill);
  }
}
