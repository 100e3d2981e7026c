// Starts a deck: reveal.js turns the slides, MathJax sets the formulas, live.js wakes the explorers.

(() => {
  const query = new URLSearchParams(location.search);
  const isSpeakersPreview = query.has("receiver");
  document.documentElement.classList.toggle("print-notes", query.has("notes"));

  // The speaker's window gets a copy of the notes without MathJax's styles, so they hold MathML.
  function useMathMLInNotes() {
    for (const formula of document.querySelectorAll(".notes mjx-container")) {
      formula.replaceWith(formula.querySelector("math") ?? "");
    }
  }

  // reveal.js ignores every key while a slider or a menu has the focus. So take the focus away
  // before it hears a key that a clicker sends: next, back, or blank the screen.
  function obeyClicker() {
    const letGo = () => /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
    const keys = ["PageDown", "PageUp", ".", "b"];
    addEventListener("keydown", ({ key }) => keys.includes(key) && letGo(), { capture: true });
    Reveal.on("slidechanged", letGo);
  }

  async function start() {
    useMathMLInNotes();
    if (typeof Reveal === "undefined") return; // the slides then stand one under another
    await Reveal.initialize({
      plugins: [RevealNotes],
      disableLayout: true, // slides.css scales by the font's size, so that charts stay sharp
      scrollActivationWidth: null,
      center: false,
      controls: false,
      transition: "none",
      hash: true,
      defaultTiming: 120, // without one, the speaker's window ignores the slides' own timings
    });
    obeyClicker();
    // Python starts now, so that the class does not wait for it at the first explorer.
    if (document.querySelector(".explorer") && !Live.fromFile && !isSpeakersPreview) Live.session();
  }

  const settings = {
    chtml: { matchFontHeight: false, scale: 1.08 },
    options: { enableMenu: false },
    startup: { pageReady: () => MathJax.startup.defaultPageReady().finally(start) },
  };
  Object.assign(window, { MathJax: settings });
})();
