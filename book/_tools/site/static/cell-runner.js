// Sends cells to the page's one Python, a run at a time, and fetches SymPy and numpy when a run
// needs them.

/** One press of Run. */
// biome-ignore lint/correctness/noUnusedVariables: cell.js uses it
class CellRun {
  /** Whether Python is executing it, rather than starting or loading. */
  isExecuting = false;
  isStopped = false;

  /**
   * @param {Cell} owner The cell whose button was pressed.
   * @param {Cell[]} targets The cells to show.
   * @param {Cell[]} context Those, and all that they may need, in the page's order.
   * @param {boolean} keepGoing Whether to go on after an error.
   */
  constructor(owner, targets, context, keepGoing) {
    this.owner = owner;
    this.targets = targets;
    this.context = context;
    this.keepGoing = keepGoing;
  }

  /** What to say at the end. */
  async finish() {
    const session = Live.session();
    const likely = this.targets.flatMap((cell) => cell.libraries);
    this.owner.say("Starting Python…", true);
    await Promise.all([session.ready, ...likely.map((name) => this.#load(session, name))]);
    while (!this.isStopped) {
      const { library, failed } = await this.#execute(session);
      if (!library) return this.#outcome(this.context.find(({ id }) => id === failed));
      await this.#load(session, library);
    }
    return [];
  }

  /** @param {PythonSession} session
   * @param {string} name */
  #load(session, name) {
    const { title, megabytes } = CellRunner.LIBRARIES[name];
    if (!this.isStopped) this.owner.say(`Loading ${title} (${megabytes} MB)…`, true);
    return cellRunner.load(session, name);
  }

  /** @param {PythonSession} session */
  async #execute(session) {
    const sources = new Map(this.context.map(({ id, text }) => [id, text]));
    const request = {
      cells: [...sources],
      targets: this.targets.map(({ id }) => id),
      libraries: cellRunner.available.filter((name) => !session.libraries?.has(name)),
      keepGoing: this.keepGoing,
    };
    this.owner.say("Running…", true);
    this.isExecuting = true;
    const reply = await session.ask("run", request, (news) => this.#hear(news, sources));
    this.isExecuting = false;
    return reply;
  }

  /** @param {News} news
   * @param {Map<string, string>} sources The code of each cell, as it was sent. */
  #hear({ cell: id, before, ...shown }, sources) {
    const cell = this.context.find((other) => other.id === id);
    if (!cell || this.isStopped) return;
    if (before) {
      const used = this.context.filter((other) => other === cell || before.includes(other.id));
      cell.begin(new Map(used.map((other) => [other, sources.get(other.id) ?? ""])));
    } else if (this.targets.includes(cell)) cell.show(shown);
    else {
      // An error in a cell that is only needed. Show it where the reader is looking.
      this.owner.begin(new Map([this.owner, cell].map((c) => [c, sources.get(c.id) ?? ""])));
      this.owner.show({ error: `In an earlier cell, which this one needs:\n${shown.error}` });
    }
  }

  /** @param {Cell | undefined} failed */
  #outcome(failed) {
    if (failed === this.owner) {
      // The error shows below the cell. A screen reader speaks only this line, so repeat it here.
      const cause = failed.output?.items.at(-1)?.error?.split("\n").at(-1) ?? "";
      return ["This cell stopped with an error. ", Live.element("span", "visually-hidden", cause)];
    }
    if (failed) {
      const isEarlier = this.context.indexOf(failed) < this.context.indexOf(this.owner);
      const which = this.keepGoing ? "At least one" : isEarlier ? "An earlier" : "A later";
      return [`${which} cell stopped with an error. `, failed.pointer("Show it")];
    }
    const ranOthers = !this.keepGoing && this.owner !== this.targets.at(-1);
    return [ranOthers ? "Done. The later cells of this derivation have run too." : "Done."];
  }
}

class CellRunner {
  /** @type {Record<string, {title: string, megabytes: number}>} */
  static LIBRARIES = {
    sympy: { title: "SymPy", megabytes: 6 },
    numpy: { title: "numpy", megabytes: 3 },
  };

  /** Those that this copy of the site has. */
  available = Object.keys(CellRunner.LIBRARIES).filter((name) => `${name}.zip` in Live.files);
  /** The first is running, and the others wait. @type {CellRun[]} */
  #runs = [];
  #queue = Promise.resolve();

  /** Put a library into this Python, once. A failure is forgotten, so that it is tried again.
   * @param {PythonSession} session
   * @param {string} name */
  load(session, name) {
    if (!this.available.includes(name)) return undefined;
    session.libraries ??= new Map();
    const { libraries } = session;
    if (!libraries.has(name)) {
      const loading = this.#download(name).then((archive) => session.ask(name, archive));
      libraries.set(name, loading);
      loading.catch(() => libraries.delete(name));
    }
    return libraries.get(name);
  }

  /** @param {string} name */
  async #download(name) {
    const response = await fetch(await Live.address(`${name}.zip`));
    if (!response.ok) throw new Error(`${name}: ${response.status}`);
    return response.arrayBuffer();
  }

  /** Why something else must wait for Python, with a way to the cause; or nothing. */
  whyBusy() {
    const [run] = this.#runs;
    return run ? ["Waiting for a cell that is still running. ", run.owner.pointer("Show it")] : [];
  }

  /** @param {CellRun} run */
  start(run) {
    this.stop(run.owner);
    run.owner.setBusy(true);
    if (this.#runs.length) run.owner.say(this.whyBusy(), true);
    this.#runs.push(run);
    this.#queue = this.#queue.then(() => this.#take(run));
  }

  /** @param {CellRun} run */
  async #take(run) {
    if (run.isStopped) return;
    let outcome;
    try {
      outcome = await run.finish();
    } catch (error) {
      if (run.isStopped) return;
      console.warn("The cell could not run:", error);
      if (run.isExecuting) Live.session().end();
      const gaveUp = "Python gave up, perhaps for want of memory. Run starts it afresh.";
      outcome = [run.isExecuting ? gaveUp : Live.NO_PYTHON];
    }
    if (!run.isStopped) this.#end(run, outcome);
  }

  /** Python cannot be interrupted without headers that a static host may not send, so it is ended.
   * @param {Cell} owner */
  stop(owner) {
    const run = this.#runs.find((other) => other.owner === owner);
    if (!run) return;
    run.isStopped = true;
    if (run.isExecuting) Live.session().end();
    this.#end(run, ["Stopped."]);
  }

  /** @param {CellRun} run
   * @param {(Node | string)[]} outcome */
  #end(run, outcome) {
    this.#runs = this.#runs.filter((other) => other !== run);
    run.owner.setBusy(false);
    run.owner.say(outcome);
  }
}

const cellRunner = new CellRunner();
Live.whyBusy = () => cellRunner.whyBusy();
