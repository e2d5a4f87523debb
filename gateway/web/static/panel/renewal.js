// Keeping a sign-in from running out in the middle of a shift.

import { apiPost } from "../lib/api.js";
import { ask, tell } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { changed, now, signInLastsUntil, state } from "./state.js";

const WARN_MS = 60 * 60 * 1000;

export function renewalDue() {
  if (!state.signInEndsAt || state.signInEndsAt - now() > WARN_MS) return null;
  return state.signInEndsAt > now()
    ? `Your sign-in ends at ${time(state.signInEndsAt)}.`
    : "Your sign-in has run out. It holds only while you stay logged on.";
}

export async function renew() {
  const given = await ask({
    title: "Stay signed in",
    fields: [{ name: "password", label: "Password", secret: true }],
    confirm: "Stay signed in",
  });
  if (!given) return;
  try {
    signInLastsUntil((await apiPost("/renew", given)).expires_at);
    changed();
  } catch (error) {
    tell("It was not renewed", h("p", {}, /** @type {Error} */ (error).message));
  }
}
