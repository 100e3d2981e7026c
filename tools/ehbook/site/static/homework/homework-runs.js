// Runs an assignment's cells in the marker's order. A check's verdict always comes from a run from
// the top, in a Python in which nothing else has run.

/** One press of Run on a check, or of Run all. */
class RunFromTheTop extends CellRun {
  /** The version of the Python in which it went to its end. */
  finishedOn = "";

  /**
   * @param {Cell} owner
   * @param {() => Cell[]} cells What to run, from the top.
   * @param {() => (Node | string)[]} outcome What to say afterwards.
   * @param {boolean} mayBeDone Whether a run that has just been made will do.
   */
  constructor(owner, cells, outcome, mayBeDone = false) {
    super(owner);
    this.cells = cells;
    this.outcome = outcome;
    this.mayBeDone = mayBeDone;
  }

  /** A cell that ends Python is left out, and the others run again, as in the marker. */
  async finish() {
    let steps = CellRun.stepsOf(this.cells());
    const used = cellRunner.python();
    const isDone = used.history.length === steps.length;
    if (!used.isOnlyPartOf(steps) || (isDone && !this.mayBeDone)) used.session.end();
    while (!this.isStopped) {
      const python = await this.start();
      const fatal = await this.execute(python, steps.slice(python.history.length));
      if (!fatal || fatal === steps.at(-1)?.cell) {
        if (!this.isStopped) this.finishedOn = String(await python.ready);
        break;
      }
      steps = steps.filter(({ cell }) => cell !== fatal);
    }
    return this.outcome();
  }
}

/** One press of Run on any other cell. It is as in a chapter, but an error does not stop it. */
class RunInPlace extends CellRun {
  async finish() {
    const outcome = await super.finish();
    return this.owner.result.error ? this.owner.result.fault("This cell has an error.") : outcome;
  }
}

// biome-ignore lint/correctness/noUnusedVariables: homework.js uses it
class HomeworkRuns {
  /** The handout's cell for each check's answer. @type {Map<Cell, Cell | undefined>} */
  #answers = new Map();
  /** @type {Cell | undefined} */
  #latestAnswer;
  /** @type {CellPython | undefined} */
  #spare;

  /** @param {NotebookCell[]} handout
   * @param {() => Cell[]} onThePage The cells of code, from the top. */
  constructor(handout, onThePage) {
    this.onThePage = onThePage;
    const isTool = (/** @type {NotebookCell} */ cell) =>
      HomeworkFile.roleOf(cell) === "given" && HomeworkFile.idOf(cell).endsWith("-tools");
    this.tools = handout.filter(isTool).map(HomeworkFile.textOf);
    // Most checks need a new Python, which takes seconds to start. So the next one waits ready.
    cellRunner.makePython = () => {
      const fresh = () => new CellPython(Live.newSession());
      const python = this.#spare && !this.#spare.session.ended ? this.#spare : fresh();
      this.#spare = undefined;
      const another = () => {
        this.#spare ??= fresh();
      };
      python.ready.then(another, () => {});
      return python;
    };
  }

  /** Take charge of a cell. Give the handout's cells in their order.
   * @param {Cell} cell
   * @param {string} role Its role in the handout, or "own". */
  adopt(cell, role) {
    const kind = ["given", "check"].includes(role) ? role : "answer";
    if (role === "answer") this.#latestAnswer = cell;
    if (role === "check") this.#answers.set(cell, this.#latestAnswer);
    cell.request = { kind, tools: this.tools };
    cell.carriesOn = true;
    cell.path = () => this.#path(cell);
    cell.run = () => {
      if (HomeworkRuns.#isBlank(cell)) cell.say("There is no code of yours here yet.");
      else if (role !== "check") cellRunner.start(new RunInPlace(cell));
      else cellRunner.start(new RunFromTheTop(cell, cell.path, () => this.#verdict(cell)));
    };
  }

  /** Whether this is a student's cell, and is empty or as it was handed out. @param {Cell} cell */
  static #isBlank({ request, text, original }) {
    return request.kind === "answer" && !HomeworkFile.isChanged(text, original);
  }

  /** @param {Cell} check */
  #isUnanswered(check) {
    const answer = this.#answers.get(check);
    return this.#answers.has(check) && (!answer || HomeworkRuns.#isBlank(answer));
  }

  /** As in the marker, a blank answer does not run, and its check comes last, since a cell that the
   * student has added may hold the answer. */
  order() {
    const cells = this.onThePage().filter((cell) => !HomeworkRuns.#isBlank(cell));
    const last = cells.filter((cell) => this.#isUnanswered(cell));
    return [...cells.filter((cell) => !last.includes(cell)), ...last];
  }

  /** What runs before a cell, and the cell itself. Checks run only for a verdict.
   * @param {Cell} cell */
  #path(cell) {
    const order = this.order();
    const before = order.slice(0, Math.max(0, order.indexOf(cell)));
    const isCheck = (/** @type {Cell} */ other) => this.#answers.has(other);
    return [...before.filter((other) => isCheck(cell) || !isCheck(other)), cell];
  }

  /** The package that a failed check met and the page lacks, if any. @param {Cell} check */
  static #lacks({ result }) {
    return result.items.find(({ lacks }) => lacks)?.lacks;
  }

  /** @param {Cell} check */
  #verdict(check) {
    if (!check.result.error) return ["Done."];
    const [answer, lacks] = [this.#answers.get(check), HomeworkRuns.#lacks(check)];
    if (lacks) return check.result.fault(`This check needs ${lacks}, so the page cannot judge it.`);
    const why = this.#isUnanswered(check) ? "Its answer is not written yet." : "";
    const said = check.result.fault(`This check does not pass. ${why}`.trim());
    return answer && !check.result.errorIsAt ? [...said, answer.pointer("Show your answer")] : said;
  }

  /** What would lose marks, or may, each with a way to it. */
  summary() {
    /** @type {(heading: string, cells: Cell[]) => (Node | string)[]} */
    const listed = (heading, cells) => {
      const names = cells.flatMap((cell) => ["; ", cell.pointer(cell.title)]).slice(1);
      return cells.length ? [`${heading}: `, ...names, ". "] : [];
    };
    const checks = [...this.#answers.keys()];
    const failed = checks.filter(({ result }) => result.error);
    const wrong = failed.filter((check) => !HomeworkRuns.#lacks(check));
    const isUnwritten = (/** @type {Cell} */ { isCode, original, text }) =>
      !isCode && original && !HomeworkFile.isChanged(text, original);
    return [
      failed.length ? "" : `All ${checks.length} checks pass. `,
      ...listed(`Checks that do not pass, ${wrong.length} of ${checks.length}`, wrong),
      ...listed(
        "Not judged, for want of a package in the page",
        failed.filter(HomeworkRuns.#lacks),
      ),
      ...listed("Not written yet", [...Cell.all].filter(isUnwritten)),
      "Your marker also runs hidden tests, on other links.",
    ];
  }

  /** Run every cell from the top.
   * @param {Cell} owner
   * @param {boolean} mayBeDone */
  runAll(owner, mayBeDone) {
    const run = new RunFromTheTop(
      owner,
      () => this.order(),
      () => this.summary(),
      mayBeDone,
    );
    cellRunner.start(run);
    return run;
  }
}
