// Sending commands: once only however often they are retried, and with a reason where a rule wants one.

/** @import {Routes, SessionView, ShiftCommand} from "../lib/api-types.js" */
/** @import {Command} from "../lib/types.js" */
import { ApiError, apiPost, newId } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { byId } from "../lib/dom.js";
import { phone } from "../lib/format.js";
import { changed, keep, state } from "./state.js";
import { complain } from "./status.js";

const TRIES = 3;
const RETRY_MS = 700;

/**
 * The id of each command whose outcome is not known yet. Repeating it reuses the id, so neither a
 * double click nor a lost answer can text the caller twice.
 * @type {Map<string, string>}
 */
const unsettled = new Map();

/**
 * @param {SessionView} session
 * @param {Command} command
 * @returns {Promise<boolean>} whether it was carried out
 */
export async function run(session, command) {
  const key = JSON.stringify([session.id, command]);
  const id = unsettled.get(key) ?? newId();
  unsettled.set(key, id);
  const { answer, inDoubt } = await attempt(
    "/sessions/{id}/commands",
    { id, ...command },
    session.id,
    phone(session.caller),
  );
  if (!inDoubt) unsettled.delete(key);
  if (answer) keep(answer);
  changed();
  return Boolean(answer);
}

/** @param {ShiftCommand} command */
export async function runOnDesk(command) {
  const { answer } = await attempt("/desk", command, undefined, "Desk");
  if (answer) state.desk = answer;
  changed();
  return Boolean(answer);
}

/**
 * @template {"/desk" | "/sessions/{id}/commands"} Path
 * @param {Path} path
 * @param {Routes["post"][Path]["body"]} command
 * @param {string | undefined} sessionId
 * @param {string} about
 * @returns {Promise<{answer?: Routes["post"][Path]["response"], inDoubt?: boolean}>}
 */
async function attempt(path, command, sessionId, about, tries = TRIES) {
  try {
    const answer = await apiPost(path, command, { id: sessionId });
    if (command.type !== "mark_read") byId("complaint").replaceChildren();
    return { answer };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.inDoubt && tries > 1) {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      return attempt(path, command, sessionId, about, tries - 1);
    }
    if (error.overridable) {
      const given = await askForReason(error, about);
      return given ? attempt(path, { ...command, ...given }, sessionId, about) : {};
    }
    const advice = error.inDoubt ? " It may not have been done; doing it again is safe." : "";
    complain(`${about}: ${error.message}${error.rule ? ` (${error.rule})` : ""}${advice}`);
    return { inDoubt: error.inDoubt };
  }
}

/**
 * @param {ApiError} refusal
 * @param {string} about
 */
const askForReason = (refusal, about) =>
  ask({
    title: `${about}: depart from ${refusal.rule}?`,
    text: refusal.message,
    fields: [{ name: "reason", label: "Reason (it is recorded)" }],
    confirm: "Go ahead",
  });
