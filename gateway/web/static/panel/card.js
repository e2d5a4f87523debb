// One session's card in the left column.

/** @import {SessionView} from "../lib/api-types.js" */
import { button, chip, classes, h } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { oneLine } from "../lib/one-line.js";
import { answerSession } from "./actions.js";
import { drawCad, drawNature, drawPlace } from "./headline.js";
import { withGloss } from "./logic/glossary.js";
import { newsOf, offerFor } from "./logic/groups.js";
import { openingWords, wordsOf } from "./logic/headline.js";
import { canDispatch, isMine, isRinging, unreadNotes, unreadTexts } from "./logic/sessions.js";
import { agencyName, headline, languageName, profile, selectSession, state, user } from "./state.js";
import { drawTimer } from "./timers.js";

/** @param {SessionView} session */
function statusText(session) {
  if (session.transfer?.to === user.agency) return `Transfer from ${agencyName(session.agency)}`;
  if (session.referral?.withdrawn && session.state !== "ended") return `Taken back by ${session.referral.agency}`;
  if (session.referral && session.state === "waiting") return `Transfer from ${session.referral.agency}`;
  if (session.transfer?.taken_by) return `With ${agencyName(session.transfer.to)}`;
  if (session.handover?.to === user.name) return `Briefing from ${session.dispatcher}`;
  if (session.alarms.length && session.state !== "waiting") return profile.alarms[session.alarms[0]];
  if (session.state === "ended" || session.agency !== user.agency) return "Follow-up due";
  if (session.state === "waiting") return "";
  return isMine(session, user) ? session.state : `${session.dispatcher} · ${session.state}`;
}

/** @param {SessionView} session */
export const isAnswerable = (session) =>
  isRinging(session, user) && canDispatch(user) && session.handover?.to !== user.name && !session.referral?.withdrawn;

/** @param {SessionView} session */
export const needsAttention = (session) => session.alarms.length > 0 || session.prompts.some((prompt) => prompt.urgent);

/** @param {SessionView} session */
export function cardOf(session) {
  const [rings, mine] = [isRinging(session, user), isMine(session, user)];
  const unread = mine ? unreadTexts(session) : [];
  // Once the newest text is read, the opening words say more about the call than a "yes" does.
  const words = unread.length && !rings ? wordsOf(unread[unread.length - 1]) : openingWords(session);
  return {
    id: session.id,
    headline: headline(session),
    caller: formatPhone(session.caller),
    words: withGloss(words.slice(0, 300), session, profile),
    status: statusText(session),
    alarmed: session.alarms.length > 0 && !rings,
    since: session.opened_at,
    waiting: session.state === "waiting",
    rings,
    answerable: isAnswerable(session),
    urgent: needsAttention(session),
    unread: unread.length,
    news: newsOf(state.queue, session.id),
    isNearIncident: rings && Boolean(offerFor(state.queue, session.id)),
    repeats: session.previous_session !== null,
    language: session.language && session.language !== "en" && languageName(session.language),
    hasUnreadNote: mine && unreadNotes(session, user).length > 0,
    selected: session.id === state.selectedId,
  };
}

/** @param {ReturnType<typeof cardOf>} card */
export function drawCard(card) {
  const open = h(
    "button",
    {
      type: "button",
      class: "open",
      "data-name": "open",
      "aria-current": card.selected && "true",
      onclick: () => selectSession(card.id),
    },
    h("span", { class: "line" }, ...drawNature(card.headline), drawTimer(card.since, card.waiting)),
    h("span", { class: "line" }, drawPlace(card.headline), drawCad(card.headline)),
    card.alarmed && h("span", { class: "problem" }, card.status),
    card.news && h("span", { class: "news" }, `New: ${card.news}`),
    h("span", { class: "words" }, oneLine(card.words)),
    h(
      "span",
      { class: "card-status" },
      card.unread > 0 && chip(`${card.unread} new`, "new"),
      card.hasUnreadNote && chip("Note", "warn"),
      h("span", { class: "caller" }, card.caller),
      card.status && !card.alarmed && h("span", {}, card.status),
      ...card.headline.flags.map((flag) => chip(flag, "bad")),
      card.language && chip(card.language),
      card.isNearIncident && chip("Near an incident", "good"),
      card.repeats && chip("Repeat"),
    ),
  );
  return h(
    "li",
    {
      class: classes("card", card.rings && "rings", card.urgent && "urgent", card.selected && "selected"),
      "data-session": card.id,
    },
    open,
    card.answerable && button("Answer", () => answerSession(card.id), { class: "primary answer" }),
  );
}
