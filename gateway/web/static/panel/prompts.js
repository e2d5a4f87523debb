// What the procedure says is due, with a button for each way to do it.

/** @import {Prompt, SessionView} from "../lib/api-types.js" */
import { button, byId, classes, h, syncList } from "../lib/dom.js";
import { callBack, performAction } from "./actions.js";
import { canDispatch, isMine } from "./logic/sessions.js";
import { now, onChange, profile, redraw, selectedSession, user, withSelected } from "./state.js";

// When a caller's text changes the prompts, a click or key already on its way must not land on the new ones.
const LOCK_MS = 700;
const JUST_TEXTED_MS = 2000;

let shown = { id: "", layout: "", ownSteps: 0 };
let lockedUntil = 0;

/**
 * @param {SessionView} session
 * @param {Prompt} prompt
 */
function isForMe(session, prompt) {
  if (prompt.who === "dispatcher") return isMine(session, user);
  if (prompt.who === "relief") return session.handover?.to === user.name;
  return prompt.who === "supervisor" ? user.role === "supervisor" : canDispatch(user);
}

/**
 * The session's prompts, those that this user can act on first.
 * @param {SessionView} session
 */
function promptsFor(session) {
  const all = session.prompts
    .map((prompt) => ({ ...prompt, forMe: isForMe(session, prompt) }))
    .filter((prompt) => prompt.forMe || !["acknowledge_briefing", "await_relief"].includes(prompt.name));
  return all.toSorted((a, b) => Number(b.forMe) - Number(a.forMe));
}

/** @param {Prompt & {forMe: boolean, next: boolean, settling: boolean, briefing?: string}} prompt */
function drawPrompt(prompt) {
  // What the other buttons would send is in their tooltips.
  const sends = prompt.actions.find((action) => action.sends)?.sends;
  const dials = prompt.name === "voice_call" && profile.services.calls;
  const buttons = prompt.actions.map((action, index) =>
    button(
      action.label,
      withSelected((session) => performAction(session, action, prompt.text)),
      {
        class: classes(prompt.next && index === 0 && "primary"),
        title: action.sends,
        disabled: prompt.settling,
        "data-key": prompt.next && index === 0 && "F4",
      },
    ),
  );
  return h(
    "li",
    { class: classes("prompt", prompt.next && "next", prompt.urgent && "urgent"), "data-prompt": prompt.name },
    h("p", { class: "rule" }, prompt.rule, prompt.who === "supervisor" && " · supervisor"),
    h("p", {}, prompt.text),
    prompt.briefing && h("blockquote", { class: "private", dir: "auto" }, prompt.briefing),
    prompt.warning && h("p", { class: "problem" }, prompt.warning),
    sends && h("blockquote", { dir: "auto" }, sends),
    prompt.forMe && h("div", { class: "buttons" }, dials && button("Call now", withSelected(callBack)), ...buttons),
  );
}

/**
 * Waiting is not a step, though it has a button that stops the wait.
 * @param {Prompt & {forMe: boolean}} prompt
 */
const isAStep = ({ forMe, actions }) => forMe && actions.length > 0 && actions[0].command?.type !== "cancel_transfer";

/** @param {SessionView} session */
export function doNextStep(session) {
  const next = promptsFor(session).find(isAStep);
  if (!next || Date.now() < lockedUntil) return;
  const isAQuestion = next.actions.length > 1 && next.actions[0].command?.type === "record_step";
  // A key must not answer a question unread, so it only goes to the answers.
  if (isAQuestion) /** @type {?HTMLElement} */ (document.querySelector(".prompt.next button"))?.focus();
  else performAction(session, next.actions[0], next.text);
}

/** @param {SessionView} session */
function lockIfPromptsMoved(session) {
  const layout = JSON.stringify(session.prompts);
  const ownSteps = [...session.messages, ...session.activity].filter((each) => each.by === user.name).length;
  const lastText = session.messages.findLast((message) => message.direction === "in");
  const justTexted = lastText && now() - Date.parse(lastText.at) < JUST_TEXTED_MS;
  if (session.id !== shown.id) lockedUntil = 0;
  else if (layout !== shown.layout && ownSteps === shown.ownSteps && justTexted) {
    lockedUntil = Date.now() + LOCK_MS;
    setTimeout(redraw, LOCK_MS + 10);
  }
  shown = { id: session.id, layout, ownSteps };
}

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  lockIfPromptsMoved(session);
  const prompts = promptsFor(session).map((prompt, index, all) => ({
    ...prompt,
    next: index === all.findIndex(isAStep),
    settling: Date.now() < lockedUntil,
    briefing: prompt.name === "acknowledge_briefing" ? session.handover?.briefing : undefined,
  }));
  syncList(byId("prompts"), prompts, (prompt) => JSON.stringify([session.id, prompt.name, prompt.actions]), drawPrompt);
});
