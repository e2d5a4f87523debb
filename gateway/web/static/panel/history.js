// Dialogs that list a number's earlier sessions and, for supervisors and detectives, a session's attachments.

/** @import {SessionSummary, SessionView} from "../lib/api-types.js" */
import { apiGet } from "../lib/api.js";
import { showFormDialog, showInfoDialog } from "../lib/dialog.js";
import { button, h } from "../lib/dom.js";
import { formatCount, formatDateTime, formatPhone } from "../lib/format.js";
import { sendCommand } from "./commands.js";
import { agencyName, redraw, selectSession, user } from "./state.js";
import { showError } from "./status-bar.js";

const MOST_LISTED = 20;

/** @type {Map<string, SessionSummary[]>} */
const earlierBySession = new Map();

/** @param {SessionSummary} session */
function outcomeOf({ incidents, state, agency }) {
  const entered = incidents.map(
    ({ type_code, definition, cancelled }) => `${type_code} ${definition}${cancelled ? " (canceled)" : ""}`,
  );
  const elsewhere = agency !== user.agency && `went to ${agencyName(agency)}`;
  return [...entered, elsewhere, state !== "ended" && "still open"].filter(Boolean).join(", ") || "no incident";
}

/** @param {SessionSummary} session */
const describe = (session) =>
  [formatDateTime(session.opened_at), session.location.text, outcomeOf(session)].filter(Boolean).join(" · ");

/** @param {SessionView} session */
const fetchSessions = async ({ caller }) =>
  (await apiGet("/sessions", { query: { caller, limit: String(MOST_LISTED) } })).sessions;

/**
 * How often the number has texted before, and how those sessions ended. It redraws once they are fetched.
 * @param {SessionView} session
 */
export function earlierSessions(session) {
  if (!session.previous_session) return null;
  if (!earlierBySession.has(session.id)) {
    earlierBySession.set(session.id, []);
    const remember = (/** @type {SessionSummary[]} */ all) => earlierBySession.set(session.id, all) && redraw();
    fetchSessions(session).then(remember, () => {});
  }
  const all = earlierBySession.get(session.id) ?? [];
  // The list leaves out the sessions of other agencies.
  const earlier = all.filter((each) => each.id < session.id);
  const count = earlier.length ? formatCount(earlier.length, "earlier session") : "Texted before";
  return {
    count: all.length < MOST_LISTED ? count : `At least ${count}`,
    outcomes: earlier.map((each) => `${formatDateTime(each.opened_at).slice(0, -3)}: ${outcomeOf(each)}`).join("; "),
  };
}

/** @param {SessionView} session */
export async function showEarlierSessions(session) {
  const found = await fetchSessions(session).catch((error) => showError(error.message));
  if (!found) return;
  /** @param {SessionSummary} each */
  function row(each) {
    const open = () => {
      dialog.close();
      selectSession(each.id);
    };
    return h("li", {}, button(describe(each), open));
  }
  const others = found.filter((each) => each.id !== session.id);
  const dialog = showInfoDialog(
    `Other sessions from ${formatPhone(session.caller)}`,
    h("ul", { class: "rows" }, ...others.map(row)),
  );
}

/** @param {SessionView} session */
export async function showAttachments(session) {
  const found = await apiGet("/sessions/{id}/attachments", { id: session.id }).catch((error) =>
    showError(error.message),
  );
  if (!found) return;
  // URLs are shown as plain text, so that a click cannot download an untrusted file.
  const rows = found.attachments.map((each) =>
    h("li", {}, `${each.content_type ?? "unknown type"}: `, h("code", {}, each.url ?? "no link")),
  );
  async function request() {
    dialog.close();
    const values = await showFormDialog({
      title: "Record a request for a copy",
      fields: [{ name: "notes", label: "Provider and the person who took the request" }],
      confirm: "Record",
    });
    if (values) await sendCommand(session, { type: "request_media_copy", ...values });
  }
  const dialog = showInfoDialog(
    `Attachments from ${formatPhone(session.caller)}`,
    h(
      "p",
      {},
      "The gateway does not download attachments. Call the provider to request a copy, then record the request here.",
    ),
    h("ul", { class: "rows" }, ...rows),
    button("Record a request for a copy", request),
  );
}
