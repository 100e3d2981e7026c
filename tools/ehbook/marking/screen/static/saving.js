// Talk to the marker. Entries go one at a time, in order, and a refusal stays until it is closed.

export const PAUSE = 1500; // ms, after which a comment is saved although it is still being typed
const GONE = "The marker is not answering. Start it again with: python run.py mark";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

export const dialog = /** @type {HTMLDialogElement} */ (byId("refused"));
const list = /** @type {HTMLElement} */ (dialog.querySelector("ul"));
/** @type {Map<string, HTMLElement>} The refusals that show, by the place of their entry. */
const refusals = new Map();
let timesRefused = 0;

dialog.addEventListener("close", () => {
  if (!dialog.open) refusals.clear();
});

/** @param {Event} event */
export const isInBox = ({ target }) =>
  /** @type {Element} */ (target).matches("input, select, textarea");

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !isInBox(event)) dialog.close();
});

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

/**
 * Show a refusal. It never takes the focus, or what is being typed would go to its button.
 * @param {string} message
 * @param {string} place A later entry in the same place takes over from this one.
 */
export function refuse(message, place = message) {
  const item = document.createElement("li");
  item.textContent = message;
  timesRefused++;
  dialog.open = true;
  list.replaceChildren(...refusals.set(place, item).values());
}

/**
 * Save one entry, and give the new total, or null if it was not saved. actions.py has the fields.
 * @param {Record<string, string>} entry
 * @param {string} about Whose it is, to quote with the entry if it is refused.
 * @returns {Promise<string | null>}
 */
export async function save(entry, about) {
  const place = [entry.key, entry.question, entry.field].join();
  try {
    const { total, trouble } = await (await ask("POST", "enter", entry)).json();
    byId("trouble").hidden = !trouble;
    byId("trouble").lastElementChild?.replaceChildren(trouble);
    refusals.get(place)?.remove();
    if (refusals.delete(place) && !refusals.size) dialog.close();
    return total;
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    refuse(`${message}\n${about}, ${entry.field}: ${entry.value}`, place);
    return null;
  }
}

/**
 * Leave the page only once every entry has been saved.
 * @param {() => void} leave
 */
export async function whenSaved(leave) {
  const before = timesRefused;
  while (unfinished) await last;
  if (timesRefused === before) leave();
}

document.addEventListener("click", (event) => {
  const link = /** @type {Element} */ (event.target).closest("a");
  if (!link || !unfinished || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  whenSaved(() => link.click());
});

// A page sends one form. The second click of a pair may even land on the next page.
let hasSent = false;
window.addEventListener("pageshow", () => {
  hasSent = false;
});

document.addEventListener("click", (event) => {
  const button = /** @type {Element} */ (event.target).closest("form[method=post] button");
  if (button && event.detail > 1) event.preventDefault();
});

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (form.method === "dialog") return;
  if (hasSent || unfinished) event.preventDefault();
  if (unfinished) whenSaved(() => form.requestSubmit(event.submitter));
  else hasSent = true;
});

window.addEventListener("beforeunload", (event) => {
  /** @type {HTMLElement | null} */ (document.activeElement)?.blur(); // which saves its box
  if (unfinished) event.preventDefault();
});
