// Desktop notifications, for when another window is in front. They omit the caller's text, since desktops store them.

import { selectSession } from "./state.js";

/** Browsers offer them only over HTTPS or on localhost. */
export const notifyPermission = () =>
  "Notification" in window && isSecureContext ? Notification.permission : "denied";

export async function requestNotifyPermission() {
  if (notifyPermission() === "default") await Notification.requestPermission();
}

/**
 * @param {string} title
 * @param {string} sessionId
 */
export function notify(title, sessionId) {
  if (document.hasFocus() || notifyPermission() !== "granted") return;
  const notification = new Notification(title, { tag: sessionId, requireInteraction: true });
  window.addEventListener("focus", () => notification.close(), { once: true });
  notification.onclick = () => {
    window.focus();
    if (sessionId) selectSession(sessionId);
  };
}
