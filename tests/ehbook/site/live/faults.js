// What is wrong with the page as Chromium shows it, with everything unfolded: a list of sentences.
async () => {
  const faults = [];
  const article = document.querySelector("article.bd-article");
  const all = (selector) => [...article.querySelectorAll(selector)];
  await formulas.all();
  for (const details of all("details")) details.open = true;
  await document.fonts.ready;
  for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);

  // MathJax draws a command that it does not know in red, and reports nothing.
  for (const error of all("mjx-merror, mtext[mathcolor=red]")) {
    faults.push(`MathJax error: ${error.dataset.mjxError ?? error.textContent}`);
  }
  const texts = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { data, parentElement } = texts.currentNode;
    if (parentElement.closest("pre, code, script, style, noscript, mjx-container, .sig")) continue;
    // Python's **keywords is no fault.
    if (/\\[a-zA-Z([]|\$|\*\*(?!\w+$)|\]\(|[_^]\{/.test(data)) faults.push(`raw markup: ${data}`);
  }
  for (const image of all("img")) {
    image.loading = "eager";
    await image.decode().catch(() => faults.push(`broken image: ${image.src}`));
    if (!image.alt) faults.push(`no alt text: ${image.src}`);
  }

  const width = document.documentElement.clientWidth;
  if (document.documentElement.scrollWidth > width) faults.push("sideways scroll: the page");
  for (let box = article; box !== document.body; box = box.parentElement) {
    if (box.scrollWidth > box.clientWidth + 1) faults.push(`sideways scroll: ${box.className}`);
  }
  for (const block of all("div, pre, span.math")) {
    const scrolls = /auto|scroll/.test(getComputedStyle(block).overflowX);
    if (scrolls && block.scrollWidth > block.clientWidth + 1 && block.tabIndex < 0) {
      faults.push(`out of the keyboard's reach: ${block.className} ${block.textContent.slice(0, 60)}`);
    }
  }
  return faults;
};
