// The five Ws and a playbook's questions. Each box starts with the caller's words, and Enter records it for CAD.

/** @import {ChecklistItem, SessionView} from "../lib/api-types.js" */
import { button, byId, classes, h, syncList } from "../lib/dom.js";
import { sendCommand } from "./commands.js";
import { forgetDraft, getDraft, prefill } from "./drafts.js";
import { isMine } from "./logic/sessions.js";
import { onChange, profile, selectedSession, state, user, withSelected } from "./state.js";

/** @param {string} question */
const boxName = (question) => `answer.${question}`;

/**
 * @param {string} sessionId
 * @param {string} question
 * @param {string} text
 */
async function record(sessionId, question, text) {
  const session = state.sessions.get(sessionId);
  if (!session || !text) return;
  const isRecorded = session.checklist.some((item) => item.question === question && item.answer === text);
  if (isRecorded || (await sendCommand(session, { type: "record_answer", question, text })))
    forgetDraft(sessionId, boxName(question), text);
}

/**
 * A row is drawn once and then updated in place, since a new box would lose the caret.
 * @param {Pick<ChecklistItem, "question" | "label" | "preset"> & {sessionId: string}} item
 */
function drawRow({ sessionId, question, label, preset }) {
  const name = boxName(question);
  const box = h("input", {
    id: name,
    placeholder: profile.presets.find((each) => each.name === preset)?.text,
    dir: "auto",
    autocomplete: "off",
    "data-draft": name,
  });
  box.value = getDraft(name);
  const save = () => record(sessionId, question, box.value.trim());
  box.addEventListener("change", save);
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    box.setSelectionRange(box.value.length, box.value.length);
    save();
  });
  const ask = withSelected((session) => sendCommand(session, { type: "send", preset }));
  return h("li", {}, h("label", { for: name }, label), box, button("Ask", ask));
}

/**
 * @param {Element} row
 * @param {ChecklistItem} item
 * @param {SessionView} session
 */
function updateRow(row, { label, asked, answer, suggestion }, session) {
  const [, box, ask] = /** @type {[Element, HTMLInputElement, HTMLButtonElement]} */ ([...row.children]);
  const isKnown = Boolean(answer ?? suggestion);
  row.className = classes(answer ? "answered" : asked && "asked", isKnown && "known", label.length > 10 && "long");
  prefill(box, answer ?? suggestion ?? "", !answer);
  box.title = box.value;
  box.disabled = ask.disabled = !isMine(session, user);
  ask.textContent = asked ? "Asked" : "Ask";
  ask.ariaLabel = `${ask.textContent}: ${label}`;
}

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  const list = byId("checklist");
  const rows = session.checklist.map(({ question, label, preset }) => ({
    sessionId: session.id,
    question,
    label,
    preset,
  }));
  syncList(list, rows, (row) => `${session.id}.${row.question}`, drawRow);
  for (const [index, item] of session.checklist.entries()) updateRow(list.children[index], item, session);
});
