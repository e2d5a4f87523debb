// The conversation pane: messages, notes and events in the order they happened.

/** @import {Entry} from "./logic/conversation.js" */
import { button, byId, classes, h, syncList, syncOne } from "../lib/dom.js";
import { formatCount, formatTime } from "../lib/format.js";
import { inReadingOrder } from "../lib/highlight.js";
import { sendCommand } from "./commands.js";
import { abridge, entriesOf, isAuditLine } from "./logic/conversation.js";
import { withGloss } from "./logic/glossary.js";
import { openingWords } from "./logic/headline.js";
import { isMine, textedAfterClosing, unreadTexts } from "./logic/sessions.js";
import { drawMessage } from "./message.js";
import { fetchSelected, onChange, profile, redraw, selectedSession, user } from "./state.js";

const READ_AFTER_MS = 1500;
const NEAR_THE_END_PX = 40;

const openingText = h("bdi", { id: "opening-words" });
const opening = h("p", { id: "opening", hidden: true }, h("small", {}, "First text"), " ", openingText);
const entryList = h("ol", { id: "entries" });
const auditButton = button("", toggleAuditLines, { id: "audit-lines", class: "link", hidden: true });
const newTextButton = button("New text below", revealUnread, { id: "newer", class: "primary", hidden: true });
const log = h(
  "div",
  { id: "conversation", class: "conversation", role: "log", "aria-label": "Messages", tabindex: 0 },
  entryList,
  auditButton,
  newTextButton,
);
byId("log").append(opening, log);

/** @type {string | undefined} */
let shownId;
/** @type {string | undefined} */
let expandedId;
let following = true;
let scrolledTo = 0;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let markReadTimer;

function showAll() {
  expandedId = shownId;
  fetchSelected();
}

/** @param {string} message */
function withdraw(message) {
  const session = selectedSession();
  if (session) sendCommand(session, { type: "dismiss", message });
}

/** @param {Entry} entry */
function drawEntry({ message, isNew, language, activity, gap, cut }) {
  if (cut) return h("li", { class: "activity alarm" }, "Some messages are hidden here. ", button("Show all", showAll));
  if (message) return drawMessage(message, language, isNew, () => withdraw(message.id));
  if (!activity) return h("li", { class: "message in gap" }, gap);
  const isPrivate = activity.type === "noted" || activity.type === "handover_offered";
  return h(
    "li",
    {
      class: classes(
        "activity",
        isPrivate && "private",
        activity.type === "alarm_raised" && "alarm",
        isAuditLine(activity) && "audit",
      ),
    },
    `${formatTime(activity.at)} ${activity.by}${isPrivate ? " (private)" : ""} · `,
    h("bdi", {}, activity.text),
  );
}

/** A text counts as read once it has been in view for a moment, in a window that has the focus. */
function scheduleMarkRead() {
  const session = selectedSession();
  if (markReadTimer || !session || !isMine(session, user) || !unreadTexts(session).length) return;
  markReadTimer = setTimeout(async () => {
    const latest = selectedSession();
    if (
      latest?.id === session.id &&
      isMine(latest, user) &&
      !textedAfterClosing(latest) &&
      document.hasFocus() &&
      atTheEnd()
    ) {
      await sendCommand(session, { type: "mark_read", seen: session.seq });
    }
    markReadTimer = undefined;
    scheduleMarkRead();
  }, READ_AFTER_MS);
}

const atTheEnd = () => log.scrollHeight - log.scrollTop - log.clientHeight < NEAR_THE_END_PX;

function scrollIfFollowing() {
  if (following) log.scrollTo(0, log.scrollHeight);
}

/** Scrolls down to any unread text that is out of view, and returns whether there was one. */
export function revealUnread() {
  const session = selectedSession();
  if (atTheEnd() || !session || !unreadTexts(session).length) return false;
  following = true;
  scrollIfFollowing();
  return true;
}

function updateNewTextButton() {
  const session = selectedSession();
  newTextButton.hidden = atTheEnd() || !session || !isMine(session, user) || !unreadTexts(session).length;
}

/** Pins the caller's first words above the conversation once they have scrolled out of it. */
function updateOpening() {
  const first = log.querySelector(".message.in")?.getBoundingClientRect();
  opening.hidden = !first || first.top >= log.getBoundingClientRect().top - 8;
}

function toggleAuditLines() {
  log.classList.toggle("with-audit");
  redraw();
}

/** @param {Entry[]} entries */
function updateAuditButton(entries) {
  const count = entries.filter(({ activity }) => activity && isAuditLine(activity)).length;
  auditButton.hidden = count === 0;
  auditButton.textContent = `${log.classList.contains("with-audit") ? "Hide" : "Show"} ${formatCount(count, "audit line")}`;
}

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  // Jump to the end only for a newly selected session, so that a dispatcher who scrolled up keeps their place.
  following ||= session.id !== shownId;
  shownId = session.id;
  const entries = abridge(session, entriesOf(session, user), session.id === expandedId);
  syncList(entryList, entries, (entry) => entry.key, drawEntry);
  updateAuditButton(entries);
  syncOne(openingText, withGloss(openingWords(session), session, profile), inReadingOrder);
  for (const task of [scrollIfFollowing, updateNewTextButton, updateOpening]) queueMicrotask(task);
  scheduleMarkRead();
});
log.addEventListener("scroll", () => {
  // Stop following new messages only when the user scrolls up, not when the pane shrinks.
  following = atTheEnd() || (following && log.scrollTop >= scrolledTo);
  scrolledTo = log.scrollTop;
  updateNewTextButton();
  updateOpening();
});
new ResizeObserver(scrollIfFollowing).observe(log);
