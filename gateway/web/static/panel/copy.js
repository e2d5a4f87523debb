// Copying, for a CAD that has no link to the gateway.

/** @import {SessionView} from "../lib/api-types.js" */
import { tell } from "../lib/dialog.js";
import { button, h } from "../lib/dom.js";
import { phone, time } from "../lib/format.js";
import { complain, inform } from "./status.js";

/** @type {Record<string, (session: SessionView) => ?string>} */
const PARTS = {
  number: (session) => phone(session.caller),
  address: ({ location }) => location.text && location.text + (location.confirmed ? "" : " (NOT VERIFIED)"),
  transcript: (session) =>
    session.messages
      .filter((message) => !message.held)
      .map(
        ({ at, by, text, translation }) =>
          `${time(at)} ${by}: ${text}${translation ? ` [${translation.english}]` : ""}`,
      )
      .join("\n"),
};

/**
 * @param {SessionView} session
 * @param {string} part
 */
export function copy(session, part) {
  const text = PARTS[part](session);
  if (!text) return complain(`There is no ${part} to copy yet.`);
  // navigator.clipboard needs https, which a closed network may not have.
  const supply = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", supply);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", supply);
  if (copied) inform(`Copied the ${part} for ${phone(session.caller)}.`);
  else complain("The browser would not copy.");
}

/** @param {SessionView} session */
export function offerCopies(session) {
  const choices = Object.keys(PARTS).map((part) =>
    button(`The ${part}`, () => {
      copy(session, part);
      dialog.close();
    }),
  );
  const dialog = tell(`Copy from ${phone(session.caller)}`, h("div", { class: "buttons" }, ...choices));
}
