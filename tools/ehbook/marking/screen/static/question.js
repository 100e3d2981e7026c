// Go through one question for the whole class.
//
// The page holds a row for every student, so a key acts at once, on the student who is shown, and
// its entry is saved behind it. Only the answers are fetched, each a step ahead.

import "./page.js";
import * as comments from "./comments.js";
import { find } from "./finding.js";
import { typeset } from "./maths.js";
import { ask, backlog, byId, dialog, inTurn, isInBox, PAUSE, refuse, save } from "./saving.js";

/**
 * @typedef {object} Row As in views.py.
 * @property {string} key
 * @property {string} name
 * @property {string} work
 * @property {number | null} automatic
 * @property {number | null} byHand
 * @property {number[]} ticks
 * @property {string} comment
 */

const TICK_KEYS = "asdfgh";

const { assignment = "", question = "" } = byId("marking").dataset;
const outOf = Number(byId("marking").dataset.outOf);
const address = new URL(location.href);
const [markBox, findBox, showBox, commentBox] = ["mark", "find", "show", "comment"].map(
  (id) => /** @type {HTMLInputElement} */ (byId(id)),
);
const points = [...byId("points").children];
const markButtons = [...byId("marks").querySelectorAll("button")].filter(({ value }) => value);

/** @type {Row[]} */
let rows = [];
/** @type {Row | undefined} The student who is shown. */
let row;
/** @type {Map<string, Promise<HTMLElement>>} This student's answer and the next, by `idOf`. */
let answers = new Map();
/** @type {string[]} The numbers of the undoings that can be redone. */
let undoings = [];
let isTyping = false;
let pause = 0;
let unsaved = 0; // entries

/** @param {Row} one */
const markOf = (one) => one.byHand ?? one.automatic;
/** @param {Row | undefined} one Other work in the same row has another id. */
const idOf = (one) => [one?.key, one?.work].join();
/** @param {number | null} mark */
const text = (mark) => (mark === null ? "" : String(Number(mark.toFixed(4))));
/** @param {string} message */
const say = (message) => byId("status").replaceChildren(message);

/** @type {Record<string, (one: Row) => boolean>} */
const FILTERS = {
  all: () => true,
  lost: (one) => (markOf(one) ?? outOf) < outOf,
  overruled: (one) => one.byHand !== null,
};
const listed = () => rows.filter((one) => one === row || FILTERS[showBox.value](one));

// Showing.

/** @param {string} key */
async function fetchAnswer(key) {
  const holder = document.createElement("div");
  try {
    holder.innerHTML = await (await ask("GET", "answer", { key, question })).text();
    await typeset(holder);
  } catch (error) {
    holder.className = "notice";
    holder.textContent = /** @type {Error} */ (error).message;
  }
  return holder;
}

/** @param {Row} next */
async function show(next) {
  leaveBox();
  row = next;
  draw();
  address.searchParams.set("at", next.key);
  history.replaceState(null, "", address);
  scrollTo(0, Math.min(scrollY, byId("work").offsetTop));
  byId("answer").replaceChildren(); // never one student's work under another's name
  const coming = listed().slice(listed().indexOf(next)).slice(0, 2);
  answers = new Map(
    coming.map((one) => [idOf(one), answers.get(idOf(one)) ?? fetchAnswer(one.key)]),
  );
  const answer = await answers.get(idOf(next));
  if (answer && idOf(row) === idOf(next)) byId("answer").replaceChildren(answer);
}

function draw() {
  if (!row) return;
  const [mark, list] = [markOf(row), listed()];
  const left = rows.filter((one) => markOf(one) === null).length;
  byId("student").textContent = row.name;
  byId("place").textContent = `${list.indexOf(row) + 1} of ${list.length}, ${left} to mark`;
  byId("script").setAttribute("href", `script?key=${row.key}`);
  byId("progress").setAttribute("value", String(1 - left / rows.length));
  for (const button of markButtons) {
    button.ariaPressed = String(mark !== null && Math.floor(mark) === Number(button.value));
  }
  byId("half").ariaPressed = String(mark !== null && mark % 1 === 0.5);
  if (document.activeElement !== markBox) markBox.value = text(mark);
  points.forEach(drawPoint);
  drawComment();
}

/**
 * @param {Element} point
 * @param {number} at
 */
function drawPoint(point, at) {
  const tick = row?.ticks[at];
  point.ariaPressed = !tick ? "false" : tick < outOf / points.length ? "mixed" : "true";
  point.firstElementChild?.replaceChildren(text(tick ?? null));
}

function drawComment() {
  if (!isTyping) {
    commentBox.value = row?.comment ?? "";
    comments.learn(
      rows.map(({ comment }) => comment),
      `${assignment} ${question}`,
    );
  }
  const focused = [...byId("used").children].findIndex((one) => one.matches(":focus"));
  byId("used").replaceChildren(...comments.buttons(commentBox.value, isTyping, useComment));
  /** @type {HTMLElement | undefined} */ (byId("used").children[focused])?.focus();
}

/**
 * Read the rows again, as after an undoing, or in case another tab has changed them.
 * @param {string} [at] The key of the student to show, if not the present one.
 */
async function refresh(at) {
  const wanted = () => at ?? address.searchParams.get("at") ?? "";
  /** @type {Row[]} */
  let fresh;
  try {
    fresh = (await (await ask("GET", "rows", { assignment, question, at: wanted() })).json()).rows;
  } catch (error) {
    return showNobody(/** @type {Error} */ (error).message);
  }
  if (backlog() > 1 || isTyping) return; // these would be older than the page's
  const shown = idOf(row);
  rows = fresh;
  byId("students").replaceChildren(...rows.map(({ name }) => new Option(name)));
  const first = listed().find((one) => markOf(one) === null) ?? listed()[0] ?? rows[0];
  row = rows.find(({ key }) => key === wanted()) ?? first;
  if (!row) showNobody("No notebook has been run for this assignment.");
  else if (idOf(row) === shown) draw();
  else show(row);
}

/**
 * With no row, no key enters anything.
 * @param {string} reason
 */
function showNobody(reason) {
  [rows, row] = [[], undefined];
  for (const id of ["place", "answer"]) byId(id).replaceChildren();
  byId("student").textContent = reason;
}

// Moving.

/** @param {number} step */
function move(step) {
  const next = row && listed()[listed().indexOf(row) + step];
  if (next) show(next);
  else leaveBox();
  say(next ? "" : step > 0 ? `That was the last. ${whatIsLeft()}` : "This is the first.");
}

function whatIsLeft() {
  const left = rows.some((one) => markOf(one) === null);
  return left ? "Press n for those with no mark." : "Everyone has a mark.";
}

function moveToUnmarked() {
  const after = row ? rows.indexOf(row) + 1 : 0;
  const next = [...rows.slice(after), ...rows.slice(0, after)].find((one) => markOf(one) === null);
  if (next) show(next);
  say(next ? "" : whatIsLeft());
}

/** Save whatever is being typed, before the student changes. */
function leaveBox() {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  if (focused.matches("input, select, textarea, #used *")) focused.blur();
  endComment();
}

// Entering.

/**
 * Change the row that is shown, and save that.
 * @param {"mark" | "ticks" | "comment"} field
 * @param {string} value
 * @param {Partial<Row>} change
 */
function enter(field, value, change) {
  if (!row) return;
  const { key, name, work } = row;
  const seen = field === "comment" ? row.comment : text(row.byHand);
  Object.assign(row, change);
  const what = field === "comment" ? "comment" : text(markOf(row)) || "no mark";
  undoings = [];
  draw();
  unsaved++;
  say("Saving …");
  inTurn(async () => {
    const total = await save({ key, work, question, field, value, seen }, name);
    const isLast = --unsaved === 0 && commentBox.value.trim() === row?.comment;
    if (total === null) say("Not saved.");
    else if (isLast) say(`Saved: ${name}, ${what}.`);
  });
}

/** @param {number | null} mark */
function giveMark(mark) {
  if (!row || byId("marks").matches(":disabled")) return;
  if (mark !== null && !(mark >= 0 && mark <= outOf)) {
    refuse(`Give ${row.name} a mark from 0 to ${text(outOf)}.`, [row.key, question, "mark"].join());
  } else if (mark !== row.byHand) enter("mark", text(mark), { byHand: mark, ticks: [] });
}

function giveHalf() {
  const mark = (row && markOf(row)) ?? 0;
  giveMark(mark % 1 ? Math.floor(mark) : mark + 0.5);
}

/** @param {number} at */
function tick(at) {
  if (!row || !points[at]?.matches(":enabled")) return;
  const worth = outOf / points.length;
  const ticks = points.map((_, index) => row?.ticks[index] ?? 0);
  ticks[at] = ticks[at] === 0 ? worth : ticks[at] === worth ? worth / 2 : 0;
  const byHand = Number(text(ticks.reduce((sum, one) => sum + one)));
  enter("ticks", ticks.join(" "), { byHand, ticks });
}

/** What is typed goes on a line of its own, which can then be used again. */
function startComment() {
  if (commentBox.value) commentBox.value += "\n";
  commentBox.focus();
  isTyping = true;
  drawComment();
}

function saveComment() {
  clearTimeout(pause);
  const comment = commentBox.value.trim();
  if (row && comment !== row.comment) enter("comment", comment, { comment });
}

function endComment() {
  if (!isTyping) return;
  saveComment();
  isTyping = false;
  drawComment();
}

/** @param {string} comment */
function useComment(comment) {
  commentBox.value = comment;
  isTyping = false;
  saveComment();
  drawComment();
}

/** @param {boolean} again Whether to redo. */
function undo(again) {
  leaveBox();
  inTurn(async () => {
    const number = again ? undoings.pop() : "";
    if (number === undefined) return say("There is nothing to redo.");
    try {
      const entry = await (await ask("POST", "undo_here", { assignment, question, number })).json();
      if (entry.number && !again) undoings.push(String(entry.number));
      await refresh(entry.key);
      say(entry.text);
    } catch (error) {
      refuse(/** @type {Error} */ (error).message);
    }
  });
}

// Keys and buttons.

/** @type {Record<string, () => unknown>} */
const KEYS = {
  j: () => move(1),
  ArrowRight: () => move(1),
  k: () => move(-1),
  ArrowLeft: () => move(-1),
  n: moveToUnmarked,
  ".": giveHalf,
  ",": giveHalf,
  x: () => giveMark(null),
  m: () => markBox.select(),
  c: startComment,
  u: () => undo(false),
  U: () => undo(true),
  "/": () => findBox.focus(),
  "?": () => byId("keys").toggleAttribute("open") && byId("keys").scrollIntoView(),
};
for (const digit of "0123456789") KEYS[digit] = () => giveMark(Number(digit));
for (const key of TICK_KEYS) KEYS[key] = () => tick(TICK_KEYS.indexOf(key));
for (const key of comments.KEYS) {
  KEYS[key] = () => {
    const line = comments.lineFor(key);
    if (line) useComment(comments.toggled(commentBox.value, line));
  };
}

/**
 * In a box, keys type. Only these do more.
 * @param {KeyboardEvent} event
 */
function actionInBox({ key, ctrlKey, metaKey, target }) {
  if (key === "Enter" && (ctrlKey || metaKey)) return dialog.open ? leaveBox : KEYS.j;
  return key === "Escape" || (key === "Enter" && target === markBox) ? leaveBox : undefined;
}

// While a refusal shows, a comment can be typed, but no other key acts.
document.addEventListener("keydown", (event) => {
  const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
  const action = isInBox(event) ? actionInBox(event) : isPlain && KEYS[event.key];
  const isHeldUp = dialog.open && !isInBox(event) && event.key !== "c";
  if (isHeldUp && event.key === " ") event.preventDefault(); // or it would press a button
  if (!action || isHeldUp || event.isComposing) return;
  event.preventDefault();
  if (!event.repeat || /^([jk]|Arrow.*)$/.test(event.key)) action(); // a held key only moves
});

for (const button of markButtons) button.addEventListener("click", KEYS[button.value]);
for (const [at, point] of points.entries()) point.addEventListener("click", () => tick(at));
for (const [id, key] of Object.entries({ half: ".", undo: "u", back: "k", next: "j" })) {
  byId(id).addEventListener("click", KEYS[key]);
}

markBox.addEventListener("change", () => {
  const typed = markBox.value.trim().replace(",", ".");
  giveMark(typed ? Number(typed) : null);
});
markBox.addEventListener("blur", () => {
  if (row) markBox.value = text(markOf(row));
});

commentBox.addEventListener("input", () => {
  isTyping = true;
  say("");
  drawComment();
  clearTimeout(pause);
  pause = setTimeout(saveComment, PAUSE);
});
byId("writing").addEventListener("focusout", ({ relatedTarget }) => {
  if (!byId("writing").contains(/** @type {Node | null} */ (relatedTarget))) endComment();
});
// Safari gives a pressed button no focus, so the box would end its comment before the click.
byId("used").addEventListener("mousedown", (event) => event.preventDefault());

findBox.addEventListener("change", () => {
  if (!findBox.value.trim()) return;
  const found = find(findBox.value, rows);
  findBox.value = "";
  say(found ? "" : "Nobody here has that name.");
  if (found) show(found);
});

showBox.addEventListener("change", () => {
  address.searchParams.set("show", showBox.value);
  const next = rows.find(FILTERS[showBox.value]);
  say(next ? "" : "There is nobody like that.");
  if (next) show(next);
});

dialog.addEventListener("close", () => inTurn(refresh));
window.addEventListener("focus", () => inTurn(refresh));

const wanted = address.searchParams.get("show") ?? "";
showBox.value = Object.hasOwn(FILTERS, wanted) ? wanted : "all";
inTurn(refresh);
