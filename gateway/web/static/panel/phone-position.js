// Where the phone seems to be, as the nearest address. It never verifies the location.

/** @import {CarrierLocation, NearestAddress, SessionView} from "../lib/api-types.js" */
import { apiGet } from "../lib/api.js";
import { confirmDeliberately } from "../lib/dialog.js";
import { button, byId, h, syncOne } from "../lib/dom.js";
import { formatTime } from "../lib/format.js";
import { sendCommand } from "./commands.js";
import { describePosition } from "./logic/places.js";
import { canDispatch, isMine, isOpenAtMyAgency } from "./logic/sessions.js";
import { onChange, profile, redraw, selectedSession, user, withSelected } from "./state.js";

const GPS_FAILURES = {
  denied: "The phone refused to share its location. Ask where they are.",
  no_fix: "The phone is not giving a position. Ask where they are.",
};

/** @type {Map<string, ?NearestAddress>} */
const nearestByPoint = new Map();

/**
 * Null until it has been fetched, and if the map has nothing close.
 * @param {CarrierLocation} position
 */
function nearestTo({ lat, lon }) {
  const key = `${lat},${lon}`;
  if (lat !== null && !nearestByPoint.has(key)) {
    nearestByPoint.set(key, null);
    apiGet("/map/nearest", { query: { lat: String(lat), lon: String(lon) } }).then(
      ({ nearest }) => nearestByPoint.set(key, nearest) && redraw(),
      () => {},
    );
  }
  return nearestByPoint.get(key) ?? null;
}

/**
 * @param {string} source
 * @param {?CarrierLocation} position
 */
const lineOf = (source, position) =>
  position && {
    text: `${source}: ${describePosition(position, nearestTo(position))}`,
    coordinates: position.lat === null ? "" : `${position.lat.toFixed(5)}, ${position.lon?.toFixed(5)}`,
  };

/** @param {SessionView} session */
function phoneOf(session) {
  const { carrier, lookup, gps, gps_trouble: failed } = session.location;
  const hasSource = profile.services.location || Boolean(session.link?.can_rebid);
  return {
    lines: [
      gps && lineOf(`GPS at ${formatTime(gps.at)}`, gps.position),
      lineOf("Phone", carrier),
      lineOf(`Phone at ${lookup.at && formatTime(lookup.at)}`, lookup.location),
    ],
    canSendLink: profile.services.location_link && isMine(session, user),
    gpsTrouble: failed && `GPS link at ${formatTime(failed.at)}: ${GPS_FAILURES[failed.cause]}`,
    trouble: lookup.trouble,
    pending: lookup.pending,
    canRebid: hasSource && isOpenAtMyAgency(session, user) && canDispatch(user),
  };
}

/** @param {SessionView} session */
async function sendLocationLink(session) {
  const warning = session.no_text
    ? "The caller asked for no reply."
    : "The caller may be hiding. A text may make their phone buzz, and the page lights its screen.";
  const asked = { title: "Send the GPS link", warning, confirm: "Send the GPS link" };
  if (!session.silent || (await confirmDeliberately(asked))) await sendCommand(session, { type: "send_location_link" });
}

/** @param {ReturnType<typeof phoneOf>} phone */
function drawPhone({ lines, gpsTrouble, trouble, pending, canRebid, canSendLink }) {
  const rebid = withSelected((session) => sendCommand(session, { type: "rebid" }));
  const drawn = lines.flatMap((line) =>
    line ? [h("p", {}, line.text, " ", h("small", { class: "muted" }, line.coordinates))] : [],
  );
  if (gpsTrouble) drawn.unshift(h("p", {}, h("strong", {}, gpsTrouble)));
  return [
    h("div", { class: "spacer" }, ...drawn, trouble && h("p", { class: "muted" }, `${trouble}.`)),
    canSendLink && button("Send GPS link", withSelected(sendLocationLink), { class: "link", "data-name": "gps-link" }),
    canRebid && button(pending ? "Requesting…" : "Rebid", rebid, { class: "link", "data-name": "rebid" }),
  ];
}

onChange(() => {
  const session = selectedSession();
  if (session) syncOne(byId("phone-location"), phoneOf(session), drawPhone);
});
