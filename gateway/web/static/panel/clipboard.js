// Copies session details to the clipboard, for pasting into a CAD that is not connected to the gateway.

/** @import {SessionView} from "../lib/api-types.js" */
import { showInfoDialog } from "../lib/dialog.js";
import { button, h } from "../lib/dom.js";
import { formatPhone, formatTime } from "../lib/format.js";
import { showError, showNotice } from "./status-bar.js";

/** @type {Record<string, (session: SessionView) => ?string>} */
const PARTS = {
  number: (session) => formatPhone(session.caller),
  address: ({ location }) => location.text && location.text + (location.confirmed ? "" : " (NOT VERIFIED)"),
  transcript: (session) =>
    session.messages
      .filter((message) => !message.held)
      .map(
        ({ at, by, text, translation }) =>
          `${formatTime(at)} ${by}: ${text}${translation ? ` [${translation.english}]` : ""}`,
      )
      .join("\n"),
};

/**
 * @param {SessionView} session
 * @param {string} part
 */
export function copyToClipboard(session, part) {
  const text = PARTS[part](session);
  if (!text) return showError(`There is no ${part} to copy yet.`);
  // navigator.clipboard needs HTTPS, which a closed network may not have.
  const supply = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", supply);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", supply);
  if (copied) showNotice(`Copied the ${part} for ${formatPhone(session.caller)}.`);
  else showError("The browser blocked the copy.");
}

/** @param {SessionView} session */
export function showCopyDialog(session) {
  const choices = Object.keys(PARTS).map((part) =>
    button(`Copy ${part}`, () => {
      copyToClipboard(session, part);
      dialog.close();
    }),
  );
  const dialog = showInfoDialog(`Copy from ${formatPhone(session.caller)}`, h("div", { class: "buttons" }, ...choices));
}
