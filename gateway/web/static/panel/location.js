// The location: what the carrier says, what the caller says, and verifying it.

/** @import {Location, Session} from "../lib/types.js" */
import { byId, chip, h, show } from "../lib/dom.js";
import { run } from "./commands.js";
import { setDraft } from "./drafts.js";
import { isMine } from "./sessions.js";
import { onChange, profile, selected, user } from "./state.js";

const form = byId("location-form", HTMLFormElement);
const place = byId("place", HTMLInputElement);
const jurisdiction = byId("jurisdiction", HTMLSelectElement);

/**
 * @param {Session} session
 * @param {boolean} readBack
 */
async function submit(session, readBack) {
  // An empty box means the location as it stands, so that confirming it needs no retyping.
  const { text, lat, lon, jurisdiction: area } = session.location;
  const standing = place.value.trim() ? { text: place.value } : { text, lat, lon, jurisdiction: area };
  if (!standing.text) return place.focus();
  const fields = { ...standing, ...(jurisdiction.value && { jurisdiction: jurisdiction.value }) };
  const command = readBack ? { type: "set_location", read_back: true } : { type: "confirm_location" };
  if (await run(session, { ...command, ...fields })) {
    setDraft(session.id, "place", "");
    setDraft(session.id, "jurisdiction", "");
  }
}

/** @param {Location} location */
function draw({ text, confirmed, jurisdiction, carrier }) {
  const within = carrier?.radius_m == null ? "uncertainty not given" : `within ${Math.round(carrier.radius_m)} m`;
  return [
    text
      ? h(
          "p",
          { class: "place" },
          h("bdi", {}, text),
          " ",
          confirmed ? chip("Verified", "good") : chip("Not verified", "warn"),
        )
      : h("p", { class: "muted" }, "Not known yet."),
    jurisdiction && h("p", { class: "muted" }, jurisdiction),
    carrier &&
      h(
        "p",
        { class: "muted" },
        `Carrier: ${carrier.lat.toFixed(5)}, ${carrier.lon.toFixed(5)}, ${within}. It verifies nothing.`,
      ),
  ];
}

const areas = Object.values(profile.agencies).flatMap((agency) => agency.jurisdictions);
jurisdiction.append(...[...areas, "Somewhere else"].map((name) => h("option", {}, name)));

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const session = selected();
  if (session) submit(session, event.submitter?.id === "read-back" && !session.location.confirmed);
});

onChange(() => {
  const session = selected();
  if (!session) return;
  show(byId("location"), session.location, draw);
  form.hidden = !isMine(session, user);
  byId("read-back").hidden = session.location.confirmed;
  byId("confirm-location").textContent = session.location.confirmed ? "Correct" : "Confirm";
});
