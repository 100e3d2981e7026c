// The comments that can be used again. Each line of any student's comment on this question is one.

export const KEYS = "qwerty";
const MOST_SHOWN = 12;

/** @param {string} comment */
const linesOf = (comment) =>
  comment
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

/** @type {string[]} In the order of their keys. A key whose line has gone out of use has "". */
let known = [];

/**
 * Take in the class's comments. New lines take the free keys, the commonest first. A line keeps its
 * key for as long as it is in use and the tab is open, even if the page is loaded again.
 * @param {string[]} comments
 * @param {string} question The name under which the keys are remembered.
 */
export function learn(comments, question) {
  const uses = new Map();
  for (const line of comments.flatMap(linesOf)) uses.set(line, (uses.get(line) ?? 0) + 1);
  const commonestFirst = [...uses.keys()].sort((one, other) => uses.get(other) - uses.get(one));
  /** @type {string[]} */
  const before = JSON.parse(sessionStorage.getItem(question) ?? "[]");
  const fresh = commonestFirst.filter((line) => !before.includes(line));
  known = before.map((line) => (uses.has(line) ? line : (fresh.shift() ?? ""))).concat(fresh);
  sessionStorage.setItem(question, JSON.stringify(known));
}

/** @param {string} key */
export const lineFor = (key) => known[KEYS.indexOf(key)];

/**
 * A comment with a line added or, if it has that line, taken out.
 * @param {string} comment
 * @param {string} line
 */
export function toggled(comment, line) {
  const others = comment.split("\n").filter((own) => own.trim() !== line);
  return (
    linesOf(comment).includes(line) ? others.join("\n") : `${comment.trim()}\n${line}`
  ).trim();
}

/**
 * A button for each line that could be used. While the last line is being typed, they are the
 * lines that hold it, and choosing one finishes it.
 * @param {string} comment
 * @param {boolean} isTyping
 * @param {(comment: string) => void} choose
 */
export function buttons(comment, isTyping, choose) {
  const start = isTyping ? comment.lastIndexOf("\n") + 1 : comment.length;
  const begun = comment.slice(start).trim();
  const fits = known.filter(
    (line) => line && line !== begun && line.toLowerCase().includes(begun.toLowerCase()),
  );
  return fits.slice(0, MOST_SHOWN).map((line) => {
    const button = document.createElement("button");
    const key = document.createElement("kbd");
    key.textContent = isTyping ? "" : (KEYS[known.indexOf(line)] ?? "");
    button.type = "button";
    button.ariaPressed = String(linesOf(comment).includes(line));
    button.append(line, key);
    button.addEventListener("click", () => choose(toggled(comment.slice(0, start), line)));
    return button;
  });
}
