// Makes a chapter's cells editable, gives each exercise a cell to work in, and links each "Change
// this and see" to its cell. live/cell_markup.py writes the facts that this reads.

(() => {
  const { element, button } = Live;
  const page = decodeURI(location.pathname).replace(/^.*\/|\.html$/g, "");

  /** The book's cells and their facts, with the reader's own in their places.
   * @type {{cell: Cell, exercise: string, group: string, isModel: boolean}[]} */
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
      if (!Live.fromFile && !navigator.connection?.saveData) {
        for (const name of cell.libraries) cellRunner.load(Live.session(), name);
      }
      if (await cell.open()) cell.editor?.field.focus();
    });
    opener.className = "run-opener";
    cell.tools.append(opener);
  }

  /** A run shows a cell, or its whole derivation. It may use the chapter above it, and its own
   * solution, but no other solution and none of the reader's other cells.
   * @param {(typeof entries)[number]} entry */
  function plan(entry) {
    const shown = entries.filter(
      (other) => other === entry || (entry.group && other.group === entry.group),
    );
    const above = entries.slice(0, entries.indexOf(shown[shown.length - 1]) + 1);
    const context = above.filter(
      (other) => shown.includes(other) || ["", entry.exercise].includes(other.exercise),
    );
    return { targets: shown.map(({ cell }) => cell), context: context.map(({ cell }) => cell) };
  }

  /** @param {HTMLElement} marker */
  function bookCell(marker) {
    const { id, needs, libraries, lacks, ...facts } = JSON.parse(marker.dataset.cell ?? "");
    const root = /** @type {HTMLElement} */ (marker.parentElement);
    const input = /** @type {Element} */ (root.querySelector(".cell_input"));
    const original = input.querySelector("pre")?.textContent.trimEnd() ?? "";
    const cell = new Cell({ id, page, original, root, input, label: "Python code" });
    cell.libraries = libraries;
    cell.bookUses = [...[...Cell.all].filter((other) => needs.includes(other.id)), cell];
    if (lacks) cell.tools.replaceWith(notebookNote(`This cell needs ${lacks}`));
    else addOpener(cell, "Edit and run");
    return { cell, ...facts };
  }

  /** @param {HTMLElement} marker */
  function workCell(marker) {
    const { exercise, names, lacks } = JSON.parse(marker.dataset.work ?? "");
    const code = (/** @type {string} */ text) => element("code", "", text);
    const listed = names.flatMap((/** @type {string} */ name) => [", ", code(name)]).slice(1);
    const help = element("div", "run-help", "The names that the chapter’s cells define work here");
    help.append(...(listed.length ? [", such as ", ...listed] : []), ". Those of your other ");
    help.append("exercises do not. To draw a curve, use ");
    help.append(code("plot(x, y)"), " after ", code("from ehlib.explorers import plot"), ".");
    const input = element("div", "cell_input");
    const root = element("div", "work-cell", help, input);
    marker.after(root);
    const id = `work-${exercise.replace(".", "-")}`;
    const label = `Your Python for Exercise ${exercise}`;
    const cell = new Cell({ id, page, original: "", root, input, label });
    addOpener(cell, "Write and run Python here");
    if (lacks) root.append(notebookNote(`This exercise’s solution needs ${lacks}`));
    return { cell, exercise: id, group: "", isModel: false };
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

  for (const marker of document.querySelectorAll("[data-cell], [data-work]")) {
    if (!(marker instanceof HTMLElement)) continue;
    const entry = marker.dataset.cell ? bookCell(marker) : workCell(marker);
    entry.cell.plan = () => plan(entry);
    entries.push(entry);
  }
  for (const box of document.querySelectorAll(".box-change-this-and-see")) {
    if (box instanceof HTMLElement && !Live.fromFile) linkPrompt(box);
  }
  for (const key of workStore.keys(`work ${page} `)) {
    entries.find(({ cell }) => cell.key === key)?.cell.restore();
  }
  Cell.listOrphans(page);
})();
