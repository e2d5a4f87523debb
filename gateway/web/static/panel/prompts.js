// What the procedure says is due, with a button for each way to do it.

/** @import {Prompt, Session} from "../lib/types.js" */
import { button, byId, classes, h, sync } from "../lib/dom.js";
import { perform } from "./actions.js";
import { onSelected } from "./heading.js";
import { isMine, worksTheDesk } from "./sessions.js";
import { onChange, selected, user } from "./state.js";

/**
 * @param {Session} session
 * @param {Prompt} prompt
 */
function isForMe(session, prompt) {
  if (prompt.who === "dispatcher") return isMine(session, user);
  if (prompt.who === "relief") return session.handover?.to === user.name;
  return prompt.who === "supervisor" ? user.role === "supervisor" : worksTheDesk(user);
}

/**
 * The session's prompts, those that this user can act on first.
 * @param {Session} session
 */
export function promptsFor(session) {
  const all = session.prompts
    .map((prompt) => ({ ...prompt, forMe: isForMe(session, prompt) }))
    .filter((prompt) => prompt.forMe || !["acknowledge_briefing", "await_relief"].includes(prompt.name));
  return all.toSorted((a, b) => Number(b.forMe) - Number(a.forMe));
}

/** @param {Prompt & {forMe: boolean, next: boolean, briefing?: string}} prompt */
function drawPrompt(prompt) {
  // What the other buttons would send is in their tooltips.
  const sends = prompt.actions.find((action) => action.sends)?.sends;
  const buttons = prompt.actions.map((action, index) =>
    button(
      action.label,
      onSelected((session) => perform(session, action, prompt.text)),
      { class: classes(prompt.next && index === 0 && "primary"), title: action.sends },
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
    prompt.forMe && h("div", { class: "buttons" }, ...buttons),
  );
}

onChange(() => {
  const session = selected();
  if (!session) return;
  const prompts = promptsFor(session).map((prompt, index) => ({
    ...prompt,
    next: index === 0 && prompt.forMe,
    briefing: prompt.name === "acknowledge_briefing" ? session.handover?.briefing : undefined,
  }));
  sync(byId("prompts"), prompts, (prompt) => JSON.stringify([session.id, prompt.name, prompt.actions]), drawPrompt);
});
