// The prompts: the steps that the agency's procedure requires next, with a button for each way to do them.

/** @import {Action, Prompt, SessionView} from "../lib/api-types.js" */
import { button, byId, classes, h, syncList } from "../lib/dom.js";
import { oneLine } from "../lib/one-line.js";
import { callBack, performAction } from "./actions.js";
import { isActionable, promptsFor, suggestedAnswers } from "./logic/prompts.js";
import { now, onChange, profile, redraw, selectedSession, user, withSelected } from "./state.js";

// When a new text changes the prompts, they lock briefly so that a click or key meant for the old ones does nothing.
const LOCK_MS = 700;
const JUST_TEXTED_MS = 2000;

let shown = { id: "", layout: "", ownSteps: 0 };
let lockedUntil = 0;

/** @typedef {Prompt & {forMe: boolean, next: boolean, locked: boolean, briefing?: string}} ShownPrompt */

/**
 * @param {SessionView} session
 * @param {Action[]} answers
 */
async function recordAnswers(session, answers) {
  for (const answer of answers) await performAction(session, answer, "");
}

/** @param {ShownPrompt} prompt */
function drawButtons(prompt) {
  const answers = suggestedAnswers(prompt);
  const all = answers.length > 0 && {
    ...answers[0],
    label: answers[1] ? `Record ${answers.length} answers` : "Record the answer",
  };
  const actions = [...(all ? [all] : []), ...prompt.actions.filter((action) => !answers.includes(action))];
  const buttons = actions.map((action, index) =>
    button(
      action.label,
      withSelected((session) =>
        action === all ? recordAnswers(session, answers) : performAction(session, action, prompt.text),
      ),
      {
        class: classes(prompt.next && index === 0 && "primary", action.deliberate && "deliberate"),
        title: [action.warning, action.sends].filter(Boolean).join("\n") || null,
        disabled: prompt.locked,
        "data-key": prompt.next && index === 0 && "F4",
      },
    ),
  );
  const canCall = prompt.name === "voice_call" && profile.services.calls;
  return prompt.forMe ? [canCall && button("Call now", withSelected(callBack)), ...buttons] : [];
}

/**
 * Only the next step is shown in full. What the other buttons would send is in their tooltips.
 * @param {ShownPrompt} prompt
 */
function drawPrompt(prompt) {
  const sends = prompt.next && prompt.actions[0]?.sends;
  const warning = prompt.actions.find((action) => action.command?.type !== "record_step" && action.warning)?.warning;
  const answers = prompt.next ? suggestedAnswers(prompt) : [];
  const rule = `${prompt.rule}${prompt.who === "supervisor" ? " · supervisor" : ""}`;
  return h(
    "li",
    { class: classes("prompt", prompt.next ? "next" : "later", prompt.urgent && "urgent"), "data-prompt": prompt.name },
    h("p", { class: "what", title: `${prompt.text} (${rule})` }, prompt.text),
    prompt.briefing && h("blockquote", { class: "private", dir: "auto" }, prompt.briefing),
    prompt.warning && h("p", { class: "problem" }, prompt.warning),
    prompt.next && warning && h("p", { class: "muted" }, warning),
    sends && h("blockquote", { dir: "auto" }, sends),
    answers.length > 0 && h("ul", { class: "answers" }, ...answers.map(({ label }) => h("li", {}, oneLine(label)))),
    h("div", { class: "buttons" }, ...drawButtons(prompt), prompt.next && h("small", { class: "rule" }, rule)),
  );
}

/** @param {SessionView} session */
export function doNextStep(session) {
  const next = promptsFor(session, user).find(isActionable);
  if (!next || Date.now() < lockedUntil) return;
  const [first] = next.actions;
  const isAQuestion = next.actions.length > 1 && first.deliberate && first.command?.type === "record_step";
  // For a question, F4 only focuses the first answer, so that nobody answers without reading it.
  if (isAQuestion) /** @type {?HTMLElement} */ (document.querySelector("#prompts .next button"))?.focus();
  else if (suggestedAnswers(next).length) recordAnswers(session, suggestedAnswers(next));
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
