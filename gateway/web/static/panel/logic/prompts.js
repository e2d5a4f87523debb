// Decides which prompts a user sees, and which of them F4 performs.

/** @import {Me as User, Prompt, SessionView} from "../../lib/api-types.js" */
import { canDispatch, isMine } from "./sessions.js";

/**
 * @param {SessionView} session
 * @param {Prompt} prompt
 * @param {User} user
 */
function isForMe(session, prompt, user) {
  if (prompt.who === "dispatcher") return isMine(session, user);
  if (prompt.who === "relief") return session.handover?.to === user.name;
  return prompt.who === "supervisor" ? user.role === "supervisor" : canDispatch(user);
}

/**
 * The session's prompts, starting with those that this user can act on.
 * @param {SessionView} session
 * @param {User} user
 */
export function promptsFor(session, user) {
  const all = session.prompts
    .map((prompt) => ({ ...prompt, forMe: isForMe(session, prompt, user) }))
    .filter((prompt) => prompt.forMe || !["acknowledge_briefing", "await_relief"].includes(prompt.name));
  return all.toSorted((a, b) => Number(b.forMe) - Number(a.forMe));
}

/**
 * Whether F4 may perform the prompt. A pending transfer's prompt does not count, since its button cancels the transfer.
 * @param {Prompt & {forMe: boolean}} prompt
 */
export const isActionable = ({ forMe, actions }) =>
  forMe && actions.length > 0 && actions[0].command?.type !== "cancel_transfer";

/**
 * The answers that a prompt has found in the caller's words. One key records all of them.
 * @param {Prompt} prompt
 */
export const suggestedAnswers = ({ actions }) => actions.filter(({ command }) => command?.type === "record_answer");
