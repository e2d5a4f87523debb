// The incident board, for a radio dispatcher or a wall screen.

/** @import {IncidentReport} from "./lib/types.js" */
import { api } from "./lib/api.js";
import { byId, chip, classes, h, sync } from "./lib/dom.js";
import { dayAndTime, phone, priorityName } from "./lib/format.js";
import { showSignIn, signedIn } from "./lib/signin.js";

const REFRESH_MS = 2000;
const { user, profile } = await signedIn();

/** @param {IncidentReport} incident */
const drawRow = (incident) =>
  h(
    "tr",
    { class: classes(incident.cancelled && "cancelled") },
    h(
      "td",
      {},
      incident.number ? h("b", {}, incident.number) : chip("Queued for CAD", "warn"),
      incident.cancelled && chip("Cancelled"),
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
      phone(incident.caller),
      incident.linked_calls.length > 0 && ` and ${incident.linked_calls.length} more`,
    ),
    h("td", { class: "nowrap" }, dayAndTime(incident.opened_at), h("br"), incident.opened_by),
    h("td", { class: "text" }, incident.text),
  );

async function refresh() {
  const problem = byId("problem");
  try {
    const { incidents } = await api("/incidents");
    sync(byId("rows"), /** @type {IncidentReport[]} */ (incidents), (incident) => incident.id, drawRow);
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

byId("agency").textContent = profile.agencies[user.agency]?.name ?? user.agency;
refresh();
