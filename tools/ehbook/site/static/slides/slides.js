// Starts a deck: reveal.js turns the slides, MathJax sets the formulas, live.js wakes the explorers.

(() => {
  const query = new URLSearchParams(location.search);
  const isSpeakersPreview = query.has("receiver");
  const hasNotes = query.has("notes") || (query.get("showNotes") ?? "false") !== "false";
  document.documentElement.classList.toggle("print-notes", hasNotes);

  // reveal.js lays a deck out in its own way if the address asks for one of its other views, such
  // as ?print-pdf. Here a deck has one view, and printing it gives the handout.
  function forgetOtherViews() {
    const kept = [...query].filter((pair) => !/print-pdf|^view,/i.test(String(pair)));
    if (kept.length === [...query].length) return;
    const address = new URL(location.href);
    address.search = String(new URLSearchParams(kept));
    history.replaceState(null, "", address);
  }

  // The speaker's window gets a copy of the notes without MathJax's styles, so they hold MathML.
  function useMathMLInNotes() {
    for (const formula of document.querySelectorAll(".notes mjx-container")) {
      formula.replaceWith(formula.querySelector("math") ?? "");
    }
  }

  // reveal.js ignores every key while a slider has the focus. So a slider keeps the focus only if
  // the keyboard brought it there, and only until a key that means next, back or blank the screen.
  function giveKeysBack() {
    const letGo = () => {
      const focused = document.activeElement;
      if (focused instanceof HTMLInputElement && focused.type === "range") focused.blur();
    };
    const keys = ["PageDown", "PageUp", " ", ".", "b"];
    addEventListener("keydown", ({ key }) => keys.includes(key) && letGo(), { capture: true });
    addEventListener("pointerup", letGo);
    addEventListener("click", letGo); // a slider's label gives it the focus only now
  }

  async function start() {
    useMathMLInNotes();
    if (typeof Reveal === "undefined") return; // the slides then stand one under another
    forgetOtherViews();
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
    giveKeysBack();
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
