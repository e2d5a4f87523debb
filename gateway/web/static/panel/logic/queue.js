// Sorts sessions into the three lists of the left column.

/** @import {Me as User, SessionView} from "../../lib/api-types.js" */
import { isMine, isRelayed, isRinging, unreadTexts } from "./sessions.js";

/**
 * @param {Iterable<SessionView>} sessions
 * @param {User} user
 * @param {number} now
 * @param {string[]} [order] the gateway's order for the ringing sessions
 */
export function sortIntoLists(sessions, user, now, order = []) {
  const shown = [...sessions].filter((session) => session.on_screen).sort((a, b) => (a.id < b.id ? -1 : 1));
  const ringing = shown.filter((session) => isRinging(session, user));
  const quiet = shown.filter((session) => !isRinging(session, user));
  const isHandledByMe = (/** @type {SessionView} */ session) => isMine(session, user) && !isRelayed(session);
  const hasEnded = (/** @type {SessionView} */ session) => Number(session.state === "ended");
  return {
    ringing: inAnswerOrder(ringing, user, now, order),
    mine: quiet.filter(isHandledByMe).sort((a, b) => Number(b.alarms.length > 0) - Number(a.alarms.length > 0)),
    others: quiet.filter((session) => !isHandledByMe(session)).sort((a, b) => hasEnded(a) - hasEnded(b)),
  };
}

/**
 * A briefing for this user first, and then the gateway's order. That can arrive a moment after a session does.
 * Until then, urgent sessions go first, then the longest wait, and a withdrawn transfer last.
 * @param {SessionView[]} sessions
 * @param {User} user
 * @param {number} now
 * @param {string[]} order
 */
function inAnswerOrder(sessions, user, now, order) {
  const positions = new Map(order.map((id, index) => [id, index]));
  /** @param {SessionView} session */
  function rank(session) {
    if (session.handover?.to === user.name) return -1;
    if (session.referral?.withdrawn) return order.length + 2;
    return positions.get(session.id) ?? order.length + Number(Date.parse(session.urgent_at) > now);
  }
  return sessions
    .map((session) => ({ session, rank: rank(session), opened: Date.parse(session.opened_at) }))
    .sort((a, b) => a.rank - b.rank || a.opened - b.opened)
    .map(({ session }) => session);
}

/**
 * The session that Alt+Down or Alt+Up moves to. Other people's sessions and ended ones are skipped for as long as
 * a caller is waiting for this user.
 * @param {ReturnType<typeof sortIntoLists>} lists
 * @param {?string} selectedId
 * @param {1 | -1} by
 */
export function neighborOf({ mine, ringing, others }, selectedId, by) {
  const isNeeded = ringing.length > 0 || mine.some((session) => unreadTexts(session).length > 0);
  const ids = [...mine, ...ringing, ...(isNeeded ? [] : others)].map((session) => session.id);
  const at = ids.indexOf(selectedId ?? "");
  return ids.at((at < 0 ? Math.min(by, 0) : at + by) % ids.length);
}

/**
 * Puts cards in the order that is already on the screen, with new ones last.
 * @template {{id: string}} Card
 * @param {Card[]} cards
 * @param {(?string)[]} shownIds
 */
export function inShownOrder(cards, shownIds) {
  const positions = new Map(shownIds.map((id, index) => [id, index]));
  const position = (/** @type {Card} */ card) => positions.get(card.id) ?? positions.size;
  return cards.toSorted((a, b) => position(a) - position(b));
}
