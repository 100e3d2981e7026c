// An assignment's work as a notebook file, and back. The file is the handout itself, with the
// student's answers in its cells and the student's own cells between them.

// biome-ignore lint/correctness/noUnusedVariables: homework.js uses it
class HomeworkFile {
  /** @param {string} name
   * @param {{cells: NotebookCell[], metadata: {language_info?: object}}} handout */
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

  /** What a cell of the handout is for, in the marker's words. @param {NotebookCell} cell */
  static roleOf({ cell_type, metadata: { nbgrader } }) {
    if (nbgrader?.solution) return nbgrader.grade || cell_type !== "code" ? "written" : "answer";
    if (cell_type !== "code") return "prose";
    return nbgrader?.grade ? "check" : "given";
  }

  /** Whether a text is neither empty nor, but for spaces at the ends of lines, as handed out.
   * @param {string} text
   * @param {string} original */
  static isChanged(text, original) {
    const plain = (/** @type {string} */ lines) => lines.trim().replace(/[^\S\n]+$/gm, "");
    return !["", plain(original)].includes(plain(text));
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

  /** Move one of the student's cells past the next cell (1), or the one before (-1).
   * @param {string} id
   * @param {1 | -1} step */
  moveCell(id, step) {
    const own = this.ownCells();
    const ids = this.handout.cells
      .map(HomeworkFile.idOf)
      .flatMap((place) => [place, ...own.filter(({ after }) => after === place).map((c) => c.id)]);
    const from = ids.indexOf(id);
    ids.splice(Math.max(1, from + step), 0, ...ids.splice(from, 1)); // the title stays first
    /** @type {Record<string, unknown>} */
    const values = {};
    let after = ids[0];
    for (const [order, name] of ids.entries()) {
      const key = this.prefix + name;
      if (own.some((cell) => cell.id === name))
        values[key] = { ...workStore.get(key), after, order };
      else after = name;
    }
    workStore.replace(values);
  }

  /** The file's text.
   * @param {Map<string, Cell>} live The page's cells, by id.
   * @param {Cell[]} ran Those whose results are from a run from the top, in its order.
   * @param {string} python The version of Python for that run. */
  async write(live, ran, python) {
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
        saved.execution_count = (cell && ran.indexOf(cell) + 1) || null;
        saved.outputs = (saved.execution_count && (await cell?.result.output?.forNotebook())) || [];
      } else if (cell) saved.attachments = workStore.get(cell.key)?.attachments;
    }
    const metadata = structuredClone(this.handout.metadata);
    if (python)
      metadata.language_info = { name: "python", ...metadata.language_info, version: python };
    return `${JSON.stringify({ ...this.handout, metadata, cells }, null, 1)}\n`;
  }

  /** nbgrader's, Jupyter's and Colab's. @param {NotebookCell} cell */
  static #idsOf({ id, metadata }) {
    return [metadata?.nbgrader?.grade_id, id, metadata?.id];
  }

  /** Which of the handout's cells each of a file's is, if any. As in the marker, a cell is known by
   * an id. Where no cell bears one of our ids, we look for that one's first line.
   * @param {NotebookCell[]} cells */
  #recognise(cells) {
    const opening = (/** @type {NotebookCell} */ cell) =>
      HomeworkFile.textOf(cell).trim().split("\n")[0].trimEnd();
    const ours = new Map(this.handout.cells.map((given) => [HomeworkFile.idOf(given), given]));
    const byId = cells.map((cell) =>
      HomeworkFile.#idsOf(cell)
        .map((id) => ours.get(String(id)))
        .find(Boolean),
    );
    return cells.map((cell, index) => {
      const alike = this.handout.cells.filter((given) => opening(given) === opening(cell));
      const [given] = alike;
      const isIt =
        alike.length === 1 && given.cell_type === cell.cell_type && !byId.includes(given);
      return byId[index] ?? (isIt ? given : undefined);
    });
  }

  /** The written answer that comes next after a cell of the handout, with only code between them.
   * @param {string} after */
  #writtenAfter(after) {
    const { cells } = this.handout;
    const later = cells.slice(cells.map(HomeworkFile.idOf).indexOf(after) + 1);
    const next = later.find(({ cell_type }) => cell_type !== "code");
    return next && HomeworkFile.roleOf(next) === "written" ? next : undefined;
  }

  /** What to store so that the page holds this notebook's work, and no other. Outputs are not read.
   * @param {string} text */
  read(text) {
    const cells = JSON.parse(text)?.cells;
    if (!Array.isArray(cells) || !cells.every((cell) => cell instanceof Object)) {
      throw new Error("it is not a notebook");
    }
    const known = this.#recognise(cells);
    // Assignments share a few first lines, such as that of the set-up, but never a title or an id.
    const bearsId = cells.some(
      (cell, i) => known[i] && HomeworkFile.#idsOf(cell).includes(HomeworkFile.idOf(known[i])),
    );
    if (!bearsId && !known.includes(this.handout.cells[0])) {
      throw new Error(`it has none of the cells of ${this.name}`);
    }
    /** @type {Record<string, unknown>} */
    const values = Object.fromEntries(workStore.keys(this.prefix).map((key) => [key, null]));
    let after = HomeworkFile.idOf(this.handout.cells[0]);
    let overruled = 0;
    for (const [order, cell] of cells.entries()) {
      const written = cell.cell_type === "code" ? undefined : this.#writtenAfter(after);
      const given = known[order] ?? (known.includes(written) ? undefined : written);
      const [text, { attachments }] = [HomeworkFile.textOf(cell), cell];
      const role = given ? HomeworkFile.roleOf(given) : "own";
      const key = this.prefix + (given ? HomeworkFile.idOf(given) : "");
      if (!HomeworkFile.isChanged(text, given ? HomeworkFile.textOf(given) : "")) {
        // There is nothing of the student's in it.
      } else if (role === "check" || role === "prose") overruled++;
      else if (["answer", "written"].includes(role) && !values[key])
        values[key] = { text, attachments };
      else {
        // The marker runs a changed copy of a given cell, and a second answer, as an added cell.
        const type = cell.cell_type === "code" || role === "answer" ? "code" : "markdown";
        values[`${this.prefix}own-${order}`] = { text, attachments, after, order, type };
      }
      if (given) after = HomeworkFile.idOf(given);
    }
    const note = ` Our own cells are as we set them; ${overruled} differed in the file.`;
    return { values, said: `The page now holds that notebook’s work.${overruled ? note : ""}` };
  }
}
