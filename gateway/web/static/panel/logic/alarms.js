// What needs a supervisor, most pressing first. A group's identical alarms are one row.

/** @import {Me as User, Prompt, Queue, SessionView} from "../../lib/api-types.js" */
import { intoCards } from "./groups.js";
import { unacknowledgedAlarms } from "./sessions.js";

/** @typedef {SessionView["alarms"][number]} Alarm */
/** @typedef {{sessions: SessionView[], alarms: Alarm[], prompt?: Prompt, need: number}} AlarmRow */

export const NEED = { nobodyHasIt: 0, helpIsLate: 1, contact: 2, notification: 3 };

/** @type {Record<Alarm, number>} */
const NEED_OF = {
  nobody_on: NEED.nobodyHasIt,
  unanswered: NEED.nobodyHasIt,
  dispatcher_gone: NEED.nobodyHasIt,
  transfer_unanswered: NEED.helpIsLate,
  transfer_declined: NEED.helpIsLate,
  peer_lost: NEED.helpIsLate,
  step_overdue: NEED.helpIsLate,
  link_lost: NEED.contact,
  not_delivered: NEED.contact,
  no_first_reply: NEED.contact,
  text_unread: NEED.contact,
};

/**
 * Acknowledging covers all of a session's alarms, so sessions share a row only if they have the same ones.
 * @param {SessionView[]} sessions one, or a group
 * @param {User} user
 */
function alarmRowsOf(sessions, user) {
  /** @type {Map<string, AlarmRow>} */
  const rows = new Map();
  for (const session of sessions) {
    const alarms = unacknowledgedAlarms(session, user).toSorted(
      (a, b) => NEED_OF[a] - NEED_OF[b] || a.localeCompare(b),
    );
    if (alarms.length && !rows.get(alarms.join())?.sessions.push(session))
      rows.set(alarms.join(), { sessions: [session], alarms, need: NEED_OF[alarms[0]] });
  }
  return [...rows.values()];
}

/**
 * @param {SessionView} session
 * @returns {AlarmRow[]}
 */
const notificationsOf = (session) =>
  session.prompts
    .filter((prompt) => prompt.who === "supervisor")
    .map((prompt) => ({
      sessions: [session],
      alarms: [],
      prompt,
      need: prompt.urgent ? NEED.helpIsLate : NEED.notification,
    }));

/**
 * Of rows with equal need, a known emergency goes first, and then the order of `sessions` holds.
 * @param {SessionView[]} sessions
 * @param {Queue} queue
 * @param {User} user
 */
export function alarmRows(sessions, queue, user) {
  const rows = intoCards(sessions, queue).flatMap((card) => [
    ...alarmRowsOf(card, user),
    ...card.flatMap(notificationsOf),
  ]);
  const isRoutine = (/** @type {AlarmRow} */ row) =>
    Number(!row.sessions.some((session) => session.silent || session.natures.length > 0));
  return rows.sort((a, b) => a.need - b.need || isRoutine(a) - isRoutine(b));
}
