// The prompts: the steps that the agency's procedure requires next, with a button for each way to do them.

/** @import {Prompt, SessionView} from "../lib/api-types.js" */
import { button, byId, classes, h, syncList } from "../lib/dom.js";
import { callBack, performAction } from "./actions.js";
import { isActionable, promptsFor } from "./logic/prompts.js";
import { now, onChange, profile, redraw, selectedSession, user, withSelected } from "./state.js";

// When a new text changes the prompts, they lock briefly so that a click or key meant for the old ones does nothing.
const LOCK_MS = 700;
const JUST_TEXTED_MS = 2000;

let shown = { id: "", layout: "", ownSteps: 0 };
let lockedUntil = 0;

/** @param {Prompt & {forMe: boolean, next: boolean, locked: boolean, briefing?: string}} prompt */
function drawPrompt(prompt) {
  // What the other buttons would send is in their tooltips.
  const sends = prompt.actions[0]?.sends;
  const warning = prompt.actions.find((action) => action.command?.type !== "record_step" && action.warning)?.warning;
  const canCall = prompt.name === "voice_call" && profile.services.calls;
  const buttons = prompt.actions.map((action, index) =>
    button(
      action.label,
      withSelected((session) => performAction(session, action, prompt.text)),
      {
        class: classes(prompt.next && index === 0 && "primary", action.deliberate && "deliberate"),
        title: [action.warning, action.sends].filter(Boolean).join("\n") || null,
        disabled: prompt.locked,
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
    warning && h("p", { class: "muted" }, warning),
    sends && h("blockquote", { dir: "auto" }, sends),
    prompt.forMe && h("div", { class: "buttons" }, canCall && button("Call now", withSelected(callBack)), ...buttons),
  );
}

/** @param {SessionView} session */
export function doNextStep(session) {
  const next = promptsFor(session, user).find(isActionable);
  if (!next || Date.now() < lockedUntil) return;
  const [first] = next.actions;
  const isAQuestion = next.actions.length > 1 && first.deliberate && first.command?.type === "record_step";
  // For a question, F4 only focuses the first answer, so that nobody answers without reading it.
  if (isAQuestion) /** @type {?HTMLElement} */ (document.querySelector(".prompt.next button"))?.focus();
  else performAction(session, first, next.text, true);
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
  const prompts = promptsFor(session, user).map((prompt, index, all) => ({
    ...prompt,
    next: index === all.findIndex(isActionable),
    locked: Date.now() < lockedUntil,
    briefing: prompt.name === "acknowledge_briefing" ? session.handover?.briefing : undefined,
  }));
  syncList(byId("prompts"), prompts, (prompt) => JSON.stringify([session.id, prompt.name, prompt.actions]), drawPrompt);
});
