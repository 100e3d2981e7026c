// Makes a chapter's cells editable, gives each exercise a cell to work in, and links each "Change
// this and see" to its cell. live/cell_markup.py writes the facts that this reads.

(() => {
  const { element, button } = Live;
  const markers = /** @type {HTMLElement[]} */ ([
    ...document.querySelectorAll("[data-cell], [data-work]"),
  ]);
  const factsOf = (/** @type {HTMLElement} */ { dataset }) =>
    JSON.parse(dataset.cell ?? dataset.work ?? "");
  const { page } = factsOf(markers[0]);

  /** The cells that can run here and their facts, with the reader's own in their places.
   * @type {{cell: Cell, group: string, isModel: boolean}[]} */
  const entries = [];

  /** @param {string} words */
  function notebookNote(words) {
    const address = new URL(`../../_sources/book/${page}.ipynb`, Live.base).href;
    const link = Object.assign(element("a", "", "download the notebook"), { href: address });
    link.setAttribute("download", "");
    return element(
      "div",
      "run-elsewhere",
      `${words}, which the page lacks. To run it, `,
      link,
      ".",
    );
  }

  /** @param {Cell} cell
   * @param {string} label */
  function addOpener(cell, label) {
    const opener = button(label, async () => {
      // @ts-expect-error: only some browsers have `connection`
      if (!Live.fromFile && !navigator.connection?.saveData) cellRunner.python();
      if (await cell.open()) cell.editor?.field.focus();
    });
    opener.className = "run-opener";
    cell.tools.append(opener);
  }

  /** A cell runs after the chapter above it and its own solution, but no other exercise's cells.
   * @param {Cell} cell */
  function pathTo(cell) {
    const cells = entries.map((entry) => entry.cell);
    return cells
      .slice(0, cells.indexOf(cell) + 1)
      .filter(({ scope }) => ["", cell.scope].includes(scope));
  }

  /** @param {Cell} cell
   * @param {{group: string, isModel: boolean}} facts */
  function enter(cell, { group, isModel }) {
    entries.push({ cell, group, isModel });
    cell.path = () => pathTo(cell);
    cell.rest = () => {
      const last = entries.findLast((other) => group && other.group === group)?.cell ?? cell;
      return pathTo(last).slice(pathTo(cell).length);
    };
  }

  /** One that the page passes over gets a note, and no editor. @param {HTMLElement} marker */
  function bookCell(marker) {
    const { id, exercise, lacks, ...facts } = factsOf(marker);
    const root = /** @type {HTMLElement} */ (marker.parentElement);
    const input = /** @type {Element} */ (root.querySelector(".cell_input"));
    if (lacks) return input.after(notebookNote(`This cell needs ${lacks}`));
    const original = input.querySelector("pre")?.textContent.trimEnd() ?? "";
    const cell = new Cell({ id, page, original, root, input, label: "Python code" });
    Object.assign(cell, { isBooks: true, scope: exercise });
    addOpener(cell, "Edit and run");
    enter(cell, facts);
  }

  /** @param {HTMLElement} marker */
  function workCell(marker) {
    const { exercise, names, lacks } = factsOf(marker);
    const code = (/** @type {string} */ text) => element("code", "", text);
    const listed = names.flatMap((/** @type {string} */ name) => [", ", code(name)]).slice(1);
    const help = element("div", "run-help", "The names that the chapter’s cells define work here");
    help.append(...(listed.length ? [", such as ", ...listed] : []), ". Those of figures and ");
    help.append("of other exercises do not. To draw a curve, use ");
    help.append(code("plot(x, y)"), " after ", code("from ehlib.explorers import plot"), ".");
    const input = element("div", "cell_input");
    const root = element("div", "work-cell", help, input);
    marker.after(root);
    const id = `work-${exercise.replace(".", "-")}`;
    const label = `Your Python for Exercise ${exercise}`;
    const cell = new Cell({ id, page, original: "", root, input, label });
    addOpener(cell, "Write and run Python here");
    if (lacks) root.append(notebookNote(`This exercise’s solution needs ${lacks}`));
    cell.scope = id;
    enter(cell, { group: "", isModel: false });
  }

  /** Lead from a prompt to the words that it says to replace, and back again.
   * @param {HTMLElement} box */
  function linkPrompt(box) {
    const isOld = (/** @type {Element} */ code) =>
      /replace\s*$/i.test(code.previousSibling?.textContent ?? "");
    const old = [...box.querySelectorAll("code")].find(isOld)?.textContent;
    const above = entries.filter(({ cell }) => {
      const isAbove = cell.root.compareDocumentPosition(box) & Node.DOCUMENT_POSITION_FOLLOWING;
      return isAbove && old && cell.original.includes(old);
    });
    const { cell } = above.findLast(({ isModel }) => isModel) ?? above.at(-1) ?? {};
    if (!cell || !old) return;
    const back = button("Back to the question", () => {
      box.scrollIntoView({ block: "center", behavior: "instant" });
      there.focus({ preventScroll: true });
    });
    const there = button("Go to that code", async () => {
      await cell.reveal();
      cell.editor?.select(old);
      cell.status.before(back);
    });
    box.append(element("div", "run-tools", there));
  }

  /** Work on the front page was once stored with no page's name, if its address ended in "/". */
  function adoptNamelessWork() {
    for (const old of workStore.keys("work  ")) {
      const key = old.replace("work  ", "work index ");
      if (!workStore.get(key)) workStore.replace({ [key]: workStore.get(old), [old]: null });
    }
  }

  for (const marker of markers) (marker.dataset.cell ? bookCell : workCell)(marker);
  for (const box of document.querySelectorAll(".box-change-this-and-see")) {
    if (box instanceof HTMLElement && !Live.fromFile) linkPrompt(box);
  }
  for (const key of workStore.keys(`work ${page} `)) {
    entries.find(({ cell }) => cell.key === key)?.cell.restore();
  }
  if (page === "index") {
    adoptNamelessWork();
    workStore.watch(adoptNamelessWork); // as a loaded file may hold some
  }
  Cell.listOrphans(page, ...(page === "index" ? [""] : []));
})();
