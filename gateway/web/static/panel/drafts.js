// Keeps each session's unsent text when the dispatcher switches sessions or reloads the page. A draft never
// appears in another caller's session.

import { DraftStore } from "./logic/drafts.js";
import { onChange, state } from "./state.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

const drafts = new DraftStore(sessionStorage);
/** @type {string | null | undefined} */
let shownFor;

const controls = () => /** @type {Control[]} */ ([...document.querySelectorAll("[data-draft]")]);

/** @param {string} name */
export const getDraft = (name) => drafts.get(state.selectedId, name);

/**
 * @param {string} sessionId
 * @param {string} name
 * @param {string} value
 */
export function setDraft(sessionId, name, value) {
  drafts.set(sessionId, name, value);
  if (sessionId === state.selectedId) restore(name);
}

/**
 * Removes sent text from its draft.
 * @param {string} sessionId
 * @param {string} name
 * @param {string} sent
 */
export function clearDraft(sessionId, name, sent) {
  if (drafts.removeSent(sessionId, name, sent) && sessionId === state.selectedId) restore(name);
}

/** @param {string} [only] */
function restore(only) {
  for (const control of controls()) {
    const name = control.dataset.draft ?? "";
    if (only !== undefined && only !== name) continue;
    control.value = getDraft(name) || (control.getAttribute("value") ?? "");
    control.dispatchEvent(new Event("draft"));
  }
}

document.addEventListener("input", ({ target }) => {
  const { dataset, value } = /** @type {Control} */ (target);
  if (dataset.draft) drafts.set(state.selectedId, dataset.draft, value);
});

onChange(() => {
  if (shownFor !== state.selectedId) restore();
  shownFor = state.selectedId;
});
