// Shows one question of the bank at a time, and has Python draw new numbers for it.
// The address names the question and its seed, as in #ramp/4821, and no other numbers are shown.
// Each such address is a step in the browser's history, and keeps its answers.

(() => {
  /** @typedef {{title: string, chapter: number, address: string, seed: number, html: string}} Question */

  const root = document.querySelector(".practice");
  if (!root) return;
  const within = (/** @type {string} */ selector) =>
    /** @type {HTMLElement} */ (root.querySelector(selector));
  const menu = /** @type {HTMLSelectElement} */ (within("select"));
  const status = within(".work-status");
  const shown = within(".practice-question");
  /** Each question, with the numbers that come with the page. @type {Record<string, Question>} */
  const questions = JSON.parse(within(":scope > script").textContent ?? "");
  const names = Object.keys(questions);
  /** The HTML of each question and seed that is known, by its address. */
  const drawn = new Map(names.map((name) => [firstAddress(name), questions[name].html]));
  /** Where the menu leads: the address at which each question was last shown. */
  const latest = new Map(names.map((name) => [name, firstAddress(name)]));
  const NO_PYTHON = Live.fromFile ? `To use it, ${Live.SERVE}` : Live.NO_PYTHON;
  let turn = 0; // so that a slow reply cannot replace a later choice

  /** @param {string} name */
  function firstAddress(name) {
    return `#${name}/${questions[name].seed}`;
  }

  /** What the address names, though a message has changed its case or stuck a full stop to it. */
  function readAddress() {
    const text = new URLSearchParams(`text=${location.hash}`).get("text") ?? "";
    const [, name, seed] = text.toLowerCase().match(/^#(.+)\/(\d{1,10})[^\p{L}\p{N}]*$/u) ?? [];
    return names.includes(name) ? { name, seed: Number(seed) } : null;
  }

  /** Have Python draw these numbers, if they are not known. If it cannot, they stay unknown.
   * @param {string} name
   * @param {number} seed */
  async function draw(name, seed) {
    if (drawn.has(`#${name}/${seed}`) || Live.fromFile) return;
    status.textContent = "Drawing the numbers. Python takes a few seconds the first time…";
    const html = await Live.ask("practice", [name, seed]).catch(() => null);
    if (typeof html === "string") drawn.set(`#${name}/${seed}`, html);
  }

  /** @param {string} name
   * @param {string} place One of the addresses that are drawn. */
  async function show(name, place) {
    const { title, chapter, address } = questions[name];
    menu.value = name;
    latest.set(name, place);
    const link = Object.assign(Live.element("a", "", `Chapter ${chapter}`), { href: address });
    const about = Live.element("p", "practice-about", "10 marks. It draws on ", link, ".");
    const body = Live.element("div");
    body.innerHTML = drawn.get(place) ?? ""; // the bank's own text, escaped by Python
    const typeset = Live.fill(shown, Live.element("h2", "", title), about, body);
    for (const box of body.querySelectorAll(".answers")) Live.wakeBox(box);
    await typeset;
    // MathJax makes each formula a tab stop, which would put dozens between two boxes.
    for (const formula of body.querySelectorAll("mjx-container")) {
      formula.removeAttribute("tabindex");
    }
  }

  /** @param {{name: string, seed: number}} wanted */
  async function open({ name, seed }) {
    const [mine, place] = [turn, `#${name}/${seed}`];
    history.replaceState(null, "", place);
    menu.value = name;
    await draw(name, seed);
    if (mine !== turn) return;
    if (drawn.has(place)) {
      status.textContent = "";
      return show(name, place);
    }
    const others = Live.element("a", "", "Try this question with other numbers.");
    others.setAttribute("href", firstAddress(name));
    status.replaceChildren(`The numbers of this link need Python. ${NO_PYTHON} `, others);
  }

  function followAddress() {
    const isPartOfPage = document.getElementById(location.hash.slice(1)); // such as a heading
    if (isPartOfPage && shown.hasChildNodes()) return;
    turn++;
    status.textContent = "";
    Live.fill(shown);
    const wanted = readAddress();
    if (wanted) open(wanted);
    else if (isPartOfPage || !location.hash) show(names[0], firstAddress(names[0]));
    else {
      menu.value = "";
      status.textContent =
        "This link names no question of this book. Check that it is whole, or choose a question.";
    }
  }

  /** @param {string} name */
  async function renew(name) {
    const [mine, seed] = [++turn, 2 + Math.floor(Math.random() * 1e9)];
    await draw(name, seed);
    if (mine !== turn) return;
    const place = `#${name}/${seed}`;
    if (!drawn.has(place)) {
      status.textContent = `New numbers need Python. ${NO_PYTHON}`;
      return;
    }
    history.pushState(null, "", place);
    status.textContent = "These numbers are new. The browser’s Back button returns to the last.";
    show(name, place);
  }

  function anotherName() {
    const others = names.filter((name) => name !== menu.value);
    return others[Math.floor(Math.random() * others.length)] ?? menu.value;
  }

  menu.addEventListener("change", () => {
    history.pushState(null, "", latest.get(menu.value));
    followAddress();
  });
  within(".practice-new").addEventListener("click", () => renew(menu.value || anotherName()));
  within(".practice-any").addEventListener("click", () => renew(anotherName()));
  addEventListener("hashchange", followAddress);
  within(".practice-controls").hidden = false;
  followAddress();
})();
