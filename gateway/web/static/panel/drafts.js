// What is typed belongs to one session. It follows that session through switches and reloads, and
// never shows under another caller.

import { onChange, state } from "./state.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */

/** @type {string | null | undefined} */
let shownFor;

/**
 * @param {string} name
 * @param {?string} [sessionId]
 */
const keyOf = (name, sessionId = state.selectedId) => `text911.draft.${sessionId}.${name}`;

const controls = () => /** @type {Control[]} */ ([...document.querySelectorAll("[data-draft]")]);

/** @param {string} name */
export const getDraft = (name) => sessionStorage.getItem(keyOf(name)) ?? "";

/**
 * @param {string} sessionId
 * @param {string} name
 * @param {string} value
 */
export function setDraft(sessionId, name, value) {
  if (value) sessionStorage.setItem(keyOf(name, sessionId), value);
  else sessionStorage.removeItem(keyOf(name, sessionId));
  if (sessionId === state.selectedId) restore(name);
}

/**
 * Clears a draft that has been sent, unless more was typed while it was on its way.
 * @param {string} sessionId
 * @param {string} name
 * @param {string} sent
 */
export function clearDraft(sessionId, name, sent) {
  const typed = sessionStorage.getItem(keyOf(name, sessionId)) ?? "";
  if (typed.startsWith(sent)) setDraft(sessionId, name, typed.slice(sent.length).trimStart());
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
  if (dataset.draft) sessionStorage.setItem(keyOf(dataset.draft), value);
});

onChange(() => {
  if (shownFor !== state.selectedId) restore();
  shownFor = state.selectedId;
});
