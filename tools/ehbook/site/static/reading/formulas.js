// Typesets each formula as it nears the screen, so that a long chapter opens at once. Until then
// the MathML that textbook/mathml.py wrote stands in for it, for the layout and for screen readers.
// After each batch, the document gets an event "typeset".

class Formulas {
  /** Each formula that is waiting, and the text node of its TeX. @type {Map<Element, Node>} */
  #waiting = new Map();
  #observer = new IntersectionObserver(
    async (entries) => {
      const near = entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target);
      await this.#typeset(near);
      if (near.length) document.dispatchEvent(new Event("typeset"));
    },
    { rootMargin: "50% 0px" },
  );

  /** When every formula shows as mathematics, and the page has about its final length. */
  ready = this.#start([...document.querySelectorAll(".math")]);

  /** @param {Element[]} formulas */
  async #start(formulas) {
    const page = decodeURI(location.pathname.slice(bookRoot.pathname.length));
    const file = page.endsWith(".html") ? page : `${page}.html`; // some hosts drop the ending
    /** @type {Record<string, string>} */
    const mathml = formulas.length ? await bookData(`mathml/${file}`).catch(() => ({})) : {};
    await window.MathJax?.startup?.promise;

    const standIn = (/** @type {Element} */ { firstChild }) =>
      firstChild instanceof Text && mathml[firstChild.data.trim()];
    const isOnScreen = (/** @type {Element} */ formula) => {
      if (formula.closest("details:not([open])")) return false;
      const { top, bottom } = formula.getBoundingClientRect();
      return bottom > -innerHeight / 2 && top < 1.5 * innerHeight;
    };
    const first = formulas.filter((formula) => !standIn(formula) || isOnScreen(formula));
    await this.#typeset(first);
    // Each font that arrives has all MathML styled and laid out again, so let MathJax's come first.
    await document.fonts.ready;
    for (const formula of formulas) {
      const [tex, markup] = [formula.firstChild, standIn(formula)];
      if (!tex || !markup || first.includes(formula)) continue;
      tex.remove();
      formula.insertAdjacentHTML("afterbegin", markup);
      this.#waiting.set(formula, tex);
      this.#observer.observe(formula);
    }
    addEventListener("beforeprint", () => this.#typeset([...this.#waiting.keys()]));
    document.dispatchEvent(new Event("typeset"));
  }

  /** @param {Element[]} formulas */
  async #typeset(formulas) {
    if (!formulas.length || !window.MathJax?.typeset) return;
    for (const formula of formulas) {
      const tex = this.#waiting.get(formula);
      if (tex) formula.firstChild?.replaceWith(tex);
      this.#waiting.delete(formula);
      this.#observer.unobserve(formula);
    }
    try {
      window.MathJax.typeset(formulas); // at once, as printing will not wait
    } catch {
      await window.MathJax.typesetPromise(formulas); // one of them needs more of MathJax loaded
    }
  }

  /** Typeset the whole page now, as printing does. */
  async all() {
    await this.ready;
    await this.#typeset([...this.#waiting.keys()]);
    document.dispatchEvent(new Event("typeset"));
  }
}

// biome-ignore lint/correctness/noUnusedVariables: textbook.js uses it
const formulas = new Formulas();
