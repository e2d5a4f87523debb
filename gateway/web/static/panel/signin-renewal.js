// Warns before a sign-in expires, and renews it.

import { apiPost, apiUrl } from "../lib/api.js";
import { submitFormDialog } from "../lib/dialog.js";
import { formatTime } from "../lib/format.js";
import { extendSignIn } from "./logic/frames.js";
import { now, redraw, state, user } from "./state.js";

const WARN_MS = 60 * 60 * 1000;

export function renewalWarning() {
  if (!state.signInEndsAt || state.signInEndsAt - now() > WARN_MS) return null;
  return state.signInEndsAt > now()
    ? `Your sign-in expires at ${formatTime(state.signInEndsAt)}.`
    : "Your sign-in has expired. You will be signed out when you log off the desk.";
}

export async function renewSignIn() {
  if (user.method === "sso") {
    // In another tab, so that the panel keeps ringing. The next heartbeat brings the new time.
    open(apiUrl("/sso/start", { query: { next: "/static/renewed.html" } }), "_blank", "noopener");
    return;
  }
  const renewed = await submitFormDialog(
    {
      title: "Stay signed in",
      fields: [
        { name: "password", label: "Password", secret: true },
        { name: "code", label: "Code from your app, if you use one", optional: true },
      ],
      confirm: "Stay signed in",
    },
    (values) => apiPost("/renew", values),
  );
  if (!renewed) return;
  extendSignIn(state, renewed.expires_at);
  redraw();
}
