// The result under one cell, and the note that says whether it is out of date or comes from changed
// code. The book's own result stays in the page, for print and for comparison.

// biome-ignore lint/correctness/noUnusedVariables: cell.js uses it
class CellResult {
  note = Live.element("div", "run-note");
  /** @type {CellOutput | undefined} */
  output;
  /** What gave the result now showing: the cell's `codeSoFar`, and the book's cells that had run
   * with changes. There is none for the book's own. @type {{code: string, changed: Cell[]} | null} */
  #origin = null;

  /** @param {Cell} cell */
  constructor(cell) {
    this.cell = cell;
    this.books = cell.root.querySelector(".cell_output");
  }

  /** Start a new one. @param {{code: string, changed: Cell[]}} origin */
  begin(origin) {
    this.output ??= new CellOutput();
    this.output.clear();
    this.note.after(this.output.root);
    this.#origin = origin;
    this.cell.root.dataset.ran = "";
    if (this.cell.root.dataset.run !== "busy") this.cell.say("");
    this.annotate();
  }

  /** @param {Shown} item */
  show(item) {
    this.output?.add(item);
    if (this.items.length === 1) this.annotate();
  }

  get items() {
    return this.output?.items ?? [];
  }

  /** Whether it comes from a run in the page, rather than from the book. */
  get isLive() {
    return Boolean(this.#origin);
  }

  /** Whether it comes from a run of the code as that now stands. */
  get isCurrent() {
    return this.#origin?.code === this.cell.codeSoFar();
  }

  get error() {
    return this.items.find(({ error }) => error);
  }

  /** The other cell, if any, that has the line which raised the error. */
  get errorIsAt() {
    return [...Cell.all].find((cell) => cell !== this.cell && cell.id === this.error?.at);
  }

  /** What to say of the error. Where that is in view, only a screen reader repeats its cause.
   * @param {string} words */
  fault(words, isElsewhere = false) {
    const cause = this.error?.error?.split("\n").at(-1) ?? "";
    const said = Live.element("span", isElsewhere ? "" : "visually-hidden", `${cause} `);
    const pointer = isElsewhere
      ? this.cell.pointer("Show it")
      : this.errorIsAt?.pointer("Show that line’s cell");
    return [`${words} `, said, pointer ?? ""];
  }

  /** Whether it comes from changes that have all been undone since. */
  get #isUndone() {
    const changed = this.#origin?.changed ?? [];
    return changed.length > 0 && !changed.some(({ isChanged }) => isChanged);
  }

  /** Go back to the book's result, if that is true again. */
  dropIfUndone() {
    if (!this.cell.isBooks || !this.#isUndone) return;
    this.output?.clear();
    this.#origin = null;
    delete this.cell.root.dataset.ran;
  }

  /** Bring the note up to date. */
  annotate() {
    const { cell } = this;
    const isBooksStale = cell.isBooks && cell.path().some(({ isChanged }) => isChanged);
    const isStale = this.isLive ? !this.isCurrent : isBooksStale;
    const changed = this.#origin?.changed ?? [];
    const isOwn = changed.length > 0;
    const onOutput = [
      isStale && "Out of date: this cell, or one above it, has changed since it ran.",
      isOwn && "Your result, from changed code.",
      this.#isUndone && !isStale && "To be rid of that, restart Python.",
    ];
    const hasOutput = this.isLive ? this.items.length : this.books;
    const notes = [
      cell.hasNewEdition &&
        "The book’s version of this cell has changed since you edited it. Reset shows it.",
      ...(hasOutput ? onOutput : []),
    ];
    const says = notes.filter(Boolean).join(" ");
    cell.root.toggleAttribute("data-stale", isStale);
    cell.root.toggleAttribute("data-own", isOwn);
    if (this.note.dataset.says === says) return;
    this.note.dataset.says = says;
    this.note.replaceChildren(says);
    delete cell.root.dataset.compare;
    if (!hasOutput || !isOwn) return;
    if (!changed.includes(cell)) this.note.append(" ", changed[0].pointer("Show the change"), ".");
    if (this.books) this.note.append(" ", this.#comparer());
  }

  #comparer() {
    const button = Live.button("Show the book’s", () => {
      button.ariaExpanded = String(this.cell.root.toggleAttribute("data-compare"));
    });
    return Object.assign(button, { className: "run-pointer", ariaExpanded: "false" });
  }
}
