// Talk to the marker. Entries go one at a time, in order, and one that fails stops the lecturer.

const GONE = "The marker is not answering. Start it again with: python run.py mark";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

export const dialog = /** @type {HTMLDialogElement} */ (byId("refused"));
const refusals = /** @type {HTMLElement} */ (dialog.querySelector("ul"));
dialog.addEventListener("close", () => refusals.replaceChildren());

/**
 * Send a request. If it is refused, the error's message is for the lecturer.
 * @param {"GET" | "POST"} method
 * @param {string} page
 * @param {Record<string, string>} fields
 */
export async function ask(method, page, fields) {
  const body = new URLSearchParams(fields);
  const sent = method === "GET" ? fetch(`${page}?${body}`) : fetch(page, { method, body });
  const response = await sent.catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

let last = Promise.resolve();
let unfinished = 0;

/** How many tasks are queued or running. */
export const backlog = () => unfinished;

/**
 * Run a task after all those before it. It must catch its own errors.
 * @param {() => Promise<unknown>} task
 */
export function inTurn(task) {
  unfinished++;
  last = last.then(() => task()).then(() => void unfinished--);
  return last;
}

/** @param {string} message */
export function refuse(message) {
  const item = document.createElement("li");
  item.textContent = message;
  refusals.append(item);
  if (!dialog.open) dialog.showModal();
}

/**
 * Save one entry, and give the new total, or null if it was not saved. actions.py has the fields.
 * @param {Record<string, string>} entry
 * @param {string} about Whose it is, to quote with the entry if it is refused.
 * @returns {Promise<string | null>}
 */
export async function save(entry, about) {
  try {
    const { total, trouble } = await (await ask("POST", "enter", entry)).json();
    byId("trouble").hidden = !trouble;
    byId("trouble").lastElementChild?.replaceChildren(trouble);
    return total;
  } catch (error) {
    refuse(`${/** @type {Error} */ (error).message}\n${about}, ${entry.field}: ${entry.value}`);
    return null;
  }
}

/**
 * Leave the page only once every entry has been saved.
 * @param {() => void} leave
 */
export async function whenSaved(leave) {
  while (unfinished) await last;
  if (!dialog.open) leave();
}

document.addEventListener("click", (event) => {
  const link = /** @type {Element} */ (event.target).closest("a");
  if (!link || !unfinished || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  whenSaved(() => link.click());
});

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (!unfinished || form.method === "dialog") return;
  event.preventDefault();
  whenSaved(() => form.requestSubmit(event.submitter));
});

window.addEventListener("beforeunload", (event) => {
  /** @type {HTMLElement | null} */ (document.activeElement)?.blur(); // which saves its box
  if (unfinished) event.preventDefault();
});
