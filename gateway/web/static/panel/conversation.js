// The messages, with notes and events between them where they happened.

/** @import {Activity, Message, Session} from "../lib/types.js" */
import { byId, classes, h, sync } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { run } from "./commands.js";
import { isMine, textedAfterClosing, unread } from "./sessions.js";
import { onChange, selected, user } from "./state.js";

const READ_AFTER_MS = 1500;
const NEAR_THE_END_PX = 40;

/** @type {Record<string, string>} */
const STATUSES = {
  queued: "Queued",
  sent: "Sent",
  delivered: "Delivered",
  failed: "NOT DELIVERED",
  unknown: "DELIVERY UNKNOWN",
};

const log = byId("conversation");
/** @type {string | undefined} */
let shownId;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let reading;

/**
 * @typedef {{key: string, order: number[], message?: Message, isNew?: boolean, activity?: Activity, gap?: string}} Entry
 * @param {Session} session
 * @returns {Entry[]}
 */
function entriesOf(session) {
  const fresh = new Set(isMine(session, user) ? unread(session) : []);
  return [
    ...session.messages.map((message) => ({
      key: message.id,
      order: message.position,
      message,
      isNew: fresh.has(message),
    })),
    ...session.activity.map((activity) => ({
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

/** @param {Entry} entry */
function drawEntry({ message, isNew, activity, gap }) {
  if (message) return drawMessage(message, isNew);
  if (!activity) return h("li", { class: "message in gap" }, gap);
  const isPrivate = activity.type === "noted" || activity.type === "handover_offered";
  return h(
    "li",
    { class: classes("activity", isPrivate && "private", activity.type === "alarm_raised" && "alarm") },
    `${time(activity.at)} ${activity.by}${isPrivate ? " (private)" : ""} · `,
    h("bdi", {}, activity.text),
  );
}

/**
 * @param {Message} message
 * @param {boolean} [isNew]
 */
function drawMessage(message, isNew) {
  const { direction, reaction, attachments, part } = message;
  const status = message.held ? "HELD, not sent" : STATUSES[message.status];
  const facts = [
    time(message.at),
    direction === "out" && (message.automatic ? "automatic" : message.by),
    part && `part ${part.index} of ${part.count}`,
    status,
    message.detail,
  ];
  const notices = [
    reaction && `A tapped reaction (${reaction.how}) to our message. The quoted words are ours, not the caller's.`,
    attachments > 0 &&
      `The caller tried to send ${attachments === 1 ? "an attachment" : `${attachments} attachments`}.`,
    !attachments && !message.text.trim() && "The text is empty.",
    ...message.notices,
  ].filter(Boolean);
  return h(
    "li",
    {
      class: classes(
        "message",
        direction,
        message.held ? "held" : message.status,
        isNew && "new",
        reaction && "reaction",
      ),
    },
    message.text && h("p", { class: "text", dir: "auto" }, message.text),
    notices.length > 0 && h("p", { class: "notice" }, notices.join(" ")),
    h("p", { class: "facts" }, facts.filter(Boolean).join(" · ")),
  );
}

/** A text counts as read once it has been in view for a moment, in a window that has the focus. */
function readSoon() {
  const session = selected();
  if (reading || !session || !isMine(session, user) || !unread(session).length) return;
  reading = setTimeout(async () => {
    const latest = selected();
    if (
      latest?.id === session.id &&
      isMine(latest, user) &&
      !textedAfterClosing(latest) &&
      document.hasFocus() &&
      atTheEnd()
    ) {
      await run(session, { type: "mark_read", seen: session.seq });
    }
    reading = undefined;
    readSoon();
  }, READ_AFTER_MS);
}

const atTheEnd = () => log.scrollHeight - log.scrollTop - log.clientHeight < NEAR_THE_END_PX;

onChange(() => {
  const session = selected();
  if (!session) return;
  // Someone who has scrolled back to read is left where they are.
  const follow = session.id !== shownId || atTheEnd();
  shownId = session.id;
  sync(byId("entries"), entriesOf(session), (entry) => entry.key, drawEntry);
  if (follow) queueMicrotask(() => log.scrollTo(0, log.scrollHeight));
  readSoon();
});
