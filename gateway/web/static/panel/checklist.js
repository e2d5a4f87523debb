// The five Ws and a playbook's questions. Each has a button that asks it and a box that records the answer for CAD.

/** @import {ChecklistItem} from "../lib/api-types.js" */
import { button, byId, classes, h, syncList } from "../lib/dom.js";
import { sendCommand } from "./commands.js";
import { getDraft, setDraft } from "./drafts.js";
import { isMine } from "./logic/sessions.js";
import { onChange, selectedSession, user, withSelected } from "./state.js";

/** @param {ChecklistItem & {mine: boolean}} item */
function drawItem({ question, label, preset, asked, answer, suggestion, mine }) {
  const name = `answer.${question}`;
  const box = h("input", {
    id: name,
    dir: "auto",
    autocomplete: "off",
    value: answer,
    placeholder: mine && (suggestion ? `“${suggestion}”` : "Type answer, press Enter"),
    disabled: !mine,
    "data-draft": name,
    "data-name": name,
  });
  box.value = getDraft(name) || box.value;
  const save = withSelected(async (session) => {
    const text = box.value.trim();
    if (!text || text === answer || !(await sendCommand(session, { type: "record_answer", question, text }))) return;
    setDraft(session.id, name, "");
  });
  box.addEventListener("change", save);
  const ask = withSelected((session) => sendCommand(session, { type: "send", preset }));
  return h(
    "li",
    { class: classes(answer ? "answered" : asked && "asked", label.length > 10 && "long") },
    h("label", { for: name }, label),
    box,
    button(asked ? "Asked" : "Ask", ask, { disabled: !mine, "aria-label": `${asked ? "Asked" : "Ask"}: ${label}` }),
  );
}

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  const items = session.checklist.map((item) => ({ ...item, mine: isMine(session, user) }));
  syncList(byId("checklist"), items, (item) => `${session.id}.${item.question}`, drawItem);
});
