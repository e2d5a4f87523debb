// The left column: what is ringing, what is mine, and the rest of the agency's sessions.

/** @import {SessionView} from "../lib/api-types.js" */
import { button, byId, chip, classes, h, syncList } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { highlight, latinRuns } from "../lib/highlight.js";
import { answerSession } from "./actions.js";
import { groupIntoQueues, inShownOrder } from "./logic/queue.js";
import { canDispatch, isMine, isRinging, unreadNotes, unreadTexts } from "./logic/sessions.js";
import { agencyName, flagLabels, languageName, now, onChange, profile, selectSession, state, user } from "./state.js";
import { drawTimer } from "./timers.js";

const POINTER_IDLE_MS = 5000; // an idle pointer must not keep an urgent session from moving up

let pointerMovedAt = 0;
let shownId = state.selectedId;

export const currentQueues = () => groupIntoQueues(state.sessions.values(), user, now());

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
function cardOf(session) {
  const texts = session.messages.filter((message) => message.direction === "in");
  const words = texts.map((message) => message.text || (message.attachments ? "[attachment]" : "[empty text]"));
  return {
    id: session.id,
    caller: formatPhone(session.caller),
    words: (isRinging(session, user) ? words.slice(0, 10).join(" · ") : (words.at(-1) ?? "")).slice(0, 300),
    status: statusText(session),
    since: session.opened_at,
    waiting: session.state === "waiting",
    rings: isRinging(session, user),
    answerable:
      isRinging(session, user) &&
      canDispatch(user) &&
      session.handover?.to !== user.name &&
      !session.referral?.withdrawn,
    urgent: session.alarms.length > 0 || session.prompts.some((prompt) => prompt.urgent),
    unread: isMine(session, user) ? unreadTexts(session).length : 0,
    chips: [
      ...(session.silent ? [[session.no_text ? "DO NOT TEXT" : "Silent", "silent"]] : []),
      ...flagLabels(session).map((label) => [label, "bad"]),
      ...(session.language && session.language !== "en" ? [[languageName(session.language), ""]] : []),
    ],
    hasUnreadNote: isMine(session, user) && unreadNotes(session, user).length > 0,
    selected: session.id === state.selectedId,
  };
}

/** @param {ReturnType<typeof cardOf>} card */
function drawCard(card) {
  const open = h(
    "button",
    {
      type: "button",
      class: "open",
      "data-name": "open",
      "aria-current": card.selected && "true",
      onclick: () => selectSession(card.id),
    },
    h(
      "span",
      { class: "line" },
      h("b", { class: "caller" }, card.caller),
      card.hasUnreadNote && chip("Note", "warn"),
      card.unread > 0 && chip(`${card.unread} new`, "new"),
      drawTimer(card.since, card.waiting),
    ),
    h("span", { class: "words", dir: "auto" }, ...highlight(card.words, latinRuns(card.words))),
    h("span", { class: "card-status" }, ...card.chips.map(([text, tone]) => chip(text, tone)), card.status),
  );
  const answerButton = card.answerable && button("Answer", () => answerSession(card.id), { class: "primary answer" });
  return h(
    "li",
    { class: classes("card", card.rings && "rings", card.urgent && "urgent"), "data-session": card.id },
    open,
    answerButton,
  );
}

/**
 * A list keeps its order while the pointer is over it, so that a click does not land on the wrong session.
 * @param {HTMLElement} list
 * @param {SessionView[]} sessions
 */
function keepOrderUnderPointer(list, sessions) {
  if (!list.matches(":hover") || Date.now() - pointerMovedAt > POINTER_IDLE_MS) return sessions;
  const shownIds = [...list.children].map((card) => card.getAttribute("data-session"));
  return inShownOrder(sessions, shownIds);
}

function draw() {
  for (const [name, sessions] of Object.entries(currentQueues())) {
    syncList(byId(name), keepOrderUnderPointer(byId(name), sessions).map(cardOf), (card) => card.id, drawCard);
    const texts = name === "mine" ? sessions.flatMap(unreadTexts).length : 0;
    byId(`${name}-count`).textContent = state.hasSnapshot ? `${texts ? `${texts} new · ` : ""}${sessions.length}` : "?";
  }
  if (shownId !== state.selectedId)
    document.querySelector(".card [aria-current]")?.scrollIntoView({ block: "nearest" });
  shownId = state.selectedId;
}

document.addEventListener("pointermove", () => {
  pointerMovedAt = Date.now();
});
onChange(draw);
