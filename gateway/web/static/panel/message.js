// Draws one message, with its translation and delivery status.

/** @import {Message, Translation} from "../lib/api-types.js" */
import { button, classes, h } from "../lib/dom.js";
import { formatDateTime, formatTime } from "../lib/format.js";
import { highlight, inReadingOrder, latinRuns } from "../lib/highlight.js";
import { cueWords, glossOf } from "./logic/glossary.js";
import { cueLabel, languageName, profile } from "./state.js";

const DELAY_MS = 10_000;

/** @type {Partial<Record<Message["status"], string>>} */
const STATUSES = {
  queued: "Queued",
  sent: "Sent",
  delivered: "Delivered",
  failed: "NOT DELIVERED",
  unknown: "DELIVERY UNKNOWN",
};

/** @type {Record<Translation["by"], string>} */
const TRANSLATED_BY = { model: "model-translated preset", agency: "reviewed preset", machine: "machine translation" };

/**
 * @param {Message} message
 * @param {?string} [language] the session's
 * @param {boolean} [isNew]
 * @param {() => void} [withdraw] offered while the message has not left
 */
export function drawMessage(message, language, isNew, withdraw) {
  const { direction, reaction, part, held } = message;
  const details = [
    formatTime(message.at),
    wasDelayed(message) && `${lateness(message)}sent ${formatDateTime(message.sent_at ?? message.at)}`,
    direction === "out" && (message.automatic ? "automatic" : message.by),
    part && `part ${part.index} of ${part.count}`,
    held ? "HELD, not sent" : STATUSES[message.status],
    message.detail,
  ];
  const notices = noticesOf(message);
  return h(
    "li",
    { class: classes("message", direction, held ? "held" : message.status, isNew && "new", reaction && "reaction") },
    ...(direction === "in" ? drawIncoming(message, language) : drawOutgoing(message)),
    notices && h("p", { class: "notice" }, notices),
    h("p", { class: "facts" }, details.filter(Boolean).join(" · ")),
    withdraw && message.status === "queued" && message.detail && !held && button("Withdraw", withdraw),
  );
}

/** @param {Message} message */
const lateness = ({ late, recovered }) => (recovered ? "RECOVERED, " : late ? "LATE, " : "");

/** @param {Message} message */
const wasDelayed = ({ late, at, sent_at }) => late || (sent_at && Date.parse(at) - Date.parse(sent_at) > DELAY_MS);

/** @param {Message} message */
const noticesOf = ({ reaction, attachments, text, notices, translation_trouble }) =>
  [
    reaction &&
      `The caller tapped a reaction (${reaction.how}) to our message. The quoted words are ours, not the caller's.`,
    attachments > 0 &&
      `The caller tried to send ${attachments === 1 ? "an attachment" : `${attachments} attachments`}.`,
    !attachments && !text.trim() && "The text is empty.",
    translation_trouble && `Not translated. ${translation_trouble}.`,
    ...notices,
  ]
    .filter(Boolean)
    .join(" ");

/**
 * @param {Message} message
 * @param {?string} [language]
 */
function drawIncoming(message, language) {
  const { text, cues, abbreviations, translation, reaction } = message;
  const marks = [
    ...cues.map(({ name, span }) => ({ span, kind: "cue", title: cueLabel(name) })),
    ...abbreviations.map(({ span, meaning }) => ({ span, kind: "abbreviation", title: meaning, meaning })),
    ...latinRuns(text),
  ];
  const known = translation || reaction ? [] : glossOf(text, cueWords(message), language, profile);
  const entries = known.map(({ words, english }) => h("span", {}, h("bdi", {}, words), `: ${english}`));
  return [
    text && h("p", { class: "text", dir: "auto" }, ...highlight(text, marks)),
    translation && aside(`Machine translation from ${languageName(translation.language)}`, translation.english),
    known.length > 0 &&
      aside("Recognized words only, not a full translation", h("span", { class: "glosses" }, ...entries)),
  ];
}

/** @param {Message} message */
function drawOutgoing({ text, translation }) {
  if (!translation) return [h("p", { class: "text", dir: "auto" }, ...inReadingOrder(text))];
  const translated = text.replace(`\n${translation.english}`, "");
  const both = translated === text ? "" : " and English";
  return [
    h("p", { class: "text" }, translation.english),
    aside(
      `In ${languageName(translation.language)}${both}, ${TRANSLATED_BY[translation.by]}`,
      ...inReadingOrder(translated),
    ),
  ];
}

/**
 * @param {string} label
 * @param {...(Node | string)} content
 */
const aside = (label, ...content) =>
  h("p", { class: "aside" }, h("small", {}, label), h("span", { dir: "auto" }, ...content));
