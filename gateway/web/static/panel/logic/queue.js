// Sorts sessions into the three lists of the left column.

/** @import {Me as User, SessionView} from "../../lib/api-types.js" */
import { isMine, isRelayed, isRinging } from "./sessions.js";

/**
 * @param {Iterable<SessionView>} sessions
 * @param {User} user
 * @param {number} now
 */
export function groupIntoQueues(sessions, user, now) {
  const shown = [...sessions].filter((session) => session.on_screen).sort((a, b) => (a.id < b.id ? -1 : 1));
  const ringing = shown.filter((session) => isRinging(session, user));
  const quiet = shown.filter((session) => !isRinging(session, user));
  const isHandledByMe = (/** @type {SessionView} */ session) => isMine(session, user) && !isRelayed(session);
  return {
    ringing: inAnswerOrder(ringing, now),
    mine: quiet.filter(isHandledByMe),
    others: quiet.filter((session) => !isHandledByMe(session)),
  };
}

/**
 * Urgent sessions first, then the longest wait. Every session becomes urgent at the answer target, so none waits
 * forever. A withdrawn transfer goes last, because that caller already has a dispatcher.
 * @param {SessionView[]} sessions
 * @param {number} now
 */
function inAnswerOrder(sessions, now) {
  const rank = (/** @type {SessionView} */ session) =>
    session.referral?.withdrawn ? 2 : Number(Date.parse(session.urgent_at) > now);
  return sessions.toSorted((a, b) => rank(a) - rank(b) || Date.parse(a.opened_at) - Date.parse(b.opened_at));
}

/**
 * Puts sessions in the order that is already on the screen, with new ones last.
 * @param {SessionView[]} sessions
 * @param {(?string)[]} shownIds
 */
export function inShownOrder(sessions, shownIds) {
  const positions = new Map(shownIds.map((id, index) => [id, index]));
  const position = (/** @type {SessionView} */ session) => positions.get(session.id) ?? positions.size;
  return sessions.toSorted((a, b) => position(a) - position(b));
}
