// The session's incidents, and the form that opens, links and amends them.

/** @import {IncidentView, SessionView, TypeCode} from "../lib/api-types.js" */
import { apiGet } from "../lib/api.js";
import { askAboutEntry, drawStanding } from "../lib/cad.js";
import { combobox } from "../lib/combobox.js";
import { ask } from "../lib/dialog.js";
import { button, byId, chip, classes, h, sync } from "../lib/dom.js";
import { priorityName, time } from "../lib/format.js";
import { explainCode, findCodes, suggestedCodes } from "./codes.js";
import { run } from "./commands.js";
import { setDraft } from "./drafts.js";
import { isMine, worksTheDesk } from "./sessions.js";
import { agencyName, onChange, onSelected, profile, selected, user } from "./state.js";

const form = byId("incident-form", HTMLFormElement);
const code = byId("type-code", HTMLInputElement);
const priority = byId("priority", HTMLSelectElement);
const notes = byId("incident-notes", HTMLInputElement);

/** @type {[string, string][]} */
const priorities = profile.incidents.priorities.map(({ value }) => [String(value), priorityName(value, profile)]);

/** @param {SessionView} session */
async function open(session) {
  const fields = {
    type_code: code.value,
    priority: priority.value ? Number(priority.value) : null,
    notes: notes.value,
  };
  if (!(await run(session, { type: "open_incident", ...fields }))) return;
  for (const name of ["type_code", "priority", "incident_notes"]) setDraft(session.id, name, "");
  explain();
  byId("message").focus();
}

/** @param {SessionView} session */
async function link(session) {
  const board = await apiGet("/incidents").catch(() => ({ incidents: [] }));
  const others = board.incidents.filter(
    (each) => !each.cancelled && !session.incidents.some(({ id }) => id === each.id),
  );
  /** @type {[string, string][]} */
  const choices = others
    .toSorted((a, b) => Date.parse(b.opened_at) - Date.parse(a.opened_at))
    .map((each) => [
      each.id,
      `${time(each.opened_at)} ${each.number ?? "queued"} ${each.type_code} ${each.location.text ?? ""}`,
    ]);
  const given = await ask({
    title: "Link to an existing incident",
    fields: [
      { name: "known", label: "From the board", choices: [["", "Not on the board"], ...choices], optional: true },
      { name: "number", label: "Or its CAD number", optional: true },
      { name: "type_code", label: "and its type code", optional: true },
    ],
    confirm: "Link",
  });
  const incident = given?.known || given?.number.trim();
  if (given && incident) await run(session, { type: "link_incident", incident, type_code: given.type_code || null });
}

/**
 * @param {SessionView} session
 * @param {IncidentView} incident
 */
async function amend(session, incident) {
  const recode = [
    { name: "type_code", label: "Type code", value: incident.type_code },
    {
      name: "priority",
      label: "Priority",
      choices: [/** @type {[string, string]} */ (["", "As it is, or the new code's"]), ...priorities],
      optional: true,
    },
  ];
  const given = await ask({
    title: `Update ${incident.number ?? incident.type_code}`,
    fields: [{ name: "notes", label: "Add to the incident text", optional: true }, ...(incident.linked ? [] : recode)],
    confirm: "Update",
  });
  if (!given) return;
  await run(session, {
    type: "update_incident",
    incident: incident.id,
    ...given,
    priority: given.priority ? Number(given.priority) : null,
  });
}

/**
 * @param {SessionView} session
 * @param {IncidentView} incident
 */
async function cancel(session, incident) {
  const given = await ask({
    title: `Cancel ${incident.number ?? incident.type_code}`,
    fields: [{ name: "notes", label: "Why" }],
    confirm: "Cancel the incident",
  });
  if (given) await run(session, { type: "cancel_incident", incident: incident.id, ...given });
}

/**
 * @param {SessionView} session
 * @param {IncidentView} incident
 */
async function enterByHand(session, incident) {
  const command = await askAboutEntry(incident);
  if (command) await run(session, command);
}

/** @param {IncidentView & {editable: boolean, enterable: boolean}} incident */
const drawIncident = (incident) =>
  h(
    "li",
    { class: classes("incident", incident.cancelled && "cancelled") },
    h(
      "p",
      { class: "line" },
      ...drawStanding(incident),
      chip(priorityName(incident.priority, profile)),
      chip(`How received ${incident.how_received}`),
      incident.linked && chip("Linked"),
      incident.cancelled && chip("Cancelled", "warn"),
    ),
    h(
      "p",
      {},
      h("b", {}, incident.type_code),
      ` ${incident.definition}`,
      incident.agency !== user.agency && ` (${agencyName(incident.agency)})`,
    ),
    incident.trouble && h("p", { class: "problem" }, `${incident.trouble}${incident.by_hand ? "" : "; retrying"}.`),
    incident.enterable &&
      h(
        "div",
        { class: "buttons" },
        button(
          "Entered by hand",
          onSelected((session) => enterByHand(session, incident)),
        ),
      ),
    incident.editable &&
      h(
        "div",
        { class: "buttons" },
        button(
          "Update",
          onSelected((session) => amend(session, incident)),
        ),
        !incident.linked &&
          button(
            "Cancel incident",
            onSelected((session) => cancel(session, incident)),
          ),
      ),
  );

/** @param {TypeCode} typeCode */
function drawSuggestion(typeCode) {
  const use = onSelected((session) => {
    setDraft(session.id, "type_code", typeCode.code);
    code.focus();
    explain();
  });
  return button(typeCode.code, use, {
    title: typeCode.definition,
    "aria-label": `${typeCode.code} ${typeCode.definition}`,
  });
}

function explain() {
  const known = profile.type_codes.find((each) => each.code === code.value.trim().toUpperCase());
  byId("code-help").textContent = known ? `${known.definition}. ${explainCode(known, profile)}` : "";
  priority.options[0].textContent = known ? priorityName(known.priority, profile) : "Priority";
}

priority.append(...priorities.map(([value, label]) => h("option", { value }, label)));
combobox(code, byId("type-codes"), {
  search: (words) => findCodes(words, profile, suggestedCodes(selected()?.cues ?? [], profile)),
  draw: (match) => [
    match.fallback && h("span", { class: "problem" }, "No such code. Use this one, with the nature in words:"),
    h(
      "span",
      {},
      h("b", {}, match.code),
      ` ${match.definition}`,
      match.priority !== null && ` · ${priorityName(match.priority, profile)}`,
    ),
    h("span", { class: "muted" }, explainCode(match, profile)),
  ],
  pick(match) {
    const id = selected()?.id ?? "";
    if (match.fallback && !notes.value) setDraft(id, "incident_notes", code.value);
    setDraft(id, "type_code", match.code);
    explain();
  },
});
code.addEventListener("input", explain);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  onSelected(open)();
});
byId("link-incident").addEventListener("click", onSelected(link));

onChange(() => {
  const session = selected();
  if (!session) return;
  const sentOn = worksTheDesk(user) && session.agency !== user.agency && session.state !== "ended";
  const incidents = session.incidents.map((each) => ({
    ...each,
    editable: (isMine(session, user) || sentOn) && each.agency === user.agency && !each.cancelled,
    enterable: worksTheDesk(user) && each.agency === user.agency && !(each.number || each.linked) && !!each.trouble,
  }));
  sync(byId("incidents"), incidents, (incident) => `${session.id}.${incident.id}`, drawIncident);
  const owed = session.prompts.some(
    (prompt) => prompt.who === "anyone" && prompt.actions.some(({ form }) => form === "incident"),
  );
  const suggested = session.incidents.length ? [] : suggestedCodes(session.cues, profile);
  sync(byId("suggested-codes"), suggested, (each) => each.code, drawSuggestion);
  form.hidden = !(isMine(session, user) || (owed && worksTheDesk(user)));
  explain();
});
