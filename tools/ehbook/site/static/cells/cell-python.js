// The Python in which cells run, from its start until it is stopped, and what has run in it.

/** One run of one cell. @typedef {{cell: Cell, text: string, hasFailed?: boolean}} Ran */

// biome-ignore lint/correctness/noUnusedVariables: cell-runner.js uses it
class CellPython {
  /** Each run whose names it holds, in order. @type {Ran[]} */
  history = [];

  /** @param {PythonSession} session */
  constructor(session) {
    this.session = session;
    const archives = Promise.all(["sympy.zip", "numpy.zip"].map(CellPython.#download));
    /** Its version, once it has the libraries. @type {Promise<unknown>} */
    this.ready = archives.then((both) => session.ask("cells", both));
    this.ready.catch(() => session.end()); // so that the next run tries again
  }

  /** @param {string} name */
  static async #download(name) {
    const response = await fetch(Live.address(name));
    if (!response.ok) throw new Error(`${name}: ${response.status}`);
    return response.arrayBuffer();
  }

  /** How many of these steps, from the first, are up to date: each has run as it now stands, and
   * since the one before it did. @param {Ran[]} steps */
  upToDate(steps) {
    let before = -1;
    const first = steps.findIndex(({ cell, text }) => {
      const at = this.history.findLastIndex((ran) => ran.cell === cell);
      const isCurrent = at > before && this.history[at].text === text;
      before = at;
      return !isCurrent || (this.history[at].hasFailed && !cell.carriesOn);
    });
    return first < 0 ? steps.length : first;
  }

  /** Whether nothing has run but some of these steps, from the first. @param {Ran[]} steps */
  isOnlyPartOf(steps) {
    return this.history.every(
      ({ cell, text }, i) => steps[i]?.cell === cell && steps[i].text === text,
    );
  }

  /** The book's cells that have run with a reader's changes, and can reach this scope.
   * @param {string} scope */
  changed(scope) {
    const runs = this.history.filter(({ cell, text }) => cell.isBooks && text !== cell.original);
    return runs.map(({ cell }) => cell).filter((cell) => ["", scope].includes(cell.scope));
  }

  /** Note that a step is about to run. A chapter's cell makes each exercise start again.
   * @param {Ran} step */
  begin(step) {
    if (!step.cell.scope) this.history = this.history.filter(({ cell }) => !cell.scope);
    this.history.push(step);
  }

  /** Run it. in_page/running.py describes the request.
   * @param {Ran} step
   * @param {boolean} isShown
   * @param {(item: Shown) => void} show */
  async run(step, isShown, show) {
    const { id, title, scope, request } = step.cell;
    const asked = { ...request, id, title, scope, code: step.text, isShown };
    step.hasFailed = !(await this.session.ask("run", asked, show));
  }
}
