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

/**
 * Sets what a box shows while it has no draft. Typing replaces it, as long as it is only a suggestion.
 * @param {HTMLInputElement} box
 * @param {string} text
 * @param {boolean} [isSuggestion]
 */
export function prefill(box, text, isSuggestion = true) {
  const hasDraft = Boolean(getDraft(box.dataset.draft ?? ""));
  box.classList.toggle("suggested", isSuggestion && text !== "" && !hasDraft);
  if (box.defaultValue === text) return;
  const shown = hasDraft || box.value.trim() === text ? box.value : text;
  box.defaultValue = text;
  // Setting a box's value moves its caret, so the same value is never set again.
  if (box.value !== shown) box.value = shown;
  if (box === document.activeElement && box.classList.contains("suggested")) box.select();
}

/**
 * Forgets a draft that has been recorded, and leaves its box alone.
 * @param {string} sessionId
 * @param {string} name
 * @param {string} recorded
 */
export function forgetDraft(sessionId, name, recorded) {
  if (drafts.get(sessionId, name).trim() === recorded) drafts.set(sessionId, name, "");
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
  const { dataset, value, classList } = /** @type {Control} */ (target);
  if (dataset.draft) drafts.set(state.selectedId, dataset.draft, value);
  classList.remove("suggested");
});
document.addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLInputElement && target.classList.contains("suggested")) target.select();
});

onChange(() => {
  if (shownFor !== state.selectedId) restore();
  shownFor = state.selectedId;
});
