// What is known of the location: the dispatcher's, the places in the caller's texts, and the phone's own.

/** @import {CarrierLocation, Suggestion, Whereabouts as Location} from "../lib/api-types.js" */
import { button, byId, chip, h, show, sync } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { run } from "./commands.js";
import { matchChip, propose } from "./location-form.js";
import { fieldsOf, labelOf, otherPlaces } from "./places.js";
import { isMine, isOurs, worksTheDesk } from "./sessions.js";
import { onChange, onSelected, profile, selected, user } from "./state.js";

/** @param {string[]} warnings */
const drawWarnings = (warnings) => warnings.length > 0 && h("p", { class: "caution" }, warnings.join(" "));

/** @param {Location} location */
function drawLocation({ text, confirmed, lat, jurisdiction, warnings, suggestions }) {
  if (!text) return [suggestions.length === 0 && h("p", { class: "muted" }, "Not known yet.")];
  return [
    h("p", { class: "place" }, h("bdi", {}, text)),
    h(
      "p",
      { class: "line" },
      confirmed ? chip("Verified", "good") : chip("Not verified", "warn"),
      chip(jurisdiction ?? "Jurisdiction not known", jurisdiction ? "" : "warn"),
      lat === null && chip("No pin"),
    ),
    drawWarnings(warnings),
  ];
}

/** @param {Suggestion & {number: number, mine: boolean}} place */
function drawSuggestion(place) {
  const use = onSelected((session) => propose(session, fieldsOf(place)));
  return h(
    "li",
    {},
    h(
      "p",
      { class: "line" },
      h("span", { class: "pin-number" }, String(place.number)),
      place.address && button(labelOf(place), use, { class: "link", disabled: !place.mine }),
      matchChip(place),
      place.jurisdiction && chip(place.jurisdiction),
    ),
    drawWarnings(place.warnings),
  );
}

/** @param {CarrierLocation} location */
function describe({ lat, lon, radius_m, civic }) {
  const within = radius_m === null ? "uncertainty not given" : `within ${Math.round(radius_m)} m`;
  return [lat !== null && `${lat.toFixed(5)}, ${lon?.toFixed(5)}, ${within}`, civic].filter(Boolean).join("; ");
}

/** @param {Pick<Location, "carrier" | "lookup"> & {canRebid: boolean}} phone */
function drawPhone({ carrier, lookup, canRebid }) {
  const rebid = onSelected((session) => run(session, { type: "rebid" }));
  const about = { class: "muted", title: "Where the phone seems to be. It verifies nothing." };
  return [
    carrier && h("p", about, `Phone, by the carrier: ${describe(carrier)}`),
    h(
      "p",
      about,
      lookup.location && `Phone at ${time(lookup.at ?? "")}: ${describe(lookup.location)} `,
      lookup.trouble && `${lookup.trouble}. `,
      canRebid && button(lookup.pending ? "Asking…" : "Rebid", rebid, { class: "link", "data-name": "rebid" }),
    ),
  ];
}

onChange(() => {
  const session = selected();
  if (!session) return;
  const { location } = session;
  const suggestions = otherPlaces(location).map((place, index) => ({
    ...place,
    number: index + 1,
    mine: isMine(session, user),
  }));
  const canRebid = profile.services.location && isOurs(session, user) && worksTheDesk(user);
  show(byId("location"), location, drawLocation);
  sync(byId("suggestions"), suggestions, (place) => `${session.id}.${place.number}`, drawSuggestion);
  show(byId("phone-location"), { carrier: location.carrier, lookup: location.lookup, canRebid }, drawPhone);
});
