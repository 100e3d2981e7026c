// Runs a cell as a notebook would, after bringing the cells above it up to date. Presses of Run
// take their turns.

/** One press of Run. */
// biome-ignore lint/correctness/noUnusedVariables: cell.js and homework-runs.js use it
class CellRun {
  /** The cell that Python is executing. There is none while Python starts. @type {Cell | null} */
  current = null;
  isStopped = false;
  /** Called when it is over, whether it finished or not. */
  onEnd = () => {};

  /** @param {Cell} owner The cell whose button was pressed. */
  constructor(owner) {
    this.owner = owner;
  }

  /** Run it all, and return what to say. @returns {Promise<(Node | string)[]>} */
  async finish() {
    const python = await this.start();
    const { owner } = this;
    const steps = CellRun.stepsOf(owner.path());
    const due = steps.slice(Math.min(python.upToDate(steps), steps.length - 1));
    let failed = await this.execute(python, due);
    // The rest of a derivation shows the book's results, which hold until some code is changed.
    const rest = python.changed(owner.scope).length && !failed ? owner.rest() : [];
    failed ??= await this.execute(python, CellRun.stepsOf(rest));
    if (failed === owner) return owner.result.fault("This cell stopped with an error.");
    if (!failed) return [rest.length ? "Done. The rest of this derivation has run too." : "Done."];
    const which = rest.length ? "A later" : "An earlier";
    return failed.result.fault(`${which} cell stopped with an error.`, true);
  }

  /** The cells as they stand now. The reader may go on typing while they run.
   * @param {Cell[]} cells */
  static stepsOf(cells) {
    return cells.map((cell) => ({ cell, text: cell.text, code: cell.codeSoFar() }));
  }

  async start() {
    const python = cellRunner.python();
    this.owner.say("Starting Python, with SymPy and numpy…", true);
    await python.ready;
    return python;
  }

  /** Run these steps in order. Returns the cell whose error stopped them, if there is one.
   * @param {CellPython} python
   * @param {(Ran & {code: string})[]} steps */
  async execute(python, steps) {
    for (const [index, step] of steps.entries()) {
      if (this.isStopped) break;
      this.#announce(step.cell, `${index + 1} of ${steps.length}`);
      await this.#step(python, step);
      if (python.session.ended || (step.hasFailed && !step.cell.carriesOn)) return step.cell;
    }
    return undefined;
  }

  /** @param {Cell} cell
   * @param {string} count */
  #announce(cell, count) {
    const [opening] = cell.text.trim().split("\n");
    const line = Live.element(
      "code",
      "",
      opening.length > 40 ? `${opening.slice(0, 40)}…` : opening,
    );
    const other = [`Running cell ${count}, `, line, " ", cell.pointer("Show it")];
    this.owner.say(cell === this.owner ? "Running…" : other, true);
  }

  /** A cell of the book's that runs unasked and unchanged keeps the book's result, unless it fails.
   * @param {CellPython} python
   * @param {Ran & {code: string}} step */
  async #step(python, step) {
    const { cell } = step;
    python.begin(step);
    const origin = { code: step.code, changed: python.changed(cell.scope) };
    let isShown =
      cell === this.owner || !cell.isBooks || cell.result.isLive || origin.changed.length > 0;
    if (isShown) cell.result.begin(origin);
    const show = (/** @type {Shown} */ item) => {
      if (!isShown) cell.result.begin(origin);
      isShown = true;
      cell.result.show(item);
    };
    this.current = cell;
    cell.setRunning(true);
    try {
      await python.run(step, isShown, show);
    } catch (error) {
      python.session.end();
      if (!this.isStopped) show({ error: CellRun.#crash(error) });
      else if (isShown) show({ note: "It was stopped before its end." });
    }
    cell.setRunning(false);
    this.current = null;
  }

  /** Why Python itself has ended. A browser has room for fewer nested calls than a computer.
   * @param {unknown} error */
  static #crash(error) {
    console.warn("Python has ended:", error);
    return /call stack|recursion/i.test(String(error))
      ? "RecursionError: a function called itself too deeply for the page. Does its recursion end?"
      : "Python gave up, perhaps for want of memory.";
  }
}

class CellRunner {
  /** Makes the next Python. @type {() => CellPython} */
  makePython = () => new CellPython(Live.session());
  /** @type {CellPython | undefined} */
  #python;
  /** The first is running, and the others wait. @type {CellRun[]} */
  #runs = [];
  #queue = Promise.resolve();

  /** The page's Python, which is started if there is none. */
  python() {
    if (!this.#python || this.#python.session.ended) this.#python = this.makePython();
    return this.#python;
  }

  /** Stop every run, and forget every name. */
  restart() {
    for (const { owner } of this.#runs) this.stop(owner);
    this.#python?.session.end();
    this.python();
  }

  /** Restart if Python holds what a reader's changes to this cell did. @param {Cell} cell */
  forgetChanges(cell) {
    if (this.#python?.session.ended || !this.#python?.changed(cell.scope).includes(cell)) return;
    this.restart();
  }

  /** Why something else must wait for Python, with a way to the cause; or nothing. */
  whyBusy() {
    const [run] = this.#runs;
    if (!run) return [];
    const pointer = Live.button("Show it", () => (run.current ?? run.owner).reveal());
    pointer.className = "run-pointer";
    return ["Waiting for a cell that is still running. ", pointer];
  }

  /** @param {CellRun} run */
  start(run) {
    if (this.#runs.some(({ owner }) => owner === run.owner)) this.stop(run.owner);
    run.owner.setBusy(true);
    if (this.#runs.length) run.owner.say(this.whyBusy(), true);
    this.#runs.push(run);
    this.#queue = this.#queue.then(() => this.#take(run));
  }

  /** @param {CellRun} run */
  async #take(run) {
    if (run.isStopped) return;
    const outcome = await run.finish().catch((error) => {
      if (!run.isStopped) console.warn("The cell could not run:", error);
      return [Live.NO_PYTHON];
    });
    if (!run.isStopped) this.#end(run, outcome);
  }

  /** Stop the run that this cell asked for, or else the one that is executing it. Python cannot be
   * interrupted without headers that a static host may not send, so it is ended.
   * @param {Cell} cell */
  stop(cell) {
    const run =
      this.#runs.find(({ current }) => current === cell) ??
      this.#runs.find(({ owner }) => owner === cell);
    if (!run) return;
    const { current, owner } = run;
    run.isStopped = true;
    if (current) this.#python?.session.end();
    const isElsewhere = current && current !== owner;
    this.#end(
      run,
      isElsewhere ? ["Stopped in another cell. ", current.pointer("Show it")] : ["Stopped."],
    );
  }

  /** @param {CellRun} run
   * @param {(Node | string)[]} outcome */
  #end(run, outcome) {
    this.#runs = this.#runs.filter((other) => other !== run);
    run.owner.setBusy(false);
    run.owner.say(outcome);
    run.onEnd();
  }
}

const cellRunner = new CellRunner();
Live.whyBusy = () => cellRunner.whyBusy();
