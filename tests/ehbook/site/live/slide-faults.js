// What is wrong with the slide on show, at 1280 × 720: each thing that overflows or is too small.
async () => {
  const TEXT = 24; // pixels: 18 points on a slide of the usual size
  const LABEL = 18; // for a subscript, the footer, and the labels of a figure or an explorer
  const sheet = document.querySelector("section.present .sheet");
  const faults = new Set();
  const words = (part) => (part.closest("mjx-container") ?? part).textContent.trim().slice(0, 40);
  const isShown = (part) =>
    part.checkVisibility({ visibilityProperty: true }) && !part.closest("mjx-assistive-mml");
  const isInside = (a, b) =>
    a.left > b.left - 2 && a.right < b.right + 2 && a.top > b.top - 2 && a.bottom < b.bottom + 2;
  const overlaps = (a, b) =>
    a.left < b.right - 2 && a.right > b.left + 2 && a.top < b.bottom - 2 && a.bottom > b.top + 2;
  // A long word, or a line of code, runs out of its element without making that any wider.
  const spills = (text, room) => {
    const range = new Range();
    range.selectNode(text);
    return range.getBoundingClientRect().right > room.right + 2;
  };
  const checkSize = (size, least, what) => {
    if (size < least - 0.05) faults.add(`too small (${size.toFixed(1)} px): ${what}`);
  };

  for (const area of sheet.children) {
    const room = area.getBoundingClientRect();
    if (!isInside(room, new DOMRect(0, 0, 1280, 720))) faults.add(`overflows: ${words(area)}`);
    for (const part of [area, ...area.querySelectorAll("*")].filter(isShown)) {
      const texts = [...part.childNodes].filter(({ data }) => data?.trim());
      const box = part.getBoundingClientRect();
      // MathJax builds tall brackets and roots from stretched pieces, which it then clips.
      const isPiece = part.closest("mjx-stretchy-v, mjx-stretchy-h") || part.ownerSVGElement;
      const isOutside =
        box.width > 0 && !isPiece && part.tagName !== "MJX-C" && !isInside(box, room);
      if (isOutside || texts.some((text) => spills(text, room)))
        faults.add(`overflows: ${words(part)}`);

      if (texts.length || part.matches("mjx-c, canvas")) {
        const isLabel = part.closest(".explorer, footer, [size], mjx-script");
        const size = Number.parseFloat(getComputedStyle(part).fontSize);
        const scale = part.ownerSVGElement?.getScreenCTM().a ?? 1;
        checkSize(size * scale, isLabel ? LABEL : TEXT, words(part));
      }
    }
  }
  if (sheet.querySelector("mjx-merror, mjx-mtext[style*=red]"))
    faults.add("a formula has an error");

  // The parts of an explorer share a grid, so one that is too large lies over another.
  const parts = ".explorer > :not(.explorer-controls), .explorer-controls > div";
  const boxes = [...sheet.querySelectorAll(parts)].filter(isShown);
  for (const [i, part] of boxes.entries()) {
    const box = part.getBoundingClientRect();
    if (boxes.slice(i + 1).some((other) => overlaps(box, other.getBoundingClientRect()))) {
      faults.add(`overflows: ${words(part)}`);
    }
  }

  // A figure's labels are outlines, each scaled by a hundredth of its size. Lay a copy over it.
  for (const image of sheet.querySelectorAll("img")) {
    const source = await (await fetch(image.src)).text();
    const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    svg.style.cssText = `position: fixed; width: ${image.width}px; height: ${image.height}px`;
    document.body.append(svg);
    const { x, y, width, height } = svg.viewBox.baseVal;
    const { a: scale, e: left, f: top } = svg.getScreenCTM();
    const band = new DOMRect(left + x * scale, top + y * scale, width * scale, height * scale);
    const labels = svg.querySelectorAll("g[id^=text_] > g[transform*=scale]");
    if (!labels.length) faults.add("a figure has no label that can be measured");
    for (const label of labels) {
      const box = label.getBoundingClientRect();
      if (!overlaps(box, band)) continue;
      if (!isInside(box, band)) faults.add("a figure is cut through a label");
      const { a, b } = label.getScreenCTM();
      checkSize(100 * Math.hypot(a, b), LABEL, "a figure's label");
    }
    svg.remove();
  }
  return [...faults];
};
