// What every page does: typeset, hide the names, and save the boxes of a whole script.

import { typeset } from "./maths.js";
import { backlog, byId, dialog, inTurn, PAUSE, save, whenSaved } from "./saving.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

typeset(document);

byId("names")?.addEventListener("click", () => {
  const choice = byId("names").dataset.hidden ? "shown" : "hidden";
  // biome-ignore lint/suspicious/noDocumentCookie: its successor is in too few browsers
  document.cookie = `names=${choice}; path=/; max-age=31536000; samesite=strict`;
  whenSaved(() => location.reload());
});

/** A box's `defaultValue` is what the course had when this page last heard. */
const boxes = /** @type {Box[]} */ ([...document.querySelectorAll("#entries [data-field]")]);

function showStatus() {
  const waits = backlog() || boxes.some((box) => box.value !== box.defaultValue);
  const failed = boxes.some((box) => box.ariaInvalid);
  byId("status").textContent = failed ? "Not saved." : waits ? "Not saved yet." : "Saved.";
}

/**
 * @param {Box} box
 * @param {string} value
 */
async function saveBox(box, value) {
  const { field = "", question = "" } = box.dataset;
  const { key = "", work = "" } = byId("entries").dataset;
  const entry = { key, work, question, field, value, seen: box.defaultValue };
  const total = await save(entry, question || "All");
  box.ariaInvalid = total === null ? "true" : null;
  if (total === null) return;
  box.defaultValue = value;
  byId("total").textContent = total || "none";
}

for (const box of boxes) {
  let [sent, pause] = [box.value, 0];
  const send = () => {
    const { value } = box;
    if (value !== sent) inTurn(() => saveBox(box, value)).then(showStatus);
    sent = value;
  };
  box.addEventListener("change", send);
  box.addEventListener("blur", send);
  box.addEventListener("input", () => {
    showStatus();
    clearTimeout(pause);
    if (box.dataset.field === "comment") pause = setTimeout(send, PAUSE);
  });
}

// Once a refusal has been read, the boxes go back to what the course has.
dialog.addEventListener("close", () => {
  if (boxes.some((box) => box.ariaInvalid)) whenSaved(() => location.reload());
});
