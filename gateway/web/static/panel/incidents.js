// The session's incidents, and the form that opens, links and amends them.

/** @import {IncidentView, SessionView, TypeCode} from "../lib/api-types.js" */
import { confirmManualEntry, drawCadStatus } from "../lib/cad.js";
import { combobox } from "../lib/combobox.js";
import { showFormDialog } from "../lib/dialog.js";
import { button, byId, chip, classes, h, syncList } from "../lib/dom.js";
import { priorityName } from "../lib/format.js";
import { sendCommand } from "./commands.js";
import { prefill, setDraft } from "./drafts.js";
import { chooseIncident } from "./incident-link.js";
import { canDispatch, isMine } from "./logic/sessions.js";
import { explainCode, findCodes, suggestedCodes } from "./logic/type-codes.js";
import { agencyName, onChange, profile, selectedSession, user, withSelected } from "./state.js";

const MOST_SUGGESTIONS = 3;

const form = byId("incident-form", HTMLFormElement);
const code = byId("type-code", HTMLInputElement);
const priority = byId("priority", HTMLSelectElement);
const notes = byId("incident-notes", HTMLInputElement);

/** @type {[string, string][]} */
const priorities = profile.incidents.priorities.map(({ value }) => [String(value), priorityName(value, profile)]);

/**
 * A menu holds text, but the API takes a numbered priority only as a number.
 * @param {unknown} choice
 */
const chosenPriority = (choice) => profile.incidents.priorities.find(({ value }) => String(value) === choice)?.value;

/**
 * The priority that the next step offers with the code in the box, for a code that has none of its own.
 * @param {SessionView | undefined} session
 */
function offeredPriority(session) {
  const commands = session?.prompts.flatMap((prompt) => prompt.actions.map(({ command }) => command)) ?? [];
  const offered = commands.find((each) => each?.type_code === code.value.trim().toUpperCase())?.priority;
  return typeof offered === "number" || typeof offered === "string" ? offered : null;
}

/** @param {SessionView} session */
async function open(session) {
  const fields = {
    type_code: code.value,
    priority: chosenPriority(priority.value) ?? offeredPriority(session),
    notes: notes.value,
  };
  if (!(await sendCommand(session, { type: "open_incident", ...fields }))) return;
  for (const name of ["type_code", "priority", "incident_notes"]) setDraft(session.id, name, "");
  showCodeHelp();
  byId("message").focus();
}

/** @param {SessionView} session */
async function link(session) {
  const command = await chooseIncident(session.incidents);
  if (command) await sendCommand(session, command);
}

/**
 * @param {SessionView} session
 * @param {IncidentView} incident
 */
async function update(session, incident) {
  const recode = [
    { name: "type_code", label: "Type code", value: incident.type_code },
    {
      name: "priority",
      label: "Priority",
      choices: [/** @type {[string, string]} */ (["", "No change (a new code uses its own priority)"]), ...priorities],
      optional: true,
    },
  ];
  const values = await showFormDialog({
    title: `Update ${incident.number ?? incident.type_code}`,
    fields: [{ name: "notes", label: "Add to the incident text", optional: true }, ...(incident.linked ? [] : recode)],
    confirm: "Update",
  });
  if (!values) return;
  await sendCommand(session, {
    type: "update_incident",
    incident: incident.id,
    ...values,
    priority: chosenPriority(values.priority) ?? null,
  });
}

/**
 * @param {SessionView} session
 * @param {IncidentView} incident
 */
async function cancel(session, incident) {
  const values = await showFormDialog({
    title: `Cancel ${incident.number ?? incident.type_code}`,
    fields: [{ name: "notes", label: "Reason" }],
    confirm: "Cancel the incident",
  });
  if (values) await sendCommand(session, { type: "cancel_incident", incident: incident.id, ...values });
}

/**
 * @param {SessionView} session
 * @param {IncidentView} incident
 */
async function enterByHand(session, incident) {
  const command = await confirmManualEntry(incident);
  if (command) await sendCommand(session, command);
}

/** @param {IncidentView & {editable: boolean, enterable: boolean}} incident */
function drawIncident(incident) {
  /** @type {(label: string, act: (session: SessionView, incident: IncidentView) => unknown) => HTMLElement} */
  const action = (label, act) =>
    button(
      label,
      withSelected((session) => act(session, incident)),
    );
  return h(
    "li",
    { class: classes("incident", incident.cancelled && "cancelled") },
    h(
      "p",
      { class: "line" },
      h(
        "span",
        { class: "spacer" },
        h("b", {}, incident.type_code),
        ` ${incident.definition}`,
        incident.agency !== user.agency && ` (${agencyName(incident.agency)})`,
      ),
      incident.editable && action("Update", update),
      incident.editable && !incident.linked && action("Cancel incident", cancel),
    ),
    h(
      "p",
      { class: "line" },
      ...drawCadStatus(incident),
      chip(priorityName(incident.priority, profile)),
      chip(`How received ${incident.how_received}`),
      incident.linked && chip("Linked"),
      incident.cancelled && chip("Canceled", "warn"),
      incident.enterable && action("Entered by hand", enterByHand),
    ),
    incident.trouble && h("p", { class: "problem" }, `${incident.trouble}${incident.by_hand ? "" : "; retrying"}.`),
  );
}

/** @param {TypeCode} typeCode */
function drawSuggestion(typeCode) {
  const use = withSelected((session) => {
    setDraft(session.id, "type_code", typeCode.code);
    code.focus();
    showCodeHelp();
  });
  return button(`${typeCode.code} ${typeCode.definition}`, use);
}

function showCodeHelp() {
  const known = profile.type_codes.find((each) => each.code === code.value.trim().toUpperCase());
  byId("code-help").textContent = known ? `${known.definition}. ${explainCode(known, profile)}` : "";
  const usual = known?.priority ?? offeredPriority(selectedSession());
  priority.options[0].textContent = known ? priorityName(usual, profile) : "Priority";
}

priority.append(...priorities.map(([value, label]) => h("option", { value }, label)));
combobox(code, byId("type-codes"), {
  search: (words) => findCodes(words, profile, suggestedCodes(selectedSession(), profile)),
  draw: (match) => [
    match.fallback &&
      h("span", { class: "problem" }, "No matching code. Use this one and describe the incident in the notes:"),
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
    const id = selectedSession()?.id ?? "";
    if (match.fallback && !notes.value) setDraft(id, "incident_notes", code.value);
    setDraft(id, "type_code", match.code);
    showCodeHelp();
  },
});
code.addEventListener("input", showCodeHelp);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  withSelected(open)();
});
byId("link-incident").addEventListener("click", withSelected(link));

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  const transferredAway = canDispatch(user) && session.agency !== user.agency && session.state !== "ended";
  const incidents = session.incidents.map((each) => ({
    ...each,
    editable: (isMine(session, user) || transferredAway) && each.agency === user.agency && !each.cancelled,
    enterable: canDispatch(user) && each.agency === user.agency && !(each.number || each.linked) && !!each.trouble,
  }));
  syncList(byId("incidents"), incidents, (incident) => `${session.id}.${incident.id}`, drawIncident);
  const incidentIsDue = session.prompts.some(
    (prompt) => prompt.who === "anyone" && prompt.actions.some(({ form }) => form === "incident"),
  );
  const isEntered = session.incidents.some((each) => each.agency === user.agency);
  const suggested = isEntered ? [] : suggestedCodes(session, profile).slice(0, MOST_SUGGESTIONS);
  const best = suggested.find((each) => !each.restricted);
  prefill(code, best?.code ?? "");
  const others = suggested.filter((each) => each !== best);
  syncList(byId("suggested-codes"), others, (each) => each.code, drawSuggestion);
  form.hidden = !(isMine(session, user) || (incidentIsDue && canDispatch(user)));
  byId("incident-pane").hidden = form.hidden && !incidents.length;
  showCodeHelp();
});
