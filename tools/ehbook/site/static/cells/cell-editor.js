// The one editor, for the book's cells, the exercises' and the homework's. It is CodeJar, with
// Prism's colours for Python.

// biome-ignore lint/correctness/noUnusedVariables: cell.js uses it
class CellEditor {
  /** Prism's tokens as the classes that the theme already colours. @type {Record<string, string>} */
  static COLOURS = {
    keyword: "k",
    boolean: "kc",
    builtin: "nb",
    string: "s2",
    comment: "c1",
    number: "mi",
    operator: "o",
  };

  #history = new EditHistory();
  /** Whether Tab indents. It does only once the reader is at work here, so the editor is no trap. */
  #takesTab = false;

  /** Fetch the libraries, and return CodeJar. */
  static async load() {
    if (!("Prism" in window)) Object.assign(window, { Prism: { manual: true } });
    await Live.script("prism-core.min.js");
    await Live.script("prism-python.min.js");
    return (await import(Live.address("codejar.js"))).CodeJar;
  }

  /** @param {string} code */
  static coloured(code) {
    /** @type {(token: string | PrismToken) => string | HTMLElement} */
    const part = (token) => {
      if (typeof token === "string") return token;
      const colour = CellEditor.COLOURS[token.alias ?? ""] ?? CellEditor.COLOURS[token.type];
      return Live.element("span", colour, ...[token.content].flat().map(part));
    };
    return Prism.tokenize(code, Prism.languages.python).map(part);
  }

  /**
   * @param {(field: HTMLElement, paint: Function, options: object) => Jar} CodeJar
   * @param {{label: string, isCode: boolean, edited: () => void, run: () => void}} options
   */
  constructor(CodeJar, { label, isCode, edited, run }) {
    this.isCode = isCode;
    this.field = Live.element("div", isCode ? "run-editor" : "run-editor prose");
    this.root = Live.element("div", "run-input highlight mathjax_ignore", this.field);
    Object.assign(this.field, { role: "textbox", tabIndex: 0, translate: false });
    Object.assign(this.field, { ariaMultiLine: "true", ariaLabel: label });
    if (isCode) this.field.setAttribute("autocapitalize", "off");
    if (isCode) this.field.setAttribute("autocorrect", "off");
    this.edited = edited;
    this.run = run;
    // Added first, so that they see each event before CodeJar does.
    this.field.addEventListener("keydown", (event) => this.#press(event));
    this.field.addEventListener("beforeinput", (event) => {
      if (!event.inputType.startsWith("history")) return; // as from the Edit menu, or a phone
      event.preventDefault();
      this.#travel(event.inputType === "historyUndo" ? -1 : 1);
    });
    for (const name of ["pointerdown", "blur"]) {
      this.field.addEventListener(name, () => {
        this.#takesTab = name === "pointerdown";
      });
    }
    const unused = { catchTab: false, addClosing: false, history: false };
    const options = { ...unused, tab: " ".repeat(Indent.WIDTH), spellcheck: !isCode };
    const indentOn = isCode ? /[:({[]$/ : /$./;
    this.jar = CodeJar(this.field, () => this.#paint(), { ...options, indentOn });
    // A wrapped line of Python would seem to lose its indent, so code scrolls sideways.
    if (isCode) this.field.style.whiteSpace = "pre";
    this.jar.onUpdate(edited);
    this.field.addEventListener("input", (event) => {
      if (this.#restoreNewlines()) {
        const caret = this.jar.save();
        this.#paint();
        this.jar.restore(caret);
      }
      const isLetter = event instanceof InputEvent && /^\S$/.test(event.data ?? "");
      this.#history.record(this.#draft, isLetter);
      edited();
    });
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    event.stopPropagation(); // or the theme takes "/" to search, and arrows to turn the page
    const action = this.#actionFor(event);
    if (event.key === "Escape" || action === this.run) this.#takesTab = false;
    else if (!["Tab", "Shift"].includes(event.key)) this.#takesTab = true;
    if (!action) return;
    event.preventDefault();
    action();
  }

  /** What a key does, if that is not left to CodeJar and the browser. @param {KeyboardEvent} event */
  #actionFor({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    const isCommand = (ctrlKey || metaKey) && !altKey;
    if (key === "Enter" && (shiftKey || isCommand)) return this.run;
    if (isCommand && key.toLowerCase() === "z") return () => this.#travel(shiftKey ? 1 : -1);
    if (isCommand && key === "y") return () => this.#travel(1);
    if (!this.isCode) return null;
    const shift = (/** @type {1 | -1} */ step) => () =>
      this.#change(Indent.shifted(this.#draft, step));
    if (key === "Tab" && this.#takesTab && !isCommand) return shift(shiftKey ? -1 : 1);
    return key === "Backspace" && Indent.endsAtCaret(this.#draft) ? shift(-1) : null;
  }

  /** @returns {Draft} */
  get #draft() {
    const hasCaret = this.field.contains(getSelection()?.anchorNode ?? null);
    const { start, end } = hasCaret ? this.jar.save() : { start: 0, end: 0 };
    return { text: this.field.textContent, start: Math.min(start, end), end: Math.max(start, end) };
  }

  /** @param {Draft} draft */
  #change(draft) {
    // A browser shows no line after a last newline, so the caret could not stand there.
    if (draft.end === draft.text.length) draft.text += "\n";
    this.jar.updateCode(draft.text, false);
    this.jar.restore({ start: draft.start, end: draft.end });
    this.#history.record(draft);
    this.edited();
  }

  /** @param {1 | -1} step */
  #travel(step) {
    const draft = this.#history.move(step);
    if (draft) this.#change(draft);
  }

  get text() {
    return this.field.textContent.replaceAll("\u00a0", " ").trimEnd();
  }

  set text(text) {
    this.jar.updateCode(`${text}\n`, false);
    this.#history.record({ text: `${text}\n`, start: text.length, end: text.length });
  }

  /** Change the text, and take the focus, so that Ctrl+Z brings the old one back.
   * @param {string} text */
  replace(text) {
    this.field.focus();
    this.text = text;
    this.jar.restore({ start: 0, end: 0 });
  }

  /** Select the first place that has these words, if any has. @param {string} words */
  select(words) {
    const start = this.field.textContent.indexOf(words);
    this.field.focus({ preventScroll: true });
    if (start >= 0) this.jar.restore({ start, end: start + words.length });
  }

  // CodeJar calls this a moment after a key, and then puts the caret back. If the reader has moved
  // on by then, that would take the focus and the selection back too.
  #paint() {
    const [focused, text] = [document.activeElement, this.field.textContent];
    if (focused !== this.field && focused instanceof HTMLElement) {
      const selection = getSelection();
      const range = selection?.rangeCount ? selection.getRangeAt(0).cloneRange() : null;
      queueMicrotask(() => {
        if (document.activeElement === this.field) focused.focus({ preventScroll: true });
        if (!range || !focused.isContentEditable) return;
        selection?.removeAllRanges();
        selection?.addRange(range);
      });
    }
    this.field.replaceChildren(...(this.isCode ? CellEditor.coloured(text) : [text]));
  }

  // Lines that arrive with no key or paste event, as from a phone's keyboard, are parted by <div>
  // or <br>, which CodeJar would drop. Says whether there were any.
  #restoreNewlines() {
    const lines = [...this.field.querySelectorAll("div")].filter((line) => line.previousSibling);
    const breaks = [...this.field.querySelectorAll("br")].filter((end) => end.nextSibling);
    for (const line of lines) {
      const before = line.previousSibling;
      if (before?.nodeName === "DIV" || !before?.textContent?.endsWith("\n")) line.prepend("\n");
    }
    for (const end of breaks) end.replaceWith("\n");
    return lines.length + breaks.length > 0;
  }
}
