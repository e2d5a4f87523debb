// The five Ws and a playbook's questions: one button asks, one box takes the answer to CAD.

/** @import {ChecklistItem} from "../lib/api-types.js" */
import { button, byId, classes, h, sync } from "../lib/dom.js";
import { run } from "./commands.js";
import { draft, setDraft } from "./drafts.js";
import { isMine } from "./sessions.js";
import { onChange, onSelected, selected, user } from "./state.js";

/** @param {ChecklistItem & {mine: boolean}} item */
function drawItem({ question, label, preset, asked, answer, mine }) {
  const name = `answer.${question}`;
  const box = h("input", {
    id: name,
    dir: "auto",
    autocomplete: "off",
    value: answer,
    placeholder: mine && "Answer, then Enter",
    disabled: !mine,
    "data-draft": name,
    "data-name": name,
  });
  box.value = draft(name) || box.value;
  const save = onSelected(async (session) => {
    const text = box.value.trim();
    if (!text || text === answer || !(await run(session, { type: "record_answer", question, text }))) return;
    setDraft(session.id, name, "");
  });
  box.addEventListener("change", save);
  const ask = onSelected((session) => run(session, { type: "send", preset }));
  return h(
    "li",
    { class: classes(answer ? "answered" : asked && "asked", label.length > 10 && "long") },
    h("label", { for: name }, label),
    box,
    button(asked ? "Asked" : "Ask", ask, { disabled: !mine, "aria-label": `${asked ? "Asked" : "Ask"}: ${label}` }),
  );
}

onChange(() => {
  const session = selected();
  if (!session) return;
  const items = session.checklist.map((item) => ({ ...item, mine: isMine(session, user) }));
  sync(byId("checklist"), items, (item) => `${session.id}.${item.question}`, drawItem);
});
