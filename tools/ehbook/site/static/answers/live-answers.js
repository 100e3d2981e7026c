// Wakes the answer boxes on a page, and keeps what the reader enters in this browser.

(() => {
  "use strict";

  const { element } = Live;
  const { understand, mark } = Live.marking;
  const SIGNS = { right: "✓", wrong: "✗", unclear: "?" };
  const parser = () => Live.script("jsep.iife.min.js");

  // MathJax makes each formula a tab stop, which here would come between one field and the next.
  function untab(root) {
    for (const formula of root.querySelectorAll("mjx-container")) formula.removeAttribute("tabindex");
  }

  const fill = (root, ...children) => Live.fill(root, ...children).then(() => untab(root));

  const hash = (text) => [...text].reduce((sum, c) => (31 * sum + c.codePointAt(0)) | 0, 0);

  class Question {
    constructor(form, part, key, changed) {
      Object.assign(this, { form, part, key, changed, turn: 0 });
      this.inputs = [...form.querySelectorAll("input")];
      this.version = hash(JSON.stringify(part));
      form.addEventListener("input", () => this.edited());
      form.addEventListener("submit", (event) => {
        event.preventDefault();
        if (this.isEmpty) this.restore();
        this.check().then((verdict) => verdict && !this.isEmpty && this.save(verdict[0] === "unclear" ? undefined : verdict));
      });
      workStore.watch((changedKey) => [null, key].includes(changedKey) && this.restore());
    }

    get entry() {
      if (this.part.kind !== "choice") return this.inputs.map(({ value }) => value);
      return this.inputs.flatMap(({ checked }, i) => (checked ? [i] : []));
    }

    set entry(entry) {
      this.inputs.forEach((input, i) => {
        if (this.part.kind === "choice") input.checked = entry.includes(i);
        else input.value = typeof entry[i] === "string" ? entry[i] : "";
      });
    }

    get isEmpty() {
      return this.entry.every((item) => item === "");
    }

    get isRight() {
      return this.form.dataset.status === "right";
    }

    // A judge's verdict is kept, so that a reload needs no Python. It lapses if the question changes.
    // This stores nothing, or it could overwrite what another tab has just typed.
    restore() {
      const { entry = [], verdict, version } = workStore.get(this.key) ?? {};
      if (!Array.isArray(entry) || (!entry.length && this.isEmpty)) return;
      this.turn++;
      if (String(entry) !== String(this.entry)) this.entry = entry;
      this.show({ status: "", message: "" });
      this.echo();
      if (!Object.hasOwn(SIGNS, verdict?.[0])) return;
      if (version !== this.version && !("value" in this.part)) return;
      this.check(async () => [verdict[0], String(verdict[1])]);
    }

    save(verdict) {
      const { entry, version } = this;
      workStore.set(this.key, !this.isEmpty && { entry, verdict, version });
      this.changed();
    }

    edited() {
      this.turn++;
      this.show({ status: "", message: "" });
      this.echo();
      this.save();
    }

    async echo() {
      if (this.part.kind === "choice") return;
      await parser().catch(() => {}); // Check reports the failure
      this.form.querySelectorAll(".answer-echo").forEach((echo, position) => {
        let tex = "";
        try {
          if (window.jsep) ({ tex } = understand(this.part, position, this.inputs[position].value));
        } catch (fault) {
          if (!(fault instanceof Live.reader.Unclear)) throw fault;
        }
        if (tex === (echo.dataset.tex ?? "")) return;
        echo.dataset.tex = tex;
        const formula = element("span", "math", `\\(\\displaystyle ${tex}\\)`);
        fill(echo, ...(tex ? ["Read as ", formula] : [])).then(() => {
          echo.tabIndex = echo.scrollWidth > echo.clientWidth + 1 ? 0 : -1; // a stop only if it scrolls
        });
      });
    }

    async judge(values) {
      if (Live.fromFile) return ["unclear", `This answer is judged by Python. To use it, ${Live.SERVE}`];
      this.show({ status: "busy", message: "Asking Python, which takes a few seconds the first time…" });
      if (Live.whyBusy?.().length) this.form.querySelector(".answer-message").replaceChildren(...Live.whyBusy());
      return Live.ask("judge", [this.part, values]);
    }

    async check(judge = (values) => this.judge(values)) {
      const turn = ++this.turn;
      let verdict;
      try {
        if (this.part.kind !== "choice") await parser();
        verdict = await mark(this.part, this.entry, judge);
      } catch (error) {
        console.warn("The answer could not be checked:", error);
        verdict = { status: "unclear", message: "The checker could not load. Check your connection, and reload the page." };
      }
      if (turn !== this.turn) return; // the entry has changed since
      this.show(verdict);
      return [verdict.status, verdict.message];
    }

    show({ status, message, hint = "" }) {
      this.form.dataset.status = status;
      const sign = element("span", "answer-sign", SIGNS[status] ?? "");
      sign.setAttribute("aria-hidden", "true");
      const advice = element("span", "answer-hint");
      advice.innerHTML = hint; // the author's, and escaped by the build
      const words = element("span", "", element("span", "answer-message", message), " ", advice);
      fill(this.form.querySelector(".answer-verdict"), ...(message ? [sign, words] : []));
      this.changed();
    }
  }

  // Until something new is entered, the button that cleared these questions brings them back.
  function clearsOrUndoes(button, questions) {
    const { textContent: label, ariaLabel } = button;
    let cleared;
    const offer = (values) => {
      cleared = values;
      button.textContent = cleared ? "Undo clear" : label;
      button.ariaLabel = cleared ? null : ariaLabel;
    };
    button.addEventListener("click", () => {
      if (!cleared && questions.every(({ isEmpty }) => isEmpty)) return;
      const wasUndo = cleared;
      const before = workStore.replace(cleared ?? Object.fromEntries(questions.map(({ key }) => [key, null])));
      offer(wasUndo ? undefined : before);
    });
    for (const { form } of questions) form.addEventListener("input", () => offer(undefined));
    workStore.watch(() => questions.some(({ key }) => workStore.get(key)) && offer(undefined));
  }

  class Box {
    constructor(root, changed) {
      const parts = JSON.parse(root.querySelector("script").textContent);
      const score = () => {
        const right = this.questions.filter(({ isRight }) => isRight).length;
        this.isSolved = right === parts.length;
        root.toggleAttribute("data-solved", this.isSolved);
        root.querySelector(".answers-score").textContent =
          this.isSolved ? "Solved" : right ? `${right} of ${parts.length} right` : "";
        changed();
      };
      this.questions = [...root.querySelectorAll("form")].map(
        (form, i) => new Question(form, parts[i], `answers ${root.dataset.exercise} ${i}`, score),
      );
      clearsOrUndoes(root.querySelector(".answers-head button"), this.questions);
      root.addEventListener("focusin", () => parser().catch(() => {}));
      root.hidden = false;
    }
  }

  // For a box that is added to the page later, and is no part of its tally.
  Live.wakeBox = (root) => new Box(root, () => {}).questions.forEach((question) => question.restore());

  const roots = [...document.querySelectorAll(".answers")];
  if (!roots.length) return;
  const tally = element("span");
  const clearAll = element("button", "", "Clear this chapter’s answers");
  const boxes = roots.map((root) => new Box(root, count));

  function count() {
    const solved = boxes.filter(({ isSolved }) => isSolved).length;
    const kept = workStore.isBroken ? "This browser will not keep your answers." : "Answers stay in this browser.";
    tally.textContent = `You have solved ${solved} of ${boxes.length}. ${kept}`;
  }

  clearsOrUndoes(clearAll, boxes.flatMap(({ questions }) => questions));
  roots[0].closest("section").before(element("div", "answers-progress", tally, clearAll));
  document.addEventListener("typeset", () => roots.forEach(untab));
  count();
  for (const box of boxes) box.questions.forEach((question) => question.restore());
})();
