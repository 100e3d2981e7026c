// Lays an assignment's handout out as a page, with the same cells as the chapters have.

(() => {
  const { element, button } = Live;
  const article = /** @type {HTMLElement} */ (document.querySelector("article.homework"));
  const list = /** @type {HTMLElement} */ (article.querySelector(".homework-cells"));
  const page = article.dataset.assignment ?? "";
  const handout = JSON.parse(article.querySelector("script")?.textContent ?? "");
  const file = new HomeworkFile(page, handout);
  /** @type {Map<string, Cell>} */
  const cells = new Map();
  /** Where the student's own cells go, after each of the handout's. @type {Map<string, Element>} */
  const gaps = new Map();

  /** What is still being laid out. @type {Promise<unknown>[]} */
  const pending = [];

  function codeInOrder() {
    const roots = [...list.querySelectorAll(".runnable")];
    const found = roots.flatMap((root) => cells.get(root.getAttribute("data-id") ?? "") ?? []);
    return found.filter(({ isCode }) => isCode);
  }

  /** @param {{id: string, original: string, label: string, isCode: boolean, isLocked?: boolean}} facts */
  function makeCell(facts) {
    const code = element("pre", "", facts.original);
    code.tabIndex = 0; // it may scroll
    const input = element("div", "cell_input highlight mathjax_ignore", code);
    const cell = new Cell({ ...facts, page, input, root: element("div", "cell", input) });
    cells.set(cell.id, cell);
    cell.plan = () => {
      const all = codeInOrder();
      return { targets: [cell], context: all.slice(0, all.indexOf(cell) + 1) };
    };
    if (!cell.isCode) {
      const preview = element("div", "homework-preview mathjax_ignore");
      cell.root.append(
        element("div", "run-help", "Write formulas between dollar signs. It will read:"),
      );
      cell.root.append(preview);
      cell.onChange = () => showMarkdown(preview, cell.text);
      cell.onChange();
    }
    cell.restore();
    const colour = () => code.replaceChildren(...CellEditor.coloured(cell.original));
    pending.push(cell.open().then((isOpen) => isOpen && colour()));
    return cell;
  }

  /** @param {NotebookCell} given
   * @param {string} heading Of the question that it belongs to. */
  function handoutPart(given, heading) {
    const [id, original] = [HomeworkFile.idOf(given), HomeworkFile.textOf(given)];
    const [isCode, isLocked] = [given.cell_type === "code", !given.metadata.nbgrader?.solution];
    if (!isCode && isLocked) {
      const prose = element("div", "mathjax_ignore");
      const shown = showMarkdown(prose, original.replace(/^# .*/, ""));
      pending.push(shown.catch(() => prose.append(original)));
      return prose;
    }
    const label = `Your ${isCode ? "code" : "written answer"} for ${heading}`;
    const { root } = makeCell({ id, original, label, isCode, isLocked });
    if (!given.metadata.jupyter?.source_hidden) return root;
    const summary = element("summary", "", original.match(/^# ([^.:\n]+)/)?.[1] ?? "Code");
    return element("details", "code", summary, root);
  }

  /** Bring the student's own cells into line with the store. */
  function placeOwnCells() {
    const own = file.ownCells();
    for (const cell of cells.values()) {
      const isKept = own.some(({ id, isCode }) => id === cell.id && isCode === cell.isCode);
      if (isKept || !cell.id.startsWith("own-")) continue;
      cellRunner.stop(cell);
      cell.root.remove();
      cells.delete(cell.id);
      Cell.all.delete(cell);
    }
    for (const [place, gap] of gaps) {
      const roots = own
        .filter(({ after }) => after === place)
        .map(
          ({ id, isCode }) =>
            (cells.get(id) ?? makeCell({ id, original: "", label: "Your own cell", isCode })).root,
        );
      if (roots.some((root, i) => gap.children[i] !== root)) gap.replaceChildren(...roots);
    }
  }

  function makeActions() {
    const buttons = new FileButtons(
      { label: "Save the notebook", name: `${page}.ipynb`, make },
      { label: "Open a saved notebook", read: (text) => file.read(text) },
    );
    function make() {
      const unrun = codeInOrder().filter((cell) => cell.text !== cell.original && !cell.hasRun);
      const note =
        " It has all your work, but not the results of cells that have not run since you opened or changed them.";
      if (unrun.length) buttons.status.append(note, " For those, press Run all and save again.");
      return file.write(cells);
    }
    // Run all has a cell of its own, with no code, for its Stop button and its messages.
    const input = element("div");
    const root = element("div", "homework-actions", input);
    const all = new Cell({
      id: "run-all",
      page,
      original: "",
      root,
      input,
      label: "",
      isLocked: true,
    });
    all.runner.textContent = "Run all";
    all.run = () => cellRunner.start(new CellRun(all, codeInOrder(), codeInOrder(), true));
    all.open();
    root.append(buttons.root);
    return root;
  }

  let heading = "";
  for (const given of /** @type {NotebookCell[]} */ (handout.cells)) {
    const id = HomeworkFile.idOf(given);
    if (given.cell_type === "markdown") {
      heading = HomeworkFile.textOf(given).match(/^## (.+)/m)?.[1] ?? heading;
    }
    list.append(handoutPart(given, heading));
    const gap = element("div");
    gaps.set(id, gap);
    list.append(gap);
    if (given.metadata.nbgrader?.solution && given.cell_type === "code") {
      const adder = button("Add a cell of your own", () => cells.get(file.addCell(id))?.reveal());
      list.append(element("div", "run-tools homework-adder", adder));
    }
  }
  list.before(makeActions());
  const toActions = button("Go to Run all and Save", () =>
    [...Cell.all].find(({ id }) => id === "run-all")?.reveal(),
  );
  list.after(element("div", "run-tools", toActions));
  placeOwnCells();
  workStore.watch(placeOwnCells);
  Cell.listOrphans(page);
  article.ariaBusy = "true";
  Promise.all(pending).then(() => article.removeAttribute("aria-busy"));
})();
