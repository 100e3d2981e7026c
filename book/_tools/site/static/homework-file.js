// An assignment's work as a notebook file, and back. The file is the handout itself, with the
// student's answers in its cells and the student's own cells between them.

// biome-ignore lint/correctness/noUnusedVariables: homework.js uses it
class HomeworkFile {
  /** @param {string} name
   * @param {{cells: NotebookCell[]}} handout */
  constructor(name, handout) {
    this.name = name;
    this.handout = handout;
    /** How the store's keys for this assignment start. */
    this.prefix = `work ${name} `;
  }

  /** @param {NotebookCell} cell */
  static textOf(cell) {
    return [cell.source ?? ""].flat().join("").replaceAll("\r\n", "\n").trimEnd();
  }

  /** The name by which nbgrader, and our marker, know a cell. @param {NotebookCell} cell */
  static idOf(cell) {
    return String(cell.metadata?.nbgrader?.grade_id ?? cell.id ?? "");
  }

  /** The student's own cells, in order. Each is stored with the handout's cell that it comes
   * `after`, its `order` among the others there, and its `type`. */
  ownCells() {
    const places = this.handout.cells.map(HomeworkFile.idOf);
    const cells = workStore.keys(`${this.prefix}own-`).map((key) => {
      const { after, order, type } = workStore.get(key) ?? {};
      return {
        id: key.slice(this.prefix.length),
        after: places.includes(String(after)) ? String(after) : places[places.length - 1],
        order: Number(order) || 0,
        isCode: type !== "markdown",
      };
    });
    return cells.sort((a, b) => a.order - b.order);
  }

  /** Store a new, empty cell after one of the handout's, and return its id. @param {string} after */
  addCell(after) {
    const id = `own-${Date.now().toString(36)}`;
    workStore.replace({ [this.prefix + id]: { after, order: Date.now(), type: "code" } });
    return id;
  }

  /** The file's text. @param {Map<string, Cell>} live The page's cells, by id. */
  async write(live) {
    /** @type {NotebookCell[]} */
    const cells = [];
    const own = this.ownCells();
    for (const given of this.handout.cells) {
      cells.push(structuredClone(given));
      for (const { id, after, isCode } of own) {
        if (after !== HomeworkFile.idOf(given) || !live.get(id)?.text) continue;
        cells.push({ id, cell_type: isCode ? "code" : "markdown", source: "", metadata: {} });
      }
    }
    for (const saved of cells) {
      const cell = live.get(HomeworkFile.idOf(saved));
      if (cell && cell.text !== cell.original) saved.source = cell.text;
      if (saved.cell_type === "code") {
        saved.execution_count = null;
        saved.outputs = (cell?.hasRun && (await cell.output?.forNotebook())) || [];
      } else if (cell) saved.attachments = workStore.get(cell.key)?.attachments;
    }
    return `${JSON.stringify({ ...this.handout, cells }, null, 1)}\n`;
  }

  /** What to store so that the page holds this notebook's work, and no other. Outputs are not read.
   * @param {string} text */
  read(text) {
    const cells = JSON.parse(text)?.cells;
    if (!Array.isArray(cells) || !cells.every((cell) => cell instanceof Object)) {
      throw new Error("it is not a notebook");
    }
    const unseen = new Map(this.handout.cells.map((cell) => [HomeworkFile.idOf(cell), cell]));
    if (!cells.some((cell) => unseen.has(HomeworkFile.idOf(cell)))) {
      throw new Error(`it has none of the cells of ${this.name}`);
    }
    /** @type {Record<string, unknown>} */
    const values = Object.fromEntries(workStore.keys(this.prefix).map((key) => [key, null]));
    let [after] = unseen.keys();
    let overruled = 0;
    for (const [order, cell] of cells.entries()) {
      const id = HomeworkFile.idOf(cell);
      const [given, text, { attachments }] = [unseen.get(id), HomeworkFile.textOf(cell), cell];
      if (given) {
        unseen.delete(id);
        after = id;
        if (text === HomeworkFile.textOf(given)) continue;
        if (given.metadata.nbgrader?.solution) values[this.prefix + id] = { text, attachments };
        else overruled++;
      } else if (text) {
        const type = cell.cell_type === "code" ? "code" : "markdown";
        values[`${this.prefix}own-${order}`] = { text, attachments, after, order, type };
      }
    }
    const note = ` Our own cells are as we set them; ${overruled} differed in the file.`;
    return { values, said: `The page now holds that notebook’s work.${overruled ? note : ""}` };
  }
}
