// The location pane: the recorded location, and the places found in the caller's texts.

/** @import {Suggestion, Whereabouts as Location} from "../lib/api-types.js" */
import { button, byId, chip, h, syncList, syncOne } from "../lib/dom.js";
import { matchChip, proposeLocation } from "./location-form.js";
import { placeFields, placeLabel, unusedSuggestions } from "./logic/places.js";
import { isMine } from "./logic/sessions.js";
import { onChange, selectedSession, user, withSelected } from "./state.js";

/** @param {string[]} warnings */
const drawWarnings = (warnings) => warnings.length > 0 && h("p", { class: "caution" }, warnings.join(" "));

/** @param {Location} location */
function drawLocation({ text, confirmed, disputed, lat, jurisdiction, warnings, suggestions }) {
  if (!text) return [suggestions.length === 0 && h("p", { class: "muted" }, "Not known yet.")];
  return [
    h(
      "p",
      { class: "line" },
      h("bdi", { class: "place" }, text),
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

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  const { location } = session;
  const suggestions = unusedSuggestions(location).map((place, index) => ({
    ...place,
    number: index + 1,
    mine: isMine(session, user),
  }));
  syncOne(byId("location"), location, drawLocation);
  syncList(byId("suggestions"), suggestions, (place) => `${session.id}.${place.number}`, drawSuggestion);
});
