// Dialogs that list a number's earlier sessions and, for supervisors and detectives, a session's attachments.

/** @import {SessionSummary, SessionView} from "../lib/api-types.js" */
import { apiGet } from "../lib/api.js";
import { showFormDialog, showInfoDialog } from "../lib/dialog.js";
import { button, h } from "../lib/dom.js";
import { formatDateTime, formatPhone } from "../lib/format.js";
import { sendCommand } from "./commands.js";
import { redraw, selectSession } from "./state.js";
import { showError } from "./status-bar.js";

/** @type {Map<string, string>} */
const summaries = new Map();

/** @param {SessionSummary} session */
function describe({ opened_at, location, incidents, state }) {
  const entered = incidents.map((incident) => `${incident.type_code} ${incident.number ?? "queued"}`);
  return [formatDateTime(opened_at), location.text, ...entered, state].filter(Boolean).join(" · ");
}

/**
 * A line about the number's previous session: empty until it has been fetched, and null if there was none.
 * @param {SessionView} session
 */
export function previousSessionSummary({ previous_session: id }) {
  if (id && !summaries.has(id)) {
    summaries.set(id, "");
    // Errors are ignored, because the session may belong to another agency.
    apiGet("/sessions/{id}", { id }).then(
      (previous) => summaries.set(id, describe(previous)) && redraw(),
      () => {},
    );
  }
  return id && (summaries.get(id) ?? "");
}

/** @param {SessionView} session */
export async function showEarlierSessions(session) {
  const query = { caller: session.caller, limit: "20" };
  const found = await apiGet("/sessions", { query }).catch((error) => showError(error.message));
  if (!found) return;
  /** @param {SessionSummary} each */
  function row(each) {
    const open = () => {
      dialog.close();
      selectSession(each.id);
    };
    return h("li", {}, button(describe(each), open));
  }
  const others = found.sessions.filter((each) => each.id !== session.id);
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
