// Shows one question of the bank at a time, and has Python draw new numbers for it.
// The address names the question and its seed, as in #ramp/4821, so a reload brings both back.

(() => {
  /** @typedef {{title: string, chapter: number, address: string, seed: number, html: string}} Drawn */

  const root = document.querySelector(".practice");
  if (!root) return;
  const within = (/** @type {string} */ selector) =>
    /** @type {HTMLElement} */ (root.querySelector(selector));
  const menu = /** @type {HTMLSelectElement} */ (within("select"));
  const status = within(".work-status");
  const shown = within(".practice-question");
  /** Each question, with its latest numbers. @type {Record<string, Drawn>} */
  const questions = JSON.parse(within(":scope > script").textContent ?? "");
  let current = menu.value;
  let turn = 0; // so that a slow reply cannot replace a later choice

  /** @param {string} name */
  async function show(name) {
    const { title, chapter, address, html } = questions[name];
    current = menu.value = name;
    const link = Object.assign(Live.element("a", "", `Chapter ${chapter}`), { href: address });
    const about = Live.element("p", "practice-about", "10 marks. It draws on ", link, ".");
    const body = Live.element("div");
    body.innerHTML = html; // the bank's own text, escaped by Python
    const typeset = Live.fill(shown, Live.element("h2", "", title), about, body);
    for (const box of body.querySelectorAll(".answers")) Live.wakeBox(box);
    await typeset;
    // MathJax makes each formula a tab stop, which would put dozens between two boxes.
    for (const formula of body.querySelectorAll("mjx-container")) {
      formula.removeAttribute("tabindex");
    }
  }

  /** Show a question with the numbers of a seed, and say whether that could be done.
   * @param {string} name
   * @param {number} seed */
  async function open(name, seed) {
    const mine = ++turn;
    status.textContent = "";
    if (seed !== questions[name].seed) {
      status.textContent = "Drawing the numbers. Python takes a few seconds the first time…";
      const html = Live.fromFile
        ? null
        : await Live.ask("practice", [name, seed]).catch(() => null);
      if (mine !== turn) return false;
      if (html === null) {
        status.textContent = Live.fromFile
          ? `New numbers need Python. To use it, ${Live.SERVE}`
          : Live.NO_PYTHON;
        if (name !== current || !shown.hasChildNodes()) await show(name);
        return false;
      }
      Object.assign(questions[name], { seed, html });
      status.textContent = "";
    }
    history.replaceState(null, "", `#${name}/${seed}`);
    await show(name);
    return true;
  }

  /** @param {string} name */
  async function renew(name) {
    const old = `answers practice-${name}-${questions[name].seed}-`;
    if (!(await open(name, 2 + Math.floor(Math.random() * 1e9)))) return;
    status.textContent = "These numbers are new.";
    // Nothing leads back to the old numbers, so their answers would only fill the store.
    for (const key of workStore.keys(old)) workStore.set(key, null);
  }

  function followAddress() {
    const [, name, seed] = location.hash.match(/^#([a-z-]+)\/(\d{1,10})$/) ?? [];
    if (Object.hasOwn(questions, name)) open(name, Number(seed));
    else if (!shown.hasChildNodes()) show(current);
  }

  menu.addEventListener("change", () => open(menu.value, questions[menu.value].seed));
  within(".practice-new").addEventListener("click", () => renew(menu.value));
  within(".practice-any").addEventListener("click", () => {
    const others = Object.keys(questions).filter((name) => name !== current);
    renew(others[Math.floor(Math.random() * others.length)] ?? current);
  });
  addEventListener("hashchange", followAddress);
  within(".practice-controls").hidden = false;
  followAddress();
})();
