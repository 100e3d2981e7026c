// Typeset the elements of the class "math", whose TeX may be a student's.
//
// MathJax gets only the packages named here, so it has no \href, \style or \require, and can fetch
// nothing. Its own filter, ui/safe, stands behind that, and the page's policy behind both.

const PACKAGES = ["ams", "boldsymbol", "cancel", "mathtools", "newcommand", "noundefined"];
const DEFINES = /\\(def|let|(re)?new|Declare|mathtoolsset|label)/;
const page = /** @type {any} */ (window);

/** @type {Promise<any> | undefined} */
let loading;

function load() {
  return new Promise((resolve) => {
    page.MathJax = {
      loader: {
        paths: { mathjax: new URL("../mathjax", import.meta.url).href },
        load: ["input/tex-base", ...PACKAGES.map((p) => `[tex]/${p}`), "output/svg", "ui/safe"],
      },
      tex: {
        packages: ["base", ...PACKAGES],
        formatError(/** @type {unknown} */ _, /** @type {unknown} */ error) {
          throw error;
        },
      },
      options: {
        safeOptions: { allow: { URLs: "none", classes: "none", cssIDs: "none", styles: "none" } },
      },
      startup: {
        typeset: false,
        pageReady() {
          const sheet = new CSSStyleSheet(); // the page's policy would refuse a <style>
          sheet.replaceSync(page.MathJax.svgStylesheet().textContent);
          document.adoptedStyleSheets = [sheet];
          resolve(page.MathJax);
        },
      },
    };
    const script = document.createElement("script");
    script.src = "mathjax/startup.js";
    document.head.append(script);
  });
}

/**
 * What one text defines, as with \newcommand, is forgotten before the next.
 * @param {ParentNode} root
 */
export async function typeset(root) {
  if (!root.querySelector(".math")) return;
  loading ??= load();
  const mathJax = await loading;
  for (const text of root.querySelectorAll(".prose")) {
    let defines = false;
    for (const element of text.querySelectorAll(".math:not([role])")) {
      const tex = element.textContent ?? "";
      defines ||= DEFINES.test(tex);
      element.setAttribute("role", "math");
      element.setAttribute("aria-label", tex);
      try {
        const drawn = mathJax.tex2svg(tex, { display: element.tagName === "DIV" });
        drawn.ariaHidden = "true";
        element.replaceChildren(drawn);
      } catch {
        // TeX that cannot be typeset stays as it was typed.
      }
    }
    if (defines) mathJax.startup.getComponents();
  }
}
