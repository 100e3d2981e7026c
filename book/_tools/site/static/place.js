// Keeps the reader's place. A link lands on its target, though the formulas change the page's length
// as it opens. Back and reload return to the same passage, with the same solutions unfolded.

(() => {
  const key = `place ${location.pathname}`;
  const folds = [...document.querySelectorAll("article details")];
  const passages = [...document.querySelectorAll("article :is(p, h1, h2, h3, summary, .cell)")];

  function remember() {
    const open = folds.flatMap((fold, i) => (fold.hasAttribute("open") ? [i] : []));
    const isFolded = (/** @type {Element} */ part) =>
      part.closest("details:not([open]) > :not(summary)");
    const tops = passages.map((part) => (isFolded(part) ? -1 : part.getBoundingClientRect().top));
    const passage = tops.findIndex((top) => top > 0);
    sessionStorage.setItem(key, JSON.stringify({ open, passage, top: tops[passage] }));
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
    const passage = left && passages[left.passage];
    if (left && passage) scrollBy(0, passage.getBoundingClientRect().top - left.top);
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
})();
