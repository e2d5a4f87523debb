// What the provider sent with a call over SIP: the subscriber, the carrier and the tracking ids.

/** @import {LinkView, SessionView} from "../lib/api-types.js" */
import { showInfoDialog } from "../lib/dialog.js";
import { chip, h } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";

/** @param {SessionView} session */
export function showCallDetails({ caller, link }) {
  const rows = [
    ...(link?.details ?? []),
    { label: "Call ID", value: link?.call_id },
    { label: "Incident ID", value: link?.incident_id },
  ].filter(({ value }) => value);
  showInfoDialog(
    `Call from ${formatPhone(caller)}`,
    h(
      "p",
      {},
      rows.length
        ? "The provider sent this. The person texting may not be the subscriber."
        : "The provider sent no details.",
    ),
    h(
      "ul",
      { class: "rows" },
      ...rows.map(({ label, value }) => h("li", {}, h("b", {}, `${label}: `), h("bdi", {}, value))),
    ),
  );
}

/**
 * @param {?LinkView} link
 * @param {string} state the session's state
 */
export function drawLinkBadges(link, state) {
  if (!link) return [];
  /** @param {string} label */
  const detail = (label) => link.details.find((each) => each.label === label)?.value;
  const known = [detail("Subscriber"), detail("Provider")].filter(Boolean).join(" · ");
  return [
    link.state !== "up" && state !== "ended" && chip("Replies can't reach the caller", "bad"),
    detail("Test call") && chip("Test call", "warn"),
    known && h("bdi", { class: "muted" }, known),
  ];
}
