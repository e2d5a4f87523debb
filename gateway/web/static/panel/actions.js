// Actions on a session, shared by the buttons, the prompts and the keyboard shortcuts.

/** @import {Action, SessionView} from "../lib/api-types.js" */
/** @import {Command} from "../lib/types.js" */
import { confirmDeliberately, showFormDialog } from "../lib/dialog.js";
import { byId } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { sendCommand } from "./commands.js";
import { revealUnread } from "./conversation.js";
import { cautionFor } from "./logic/cautions.js";
import { textedAfterClosing } from "./logic/sessions.js";
import { agencyName, profile, selectSession, state, user } from "./state.js";
import { showError } from "./status-bar.js";

const WORKSTATION_PHONE_KEY = "text911.phone";

/** @param {string} id */
export async function answerSession(id) {
  selectSession(id);
  const session = state.sessions.get(id);
  const isAnswered = session !== undefined && (await sendCommand(session, { type: "accept" }));
  if (isAnswered && state.selectedId === id) byId("message").focus();
  return isAnswered;
}

/** @param {SessionView} session */
export const closeSession = (session) => sendCommand(session, { type: "close" });

/**
 * A text that arrived after the closing message must be acknowledged first. Being on the screen when End
 * is pressed does not count as being read.
 * @param {SessionView} session
 * @param {Command & {type: "end"}} [command] from a prompt whose warning has been shown
 */
export function endSession(session, command) {
  if (revealUnread()) return showError("The caller sent a new text. Read it first.");
  const seen = textedAfterClosing(session) ? session.read_seq : session.seq;
  return sendCommand(session, { ...command, type: "end", seen }, Boolean(command));
}

/** @param {SessionView} session */
export async function transfer(session) {
  const others = Object.entries(profile.agencies).filter(([id]) => id !== session.agency);
  const values = await showFormDialog({
    title: `Transfer ${formatPhone(session.caller)}`,
    text: session.silent
      ? "This session is marked Silent, so the transfer notice will be held instead of sent to the caller."
      : "The caller will be told the agency's name.",
    fields: [
      {
        name: "agency",
        label: "Agency",
        choices: [["", "Choose…"], ...others.map(([id]) => agencyChoice(id, session))],
      },
    ],
    confirm: "Transfer",
  });
  if (values) await sendCommand(session, { type: "transfer", ...values });
}

/**
 * @param {string} id
 * @param {SessionView} session
 * @returns {[string, string]}
 */
function agencyChoice(id, session) {
  const { route, note } = profile.agencies[id];
  const desk = state.desk.staffed.includes(id) ? "on this gateway" : "NOBODY LOGGED ON";
  const usual = { desk, peer: "on their own gateway", voice: "by voice" }[route];
  const how = session.link?.transfers.includes(id) ? "through the 911 link" : usual;
  return [id, `${agencyName(id)} (${how})${note && `. ${note}`}`];
}

/**
 * @param {?string} [holder]
 * @returns {[string, string][]}
 */
export const reliefChoices = (holder = user.name) =>
  state.desk.dispatchers
    .filter((seat) => seat.name !== holder && !seat.gone)
    .map((seat) => [seat.name, `${seat.name} (${seat.sessions} open${seat.ready ? "" : ", Not Ready"})`]);

/** @param {SessionView} session */
export async function handOver(session) {
  const choices = reliefChoices(session.dispatcher);
  const values = await showFormDialog({
    title: `Hand over ${formatPhone(session.caller)}`,
    text: choices.length
      ? `The session stays with ${session.dispatcher} until the other dispatcher acknowledges the briefing.`
      : "Nobody else is logged on.",
    fields: [
      { name: "to", label: "To", choices },
      { name: "briefing", label: "Briefing" },
    ],
    confirm: "Hand over",
  });
  if (values) await sendCommand(session, { type: "hand_over", ...values });
}

/**
 * Notes have their own dialog, so that one is never sent to the caller by mistake.
 * @param {SessionView} session
 */
export async function addNote(session) {
  const values = await showFormDialog({
    title: `Private note on ${formatPhone(session.caller)}`,
    text: "Any agency that is offered this session can see the note. It is never sent to the caller or to CAD.",
    fields: [{ name: "text", label: "Note" }],
    confirm: "Add note",
  });
  if (values) await sendCommand(session, { type: "note", ...values });
}

/** @param {SessionView} session */
export async function recordCall(session) {
  const marked = session.silent || session.no_call;
  const values = await showFormDialog({
    title: `Voice call with ${formatPhone(session.caller)}`,
    text: marked ? "This session is marked Silent or No call. You will be asked why you called." : undefined,
    fields: [{ name: "notes", label: "What happened" }],
    confirm: "Record the call",
  });
  if (values) await sendCommand(session, { type: "record_call", ...values });
}

/** @param {SessionView} session */
export async function callBack(session) {
  const values = await showFormDialog({
    title: `Call ${formatPhone(session.caller)}`,
    text: "Your phone rings first. The caller's phone rings as soon as yours is answered, even by voicemail.",
    fields: [{ name: "phone", label: "Your phone number", value: localStorage.getItem(WORKSTATION_PHONE_KEY) ?? "" }],
    confirm: "Call",
  });
  if (values && (await sendCommand(session, { type: "call_back", ...values })))
    localStorage.setItem(WORKSTATION_PHONE_KEY, values.phone);
}

/**
 * @param {SessionView} session
 * @param {string} verb
 */
export async function declineTransfer(session, verb) {
  const values = await showFormDialog({
    title: `${verb}: ${formatPhone(session.caller)}`,
    text: session.referral
      ? `The session goes back to ${session.referral.agency} and ends for your agency.`
      : undefined,
    fields: [{ name: "reason", label: "Reason (the sending agency sees this)", optional: true }],
    confirm: verb,
  });
  if (values) await sendCommand(session, { type: "decline_transfer", ...values });
}

/**
 * Performs one of a prompt's actions.
 * @param {SessionView} session
 * @param {Action} action
 * @param {string} promptText
 * @param {boolean} [byKey] whether F4 chose the action
 */
export async function performAction(session, action, promptText, byKey = false) {
  const { form, fields, label } = action;
  if (form === "transfer") return transfer(session);
  if (form === "call") return recordCall(session);
  // The OpenAPI description types a prompt's command only as an object.
  const command = /** @type {?Command} */ (action.command);
  if (command?.type === "accept") return answerSession(session.id);
  if (!command) return focusForm(form);
  const hasForm = Object.keys(fields).length > 0;
  // Filling in a form is already deliberate. So is clicking a labeled button, unless it endangers the caller.
  const endangers = (action.sends && session.no_text) || cautionFor(session, command, profile.incidents.advised);
  if (action.deliberate && (endangers || (byKey && !hasForm))) {
    const warning = `${promptText} ${action.warning}`;
    const question = { title: formatPhone(session.caller), warning, sends: action.sends, confirm: label };
    if (!(await confirmDeliberately(question))) return;
  }
  if (command.type === "end") return endSession(session, command);
  if (command.type === "mark_read") return revealUnread() || sendCommand(session, { ...command, seen: session.seq });
  if (command.type === "decline_transfer" && !session.referral?.withdrawn) return declineTransfer(session, label);
  if (!hasForm) return sendCommand(session, command, true);
  const values = await showFormDialog({
    title: `${formatPhone(session.caller)}: ${label}`,
    text: promptText,
    fields: Object.entries(fields).map(([name, label]) => ({ name, label, value: action.suggestions[name] })),
    confirm: "Record",
  });
  return values && sendCommand(session, /** @type {Command} */ ({ ...command, fields: values }), true);
}

/** @param {?string} form */
export function focusForm(form) {
  const pane = byId(`${form}-pane`);
  /** @type {?HTMLElement} */ (pane.querySelector(".suggested, .asked input") ?? pane.querySelector("input"))?.focus();
}
