// What every page does: typeset, hide the names, and save the boxes of a whole script.

import { typeset } from "./maths.js";
import { byId, dialog, inTurn, save, whenSaved } from "./saving.js";

typeset(document);

byId("names")?.addEventListener("click", () => {
  const choice = byId("names").dataset.hidden ? "shown" : "hidden";
  // biome-ignore lint/suspicious/noDocumentCookie: its successor is in too few browsers
  document.cookie = `names=${choice}; path=/; max-age=31536000; samesite=strict`;
  whenSaved(() => location.reload());
});

/**
 * A box's `defaultValue` is what the course had when this page last heard.
 * @param {HTMLInputElement | HTMLTextAreaElement} box
 */
async function saveBox(box) {
  const { value } = box;
  const { field = "", question = "" } = box.dataset;
  const key = byId("entries").dataset.key ?? "";
  const total = await save(
    { key, question, field, value, seen: box.defaultValue },
    question || "All",
  );
  if (total === null) {
    dialog.addEventListener("close", () => whenSaved(() => location.reload()), { once: true });
    return;
  }
  box.defaultValue = value;
  byId("total").textContent = total || "none";
  byId("status").textContent = "Saved.";
}

byId("entries")?.addEventListener("change", (event) => {
  inTurn(() => saveBox(/** @type {HTMLInputElement} */ (event.target)));
});
