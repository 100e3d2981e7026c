// Markdown with formulas, for an assignment's questions, the preview of a written answer and a
// cell's output. It may come from any file, so HTML in it stays text, and it loads no picture.

/** @param {HTMLElement} root
 * @param {string} text */
// biome-ignore lint/correctness/noUnusedVariables: cell-output.js and homework.js use it
async function showMarkdown(root, text) {
  await Live.script("markdown-it.umd.min.js");
  // As in Jupyter, the formulas are taken out first, or Markdown would read their _ and * and \.
  const [OPEN, CLOSE] = ["\ue000", "\ue001"];
  const CODE_OR_FORMULA =
    /^```[\s\S]*?^```|`[^`]*`|\\\$|\$\$([\s\S]+?)\$\$|\$((?:[^$\n]|\n(?!\n))+)\$|\\begin(\{[a-z]+\*?\})[\s\S]+?\\end\3|\\\[([\s\S]+?)\\\]|\\\(([\s\S]+?)\\\)/gm;
  /** @type {HTMLElement[]} */
  const formulas = [];
  const plain = text.replaceAll(OPEN, "").replace(CODE_OR_FORMULA, (whole, ...parts) => {
    const [inTwoDollars, inDollars, environment, inSquareBrackets, inBrackets] = parts;
    const displayed = environment ? whole : (inTwoDollars ?? inSquareBrackets);
    const inline = inDollars ?? inBrackets;
    if (!displayed && !inline) return whole;
    const tex = displayed ? `\\[${displayed}\\]` : `\\(${inline}\\)`;
    const count = (/** @type {string} */ brace) => tex.replace(/\\./g, "").split(brace).length;
    if (count("{") !== count("}")) {
      formulas.push(Live.element("mark", "", `${whole} (its braces do not pair up)`));
    } else formulas.push(Live.element(displayed ? "div" : "span", "math", tex));
    return `${OPEN}${formulas.length - 1}${CLOSE}`;
  });
  const holder = document.createElement("div");
  holder.innerHTML = markdownit().disable("image").render(plain); // which escapes all HTML
  const walker = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(/** @type {Text} */ (walker.currentNode));
  for (const node of texts) {
    const pieces = node.data.split(new RegExp(`${OPEN}(\\d+)${CLOSE}`));
    node.replaceWith(
      ...pieces.map((piece, i) => (i % 2 ? (formulas[Number(piece)] ?? "") : piece)),
    );
  }
  for (const table of holder.querySelectorAll("table")) {
    const scroller = Live.element("div", "pst-scrollable-table-container");
    table.className = "table";
    table.replaceWith(scroller);
    scroller.append(table);
  }
  await Live.fill(root, ...holder.childNodes);
}
