// The things a dispatcher does to a session, however they are asked for: by button, prompt or key.

/** @import {Action, SessionView} from "../lib/api-types.js" */
/** @import {Command} from "../lib/types.js" */
import { ask } from "../lib/dialog.js";
import { byId } from "../lib/dom.js";
import { phone } from "../lib/format.js";
import { run } from "./commands.js";
import { revealUnread } from "./conversation.js";
import { textedAfterClosing } from "./sessions.js";
import { agencyName, profile, select, state, user } from "./state.js";
import { complain } from "./status.js";

const POSITION_PHONE = "text911.phone";

/** @param {string} id */
export async function answer(id) {
  select(id);
  const session = state.sessions.get(id);
  if (session && (await run(session, { type: "accept" })) && state.selectedId === id) byId("message").focus();
}

/** @param {SessionView} session */
export const close = (session) => run(session, { type: "close" });

/**
 * A text that came after the closing must be acknowledged: merely being on the screen as the button
 * was pressed does not count as seen.
 * @param {SessionView} session
 */
export function end(session) {
  if (revealUnread()) return complain("The caller has texted again. Read it first.");
  return run(session, { type: "end", seen: textedAfterClosing(session) ? session.read_seq : session.seq });
}

/** @param {SessionView} session */
export async function transfer(session) {
  const others = Object.entries(profile.agencies).filter(([id]) => id !== session.agency);
  const given = await ask({
    title: `Transfer ${phone(session.caller)}`,
    text: session.silent
      ? "The session is silent, so the notice to the caller will be held."
      : "The caller is told the agency's name.",
    fields: [
      { name: "agency", label: "Agency", choices: [["", "Choose…"], ...others.map(([id]) => agencyChoice(id))] },
    ],
    confirm: "Transfer",
  });
  if (given) await run(session, { type: "transfer", ...given });
}

/**
 * @param {string} id
 * @returns {[string, string]}
 */
function agencyChoice(id) {
  const { route, note } = profile.agencies[id];
  const desk = state.desk.staffed.includes(id) ? "on this gateway" : "NOBODY LOGGED ON";
  const how = { desk, peer: "to their own gateway", voice: "by voice" }[route];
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
  const given = await ask({
    title: `Hand over ${phone(session.caller)}`,
    text: choices.length
      ? `It stays with ${session.dispatcher} until they acknowledge the briefing.`
      : "Nobody else is logged on.",
    fields: [
      { name: "to", label: "To", choices },
      { name: "briefing", label: "Briefing" },
    ],
    confirm: "Hand over",
  });
  if (given) await run(session, { type: "hand_over", ...given });
}

/**
 * A dialog of its own, so that a note can never be typed into the box that texts the caller.
 * @param {SessionView} session
 */
export async function note(session) {
  const given = await ask({
    title: `Private note on ${phone(session.caller)}`,
    text: "Every agency that this session is offered to sees it. The caller and CAD never do.",
    fields: [{ name: "text", label: "Note" }],
    confirm: "Add note",
  });
  if (given) await run(session, { type: "note", ...given });
}

/** @param {SessionView} session */
export async function recordCall(session) {
  const marked = session.silent || session.no_call;
  const given = await ask({
    title: `Voice call with ${phone(session.caller)}`,
    text: marked ? "This caller is marked not to be called. You will be asked for a reason." : undefined,
    fields: [{ name: "notes", label: "What happened" }],
    confirm: "Record the call",
  });
  if (given) await run(session, { type: "record_call", ...given });
}

/** @param {SessionView} session */
export async function callBack(session) {
  const given = await ask({
    title: `Call ${phone(session.caller)}`,
    text: "Your phone rings first. When anything answers it, voicemail too, the caller's phone rings.",
    fields: [{ name: "phone", label: "Your phone", value: localStorage.getItem(POSITION_PHONE) ?? "" }],
    confirm: "Call",
  });
  if (given && (await run(session, { type: "call_back", ...given }))) localStorage.setItem(POSITION_PHONE, given.phone);
}

/**
 * @param {SessionView} session
 * @param {string} verb
 */
export async function decline(session, verb) {
  const given = await ask({
    title: `${verb}: ${phone(session.caller)}`,
    text: session.referral ? `It goes back to ${session.referral.agency}, and ends here.` : undefined,
    fields: [{ name: "reason", label: "Why (the sender sees this)", optional: true }],
    confirm: verb,
  });
  if (given) await run(session, { type: "decline_transfer", ...given });
}

/**
 * Does what a prompt offers.
 * @param {SessionView} session
 * @param {Action} action
 * @param {string} promptText
 */
export async function perform(session, action, promptText) {
  const { form, fields, label } = action;
  if (form === "transfer") return transfer(session);
  if (form === "call") return recordCall(session);
  // The OpenAPI description types a prompt's command only as an object.
  const command = /** @type {?Command} */ (action.command);
  if (command?.type === "accept") return answer(session.id);
  if (!command) return focusForm(form);
  if (command.type === "end") return end(session);
  if (command.type === "mark_read") return revealUnread() || run(session, { ...command, seen: session.seq });
  if (command.type === "decline_transfer" && !session.referral?.withdrawn) return decline(session, label);
  if (Object.keys(fields).length === 0) return run(session, command);
  /** @type {Record<string, string>} */
  const known = { location: session.location.text ?? "", phone: phone(session.caller), synopsis: synopsis(session) };
  const given = await ask({
    title: `${phone(session.caller)}: ${label}`,
    text: promptText,
    fields: Object.entries(fields).map(([name, label]) => ({ name, label, value: known[name] })),
    confirm: "Record",
  });
  return given && run(session, /** @type {Command} */ ({ ...command, fields: given }));
}

/** @param {SessionView} session */
const synopsis = (session) =>
  session.checklist.find((item) => item.question === "what")?.answer ??
  session.messages.find((message) => message.direction === "in")?.text ??
  "";

/** @param {?string} form */
export function focusForm(form) {
  const pane = byId(`${form}-pane`);
  /** @type {?HTMLElement} */ (pane.querySelector(".asked input") ?? pane.querySelector("input"))?.focus();
}
