// Keeps the reader's place. A link lands on its target, though the formulas change the page's length
// as it opens. Back and reload return to the same passage, with the same solutions unfolded.

(() => {
  const key = `place ${location.pathname}`;
  const folds = [...document.querySelectorAll("article details")];
  const passages = [...document.querySelectorAll("article :is(p, h1, h2, h3, summary, .cell)")];

  /** The first passage on the screen, and how far down it is. */
  function here() {
    const isFolded = (/** @type {Element} */ part) =>
      part.closest("details:not([open]) > :not(summary)");
    const tops = passages.map((part) => (isFolded(part) ? -1 : part.getBoundingClientRect().top));
    const passage = tops.findIndex((top) => top > 0);
    return { passage, top: tops[passage] };
  }

  /** @param {ReturnType<typeof here>} place */
  function returnTo({ passage, top }) {
    if (passages[passage]) scrollBy(0, passages[passage].getBoundingClientRect().top - top);
  }

  function remember() {
    const open = folds.flatMap((fold, i) => (fold.hasAttribute("open") ? [i] : []));
    sessionStorage.setItem(key, JSON.stringify({ open, ...here() }));
  }

  /** @returns {{open: number[], passage: number, top: number} | null} */
  function recall() {
    const [arrival] = performance.getEntriesByType("navigation");
    const isReturn = arrival instanceof PerformanceNavigationTiming && arrival.type !== "navigate";
    return isReturn ? JSON.parse(sessionStorage.getItem(key) ?? "null") : null;
  }

  /** @type {ReturnType<typeof recall>} */
  let left = null;
  try {
    left = recall();
    sessionStorage.removeItem(key);
    addEventListener("pagehide", remember);
  } catch {
    // Storage is switched off, so only links are helped.
  }
  for (const i of left?.open ?? []) folds[i]?.setAttribute("open", "");

  function goThere() {
    if (left && passages[left.passage]) returnTo(left);
    else if (location.hash) document.querySelector(":target")?.scrollIntoView();
  }

  // Go there again each time that the page changes, until the reader takes over.
  const settling = new AbortController();
  const { signal } = settling;
  for (const event of ["wheel", "pointerdown", "keydown", "hashchange", "focusin"]) {
    addEventListener(event, () => settling.abort(), { signal, passive: true });
  }
  // Just after "load" the browser goes back to the old offset in pixels, so wait a frame for that.
  addEventListener("load", () => requestAnimationFrame(goThere), { signal });
  document.addEventListener("typeset", goThere, { signal, once: true });

  // After a link within the page, Back goes to the old offset in pixels too, and the formulas that
  // were typeset meanwhile have moved the passage. So the entry in the history holds the place.
  addEventListener("click", ({ target }) => {
    const link = target instanceof Element && target.closest("a");
    if (link instanceof HTMLAnchorElement && link.hash && link.pathname === location.pathname) {
      history.replaceState({ place: here() }, "");
    }
  });
  addEventListener("popstate", ({ state }) => {
    if (!state?.place) return;
    history.replaceState(null, ""); // the reader may move on, and leave by Forward
    requestAnimationFrame(() => returnTo(state.place));
  });
})();
