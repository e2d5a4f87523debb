// The dialog that chooses an existing incident to link to.

import { apiGet } from "../lib/api.js";
import { showFormDialog } from "../lib/dialog.js";
import { formatTime } from "../lib/format.js";

/**
 * @param {{id: string}[]} own the incidents not to offer
 * @returns {Promise<?{type: "link_incident", incident: string, type_code: ?string}>}
 */
export async function chooseIncident(own) {
  const board = await apiGet("/incidents").catch(() => ({ incidents: [] }));
  /** @type {[string, string][]} */
  const choices = board.incidents
    .filter((each) => !each.cancelled && !own.some(({ id }) => id === each.id))
    .sort((a, b) => Date.parse(b.opened_at) - Date.parse(a.opened_at))
    .map((each) => [
      each.id,
      `${formatTime(each.opened_at)} ${each.number ?? "queued"} ${each.type_code} ${each.location.text ?? ""}`,
    ]);
  const values = await showFormDialog({
    title: "Link to an existing incident",
    fields: [
      { name: "known", label: "From the board", choices: [["", "Not on the board"], ...choices], optional: true },
      { name: "number", label: "Or enter its CAD number", optional: true },
      { name: "type_code", label: "Type code for that CAD number", optional: true },
    ],
    confirm: "Link",
  });
  const incident = values?.known || values?.number.trim();
  return values && incident ? { type: "link_incident", incident, type_code: values.type_code || null } : null;
}
