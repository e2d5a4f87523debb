// Warns before a sign-in expires, and renews it.

import { apiPost } from "../lib/api.js";
import { showFormDialog, showInfoDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { formatTime } from "../lib/format.js";
import { extendSignIn } from "./logic/frames.js";
import { now, redraw, state } from "./state.js";

const WARN_MS = 60 * 60 * 1000;

export function renewalWarning() {
  if (!state.signInEndsAt || state.signInEndsAt - now() > WARN_MS) return null;
  return state.signInEndsAt > now()
    ? `Your sign-in expires at ${formatTime(state.signInEndsAt)}.`
    : "Your sign-in has expired. You will be signed out when you log off the desk.";
}

export async function renewSignIn() {
  const values = await showFormDialog({
    title: "Stay signed in",
    fields: [{ name: "password", label: "Password", secret: true }],
    confirm: "Stay signed in",
  });
  if (!values) return;
  try {
    extendSignIn(state, (await apiPost("/renew", values)).expires_at);
    redraw();
  } catch (error) {
    showInfoDialog("Could not renew your sign-in", h("p", {}, /** @type {Error} */ (error).message));
  }
}
