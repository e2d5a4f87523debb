// Offers to link a session to an active incident that is close to it.

/** @import {NearbyIncident, SessionView} from "../lib/api-types.js" */
import { button, byId, h, syncList } from "../lib/dom.js";
import { formatDistance, formatTime } from "../lib/format.js";
import { sendCommand } from "./commands.js";
import { offerFor } from "./logic/groups.js";
import { canDispatch, isMine } from "./logic/sessions.js";
import { currentLists, onChange, selectedSession, selectSession, state, user } from "./state.js";
import { showNotice } from "./status-bar.js";

/** @param {NearbyIncident} incident */
export const describeIncident = ({ type_code, definition, place }) =>
  `${type_code} ${definition}${place ? ` at ${place}` : ""}`;

/** @param {SessionView} session */
function offerTo(session) {
  const canLink = isMine(session, user) || (session.state === "waiting" && canDispatch(user));
  return canLink && !session.incidents.length ? offerFor(state.queue, session.id) : undefined;
}

/** With no offer on the screen, this only shows the first ringing session that has one, so that it is read first. */
export async function linkToNearby() {
  const session = selectedSession();
  const incident = session && offerTo(session);
  if (!incident) {
    const next = currentLists().ringing.find(offerTo);
    return next ? selectSession(next.id) : showNotice("No session is waiting to be linked to a nearby incident.");
  }
  if (session.state === "waiting" && !(await sendCommand(session, { type: "accept" }))) return;
  await sendCommand(session, { type: "link_incident", incident: incident.id });
}

/** @param {NearbyIncident} incident */
const drawOffer = (incident) =>
  h(
    "p",
    { class: "offer" },
    h(
      "span",
      {},
      h("b", {}, "Same event? "),
      `${describeIncident(incident)}, ${formatTime(incident.opened_at)}`,
      incident.meters ? `, ${formatDistance(incident.meters)} away` : "",
    ),
    button("Link", linkToNearby, { "data-key": "Alt+K" }),
  );

onChange(() => {
  const session = selectedSession();
  const offer = session && offerTo(session);
  syncList(byId("nearby"), offer ? [offer] : [], (incident) => incident.id, drawOffer);
});
