// The incident board, for a radio dispatcher or a wall screen.

/** @import {BoardEntry} from "./lib/api-types.js" */
import { apiGet, apiPost, newId } from "./lib/api.js";
import { confirmManualEntry, drawCadStatus } from "./lib/cad.js";
import { showInfoDialog } from "./lib/dialog.js";
import { button, byId, chip, classes, h, syncList } from "./lib/dom.js";
import { formatDateTime, formatPhone, priorityName } from "./lib/format.js";
import { requireSignIn, showSignIn } from "./lib/signin.js";
import { canDispatch } from "./panel/logic/sessions.js";

const REFRESH_MS = 2000;
const { user, profile } = await requireSignIn();

/** @param {BoardEntry} incident */
async function enterByHand(incident) {
  const command = await confirmManualEntry(incident);
  if (!command) return;
  await apiPost("/sessions/{id}/commands", { id: newId(), ...command }, { id: incident.session }).catch((error) =>
    showInfoDialog("Could not mark the incident as entered", h("p", {}, error.message)),
  );
}

/** @param {BoardEntry[]} incidents */
function drawWaiting(incidents) {
  const waiting = incidents.filter((incident) => !incident.number && incident.trouble);
  byId("waiting").hidden = waiting.length === 0;
  byId("waiting").textContent = `${waiting.length} waiting for CAD. ${waiting[0]?.trouble}.`;
}

/** @param {BoardEntry} incident */
const drawRow = (incident) =>
  h(
    "tr",
    { class: classes(incident.cancelled && "cancelled") },
    h(
      "td",
      {},
      ...drawCadStatus(incident),
      incident.cancelled && chip("Canceled"),
      !incident.number && canDispatch(user) && button("Entered by hand", () => enterByHand(incident)),
    ),
    h("td", {}, chip(priorityName(incident.priority, profile), incident.priority === null ? "warn" : "")),
    h("td", {}, h("b", {}, incident.type_code)),
    h("td", {}, incident.how_received),
    h(
      "td",
      {},
      h("bdi", {}, incident.location.text ?? "Not known"),
      " ",
      !incident.location.confirmed && chip("Not verified", "warn"),
    ),
    h(
      "td",
      { class: "nowrap" },
      formatPhone(incident.caller),
      incident.linked_calls.length > 0 && ` and ${incident.linked_calls.length} more`,
    ),
    h("td", { class: "nowrap" }, formatDateTime(incident.opened_at), h("br"), incident.opened_by),
    h("td", { class: "text" }, incident.text),
  );

async function refresh() {
  const problem = byId("problem");
  try {
    const { incidents } = await apiGet("/incidents");
    syncList(byId("rows"), incidents, (incident) => incident.id, drawRow);
    drawWaiting(incidents);
    byId("none").hidden = incidents.length > 0;
    problem.hidden = true;
  } catch (error) {
    const { status, message } = /** @type {import("./lib/api.js").ApiError} */ (error);
    if (status === 401) showSignIn();
    problem.textContent = `This board is not up to date. ${message}`;
    problem.hidden = false;
  }
  setTimeout(refresh, REFRESH_MS);
}

byId("user").textContent = user.name;
byId("agency").textContent = profile.agencies[user.agency]?.name ?? user.agency;
refresh();
