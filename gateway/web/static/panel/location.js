// The location pane: the recorded location, places found in the caller's texts, and the phone's position.

/** @import {CarrierLocation, Suggestion, Whereabouts as Location} from "../lib/api-types.js" */
import { button, byId, chip, h, syncList, syncOne } from "../lib/dom.js";
import { formatTime } from "../lib/format.js";
import { sendCommand } from "./commands.js";
import { matchChip, proposeLocation } from "./location-form.js";
import { placeFields, placeLabel, unusedSuggestions } from "./logic/places.js";
import { canDispatch, isMine, isOpenAtMyAgency } from "./logic/sessions.js";
import { onChange, profile, selectedSession, user, withSelected } from "./state.js";

/** @param {string[]} warnings */
const drawWarnings = (warnings) => warnings.length > 0 && h("p", { class: "caution" }, warnings.join(" "));

/** @param {Location} location */
function drawLocation({ text, confirmed, disputed, lat, jurisdiction, warnings, suggestions }) {
  if (!text) return [suggestions.length === 0 && h("p", { class: "muted" }, "Not known yet.")];
  return [
    h("p", { class: "place" }, h("bdi", {}, text)),
    h(
      "p",
      { class: "line" },
      disputed ? chip("Disputed", "bad") : confirmed ? chip("Verified", "good") : chip("Not verified", "warn"),
      chip(jurisdiction ?? "Jurisdiction not known", jurisdiction ? "" : "warn"),
      lat === null && chip("No pin"),
    ),
    drawWarnings(warnings),
  ];
}

/** @param {Suggestion & {number: number, mine: boolean}} place */
function drawSuggestion(place) {
  const use = withSelected((session) => proposeLocation(session, placeFields(place)));
  return h(
    "li",
    {},
    h(
      "p",
      { class: "line" },
      h("span", { class: "pin-number" }, String(place.number)),
      place.address && button(placeLabel(place), use, { class: "link", disabled: !place.mine }),
      matchChip(place),
      place.jurisdiction && chip(place.jurisdiction),
    ),
    drawWarnings(place.warnings),
  );
}

/** @param {CarrierLocation} location */
function describe({ lat, lon, radius_m, civic }) {
  const within = radius_m === null ? "accuracy unknown" : `within ${Math.round(radius_m)} m`;
  return [lat !== null && `${lat.toFixed(5)}, ${lon?.toFixed(5)}, ${within}`, civic].filter(Boolean).join("; ");
}

/** @param {Pick<Location, "carrier" | "lookup"> & {canRebid: boolean}} phone */
function drawPhone({ carrier, lookup, canRebid }) {
  const rebid = withSelected((session) => sendCommand(session, { type: "rebid" }));
  const attributes = { class: "muted", title: "The phone's estimated position. It does not verify the location." };
  return [
    carrier && h("p", attributes, `Phone location from the carrier: ${describe(carrier)}`),
    h(
      "p",
      attributes,
      lookup.location && `Phone location at ${formatTime(lookup.at ?? "")}: ${describe(lookup.location)} `,
      lookup.trouble && `${lookup.trouble}. `,
      canRebid && button(lookup.pending ? "Requesting…" : "Rebid", rebid, { class: "link", "data-name": "rebid" }),
    ),
  ];
}

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  const { location } = session;
  const suggestions = unusedSuggestions(location).map((place, index) => ({
    ...place,
    number: index + 1,
    mine: isMine(session, user),
  }));
  const hasSource = profile.services.location || Boolean(session.link?.can_rebid);
  const canRebid = hasSource && isOpenAtMyAgency(session, user) && canDispatch(user);
  syncOne(byId("location"), location, drawLocation);
  syncList(byId("suggestions"), suggestions, (place) => `${session.id}.${place.number}`, drawSuggestion);
  syncOne(byId("phone-location"), { carrier: location.carrier, lookup: location.lookup, canRebid }, drawPhone);
});
