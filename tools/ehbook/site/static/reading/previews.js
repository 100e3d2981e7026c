// Show a linked equation, box, figure or exercise in place, on hover, focus or a first tap.
/* global bookData, bookRoot, typeset */
document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article.bd-article");
  const LINKS = "a.has-preview";
  if (!article?.querySelector(LINKS)) return;

  const card = Object.assign(document.createElement("div"), {
    id: "link-preview",
    className: "mathjax_ignore",
    hidden: true,
  });
  card.setAttribute("role", "tooltip");
  article.append(card);
  let current = null; // the link whose preview is showing or on its way
  let timer;

  const close = () => {
    clearTimeout(timer);
    current?.removeAttribute("aria-describedby");
    current = null;
    card.hidden = true;
  };

  const dropIds = () => card.querySelectorAll("[id]").forEach((copy) => copy.removeAttribute("id"));

  const place = (link) => {
    const line = link.getClientRects()[0];
    const column = article.getBoundingClientRect();
    const [above, below] = [line.top - 60, innerHeight - line.bottom - 12]; // 60: the site's header
    card.style.maxHeight = "";
    const fitsBelow = card.offsetHeight <= below || below >= above;
    card.style.maxHeight = `${fitsBelow ? below : above}px`;
    const left = Math.min(line.left - column.left - 40, column.width - card.offsetWidth);
    const top = fitsBelow ? line.bottom + 4 : line.top - card.offsetHeight - 4;
    Object.assign(card.style, { left: `${Math.max(left, 0)}px`, top: `${top - column.top}px` });
  };

  const open = async (link) => {
    clearTimeout(timer);
    if (link === current) return;
    close();
    current = link;
    const page = decodeURI(link.pathname.slice(bookRoot.pathname.length));
    const previews = await bookData(`previews/${page}`).catch(() => ({}));
    if (link !== current || !previews[link.hash.slice(1)]) return;
    window.MathJax?.typesetClear?.([card]);
    card.innerHTML = previews[link.hash.slice(1)];
    dropIds();
    for (const inner of card.querySelectorAll("a[href]")) {
      Object.assign(inner, { href: new URL(inner.getAttribute("href"), link.href), tabIndex: -1 });
      inner.classList.remove("has-preview");
    }
    window.MathJax?.texReset?.(); // or an equation's tag counts as defined twice
    card.style.visibility = "hidden";
    card.hidden = false;
    await typeset(card);
    if (link !== current) return;
    dropIds();
    place(link);
    card.style.visibility = "";
    link.setAttribute("aria-describedby", card.id);
  };

  const soon = (action, delay) => {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  };
  document.addEventListener("pointerover", ({ target, pointerType }) => {
    if (pointerType === "touch") return;
    const link = target.closest(LINKS);
    if (link) soon(() => open(link), 150);
    else if (card.contains(target)) clearTimeout(timer);
    else if (!current?.matches(":focus-visible")) soon(close, 250);
  });
  article.addEventListener("focusin", ({ target }) => {
    if (target.matches(`${LINKS}:focus-visible`)) open(target);
  });
  article.addEventListener("focusout", ({ target }) => {
    if (target === current && !card.matches(":hover")) close();
  });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());

  // A phone cannot hover, so there the first tap shows the preview and the second follows the link.
  let touched = false;
  document.addEventListener("pointerdown", ({ pointerType }) => (touched = pointerType === "touch"));
  document.addEventListener("click", (event) => {
    const link = event.target.closest(LINKS);
    if (link && touched && event.detail && link !== current) {
      event.preventDefault();
      open(link);
    } else if (!card.contains(event.target) || event.target.closest("a")) close();
  });
});
