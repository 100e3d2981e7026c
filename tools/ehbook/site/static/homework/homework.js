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

  const runs = new HomeworkRuns(handout.cells, codeInOrder);

  /** What is still being laid out. @type {Promise<unknown>[]} */
  const pending = [];

  function codeInOrder() {
    const roots = [...list.querySelectorAll(".runnable")];
    const found = roots.flatMap((root) => cells.get(root.getAttribute("data-id") ?? "") ?? []);
    return found.filter(({ isCode }) => isCode);
  }

  /** @param {{id: string, original: string, label: string, isCode: boolean, isLocked?: boolean}} facts
   * @param {string} role
   * @param {string} title */
  function makeCell(facts, role, title) {
    const code = element("pre", "", facts.original);
    code.tabIndex = 0; // it may scroll
    const input = element("div", "cell_input highlight mathjax_ignore", code);
    const cell = new Cell({ ...facts, page, input, root: element("div", "cell", input) });
    cells.set(cell.id, cell);
    Object.assign(cell, { title, hasRestart: false });
    if (cell.isCode) runs.adopt(cell, role);
    else {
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
    const comment = original.match(/^# ([^\n]+?)\.?$/m)?.[1];
    const title = isLocked ? (comment ?? heading) : `your answer to ${heading.split(":")[0]}`;
    const facts = { id, original, label, isCode, isLocked };
    const { root } = makeCell(facts, HomeworkFile.roleOf(given), title);
    if (!given.metadata.jupyter?.source_hidden) return root;
    const summary = element("summary", "", original.match(/^# ([^.:\n]+)/)?.[1] ?? "Code");
    return element("details", "code", summary, root);
  }

  /** A cell of the student's own, which can be moved and deleted.
   * @param {string} id
   * @param {boolean} isCode */
  function ownCell(id, isCode) {
    const facts = { id, original: "", label: "Your own cell", isCode };
    const cell = makeCell(facts, "own", "a cell of your own");
    /** @type {(label: string, step: 1 | -1) => HTMLElement} */
    const mover = (label, step) => {
      const control = button(label, () => {
        file.moveCell(id, step);
        control.focus();
      });
      return control;
    };
    const deleter = button("Delete", () => {
      if (cell.text && !confirm("Delete this cell, and what you wrote in it?")) return;
      cell.root.parentElement?.focus();
      workStore.replace({ [cell.key]: null });
    });
    const controls = [mover("Move up", -1), mover("Move down", 1), deleter];
    cell.root.prepend(element("div", "run-tools homework-own", ...controls));
    return cell;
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
        .map(({ id, isCode }) => (cells.get(id) ?? ownCell(id, isCode)).root);
      if (roots.some((root, i) => gap.children[i] !== root)) gap.replaceChildren(...roots);
    }
    Cell.annotateAll();
  }

  function makeActions() {
    const buttons = new FileButtons(
      { label: "Save the notebook", name: `${page}.ipynb`, prefix: file.prefix, prepare, make },
      { label: "Open a saved notebook", read: (text) => file.read(text) },
    );
    /** The version of Python, if the results now showing are those of one run from the top. */
    let python = "";
    async function prepare() {
      buttons.status.textContent = "Running from the top first. To save at once, press Stop.";
      const run = runs.runAll(all, true);
      await new Promise((ended) => {
        run.onEnd = () => ended(null);
      });
      python = runs.order().every(({ result }) => result.isCurrent) ? run.finishedOn : "";
      if (!python) return ["It has all your work, but no results: its checks have not been run."];
      return runs.summary();
    }
    function make() {
      return file.write(cells, python ? runs.order() : [], python);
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
    all.run = () => runs.runAll(all, false);
    // What it said of the checks does not outlast a change to the work.
    workStore.afterSet.push(() => root.dataset.run === "idle" && all.say(""));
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
    const gap = Object.assign(element("div"), { tabIndex: -1 }); // for the focus, after Delete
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
  addEventListener("beforeunload", (event) => {
    if (FileButtons.all.every(({ isUnsaved }) => isUnsaved)) event.preventDefault();
  });
  article.ariaBusy = "true";
  Promise.all(pending).then(() => article.removeAttribute("aria-busy"));
})();
