// Desktop notifications, for when CAD has the screen. They hold no words of the caller's: a desktop keeps them.

import { selectSession } from "./state.js";

/** Browsers offer them only over https or on this machine. */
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
