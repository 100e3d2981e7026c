// Small aids to reading. The pages are complete without them.

const bookRoot = new URL("..", document.currentScript.src);

// What textbook/scripts.py wrote under this name. It is loaded once.
const bookData = (() => {
  const loads = new Map();
  const release = new URL(document.currentScript.src).search;
  const load = (name) =>
    new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = new URL(`_static/data/${name}.js${release}`, bookRoot);
      script.onload = () => resolve(script.data);
      script.onerror = () => loads.delete(name) && reject(new Error(`${name} did not load`));
      document.head.append(script);
    });
  return (name) => loads.get(name) ?? loads.set(name, load(name)).get(name);
})();

// Typeset the formulas in something that was added to the page.
async function typeset(element) {
  await window.MathJax?.startup?.promise;
  await window.MathJax?.typesetPromise?.([...element.querySelectorAll(".math")]);
}

// The theme does this only once the page is laid out, and all of it must then be styled again.
{
  const { dataset } = document.documentElement;
  if (!["light", "dark"].includes(dataset.mode)) {
    dataset.mode = "auto";
    dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  }
}

// Paper gets the light colours, whichever theme is on the screen.
{
  const { dataset } = document.documentElement;
  let onScreen = null;
  const printing = (starts) => {
    if (starts) [onScreen, dataset.theme] = [onScreen ?? dataset.theme, "light"];
    else if (onScreen) [onScreen, dataset.theme] = [null, onScreen];
  };
  addEventListener("beforeprint", () => printing(true));
  addEventListener("afterprint", () => printing(false));
  matchMedia("print").addEventListener("change", ({ matches }) => printing(matches));
}

document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article.bd-article");
  if (!article) return;

  // Some servers would show a notebook as text rather than let the browser save it.
  for (const link of document.querySelectorAll(".dropdown-download-buttons a")) {
    link.download = "";
    link.removeAttribute("target");
  }

  // From file:// a link cannot download, so the file comes through a script.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (link?.protocol !== "file:" || !/\.(ipynb|md)$/.test(link.pathname)) return;
    event.preventDefault();
    const name = decodeURI(link.pathname.slice(bookRoot.pathname.length));
    const file = new Blob([await bookData(`files/${name}`)], { type: "application/octet-stream" });
    const copy = { href: URL.createObjectURL(file), download: name.split("/").pop() };
    Object.assign(document.createElement("a"), copy).click();
  });

  // A line may break after a formula, which would strand the punctuation that follows it.
  for (const formula of article.querySelectorAll("span.math")) {
    const after = formula.nextSibling;
    const marks = after?.nodeType === Node.TEXT_NODE && after.data.match(/^[,.;:?!)]+/);
    if (!marks) continue;
    after.splitText(marks[0].length);
    formula.append(after);
    formula.style.whiteSpace = "nowrap";
  }

  // Whatever is too wide scrolls inside itself, so the keyboard must be able to reach it.
  const kinds = {
    "div.math": "Equation",
    "span.math:is(.wide, [role])": "Formula",
    "pre:not(.run-output *)": "Code or its output", // a run's output is always a stop
    ".pst-scrollable-table-container, .output.text_html": "Table",
  };
  const isFolded = (part) => part.closest("details:not([open]) > :not(summary)");
  const markWideBlocks = () => {
    const inline = [...article.querySelectorAll("span.math")].filter(
      (formula) => formula.textContent.length > 10 && !isFolded(formula),
    );
    const areWide = inline.map((formula) => {
      const width = formula.querySelector("mjx-math, math")?.getBoundingClientRect().width ?? 0;
      const line = formula.closest("p, li, dd, div").clientWidth;
      return line > 0 && width > line;
    });
    inline.forEach((formula, i) => formula.classList.toggle("wide", areWide[i]));
    for (const [selector, name] of Object.entries(kinds)) {
      for (const block of article.querySelectorAll(selector)) {
        if (isFolded(block)) continue;
        // Firefox gives an inline element a scrollWidth but no clientWidth.
        const scrolls = block.clientWidth > 0 && block.scrollWidth > block.clientWidth + 1;
        const attributes = { tabindex: "0", role: "group", "aria-label": `${name}, scrolls sideways` };
        for (const [key, value] of Object.entries(attributes)) {
          if (scrolls) block.setAttribute(key, value);
          else block.removeAttribute(key);
        }
      }
    }
  };
  let frame;
  const markSoon = () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(markWideBlocks);
  };
  formulas.ready.then(() => {
    new ResizeObserver(markSoon).observe(article);
    document.addEventListener("typeset", markSoon);
  });
});
