// Builds the list of entries that the conversation pane shows.

/** @import {Activity, Me as User, Message, SessionView} from "../../lib/api-types.js" */
import { isMine, unreadTexts } from "./sessions.js";

const KEEP_FIRST = 30;
const KEEP_LAST = 600;
const SHOWN_ELSEWHERE = ["number_looked_up", "rebid_requested", "language_set"];
// These change who has the call or what is safe. All other events are audit lines, which are folded away.
const ALWAYS_SHOWN =
  /^(noted|handover_|transfer_|peer_accepted|referr|handed_back|alarm_raised|call_recorded|departed)/;

/** @param {Activity} activity */
export const isAuditLine = ({ type }) => !ALWAYS_SHOWN.test(type);

/**
 * @typedef {object} Entry holds one of `message`, `activity`, `gap` and `cut`
 * @property {string} key
 * @property {number[]} order
 * @property {Message} [message]
 * @property {boolean} [isNew]
 * @property {?string} [language]
 * @property {Activity} [activity]
 * @property {string} [gap] stands in for a missing part of a split text
 * @property {boolean} [cut] stands in for the entries that `abridge` removed
 */

/**
 * @param {SessionView} session
 * @param {User} user
 * @returns {Entry[]}
 */
export function entriesOf(session, user) {
  const fresh = new Set(isMine(session, user) ? unreadTexts(session) : []);
  return [
    ...session.messages.map((message) => ({
      key: message.id,
      order: message.position,
      message,
      isNew: fresh.has(message),
      language: session.language,
    })),
    ...session.activity
      .filter(({ type }) => !SHOWN_ELSEWHERE.includes(type))
      .map((activity) => ({
        key: `${session.id}.${activity.seq}`,
        order: [activity.seq, 0],
        activity,
      })),
    ...session.split_texts.flatMap(({ first_seq, count, missing }) =>
      missing.map((index) => ({
        key: `${session.id}.${first_seq}.${index}`,
        order: [first_seq, index],
        gap: `Part ${index} of ${count} has not arrived`,
      })),
    ),
  ].sort((a, b) => a.order[0] - b.order[0] || a.order[1] - b.order[1]);
}

/**
 * Keeps only the start and end of a very long session, since drawing all of it would slow the whole panel.
 * @param {SessionView} session
 * @param {Entry[]} entries
 * @param {boolean} expanded whether the user asked to see everything
 * @returns {Entry[]}
 */
export function abridge(session, entries, expanded) {
  if (expanded && !session.omitted) return entries;
  if (entries.length <= KEEP_FIRST + KEEP_LAST && !session.omitted) return entries;
  const rest = entries.slice(KEEP_FIRST).slice(-KEEP_LAST);
  return [...entries.slice(0, KEEP_FIRST), { key: `${session.id}.cut`, order: [], cut: true }, ...rest];
}
