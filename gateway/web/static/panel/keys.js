// Every key. None is a bare letter, so words typed with the focus astray can never end or transfer a session.

/** @import {SessionView} from "../lib/api-types.js" */
import { tell } from "../lib/dialog.js";
import { byId, h } from "../lib/dom.js";
import { answer, close, end, focusForm, note, transfer } from "./actions.js";
import { run } from "./commands.js";
import { pickPreset } from "./composer.js";
import { copy } from "./copy.js";
import { doNextStep } from "./prompts.js";
import { lists } from "./queue.js";
import { isMine } from "./sessions.js";
import { onSelected, select, state, user } from "./state.js";
import { complain } from "./status.js";
import { mendWording } from "./wording.js";

/** @param {(session: SessionView) => unknown} act */
const onMine = (act) =>
  onSelected((session) => (isMine(session, user) ? act(session) : complain("This session is not yours.")));

/** @type {Record<string, [string, () => unknown]>} */
const KEYS = {
  F2: ["Answer the first ringing session", answerFirst],
  F4: ["Do the prompted step", onSelected(doNextStep)],
  F8: ["Write out abbreviations in the message", mendWording],
  "/": ["Search the presets", onMine(pickPreset)],
  "Alt+↓": ["Next session", () => step(1)],
  "Alt+↑": ["Previous session", () => step(-1)],
  "Alt+M": ["Type a message", () => byId("message").focus()],
  "Alt+L": ["Type the location", () => focusForm("location")],
  "Alt+I": ["Type the incident's code, by number or words", () => focusForm("incident")],
  "Alt+W": ["Type the answers to the five Ws", () => focusForm("answers")],
  "Alt+S": ["Mark the session silent", onSelected((session) => run(session, { type: "mark", silent: true }))],
  "Alt+P": ["Add a private note", onSelected(note)],
  "Alt+T": ["Transfer", onMine(transfer)],
  "Alt+C": ["Close: send the closing message", onMine(close)],
  "Alt+E": ["End", onMine(end)],
  "Alt+N": ["Copy the number", onSelected((session) => copy(session, "number"))],
  "Alt+A": ["Copy the address", onSelected((session) => copy(session, "address"))],
  "Alt+X": ["Copy the transcript", onSelected((session) => copy(session, "transcript"))],
  "?": ["List these keys", listKeys],
};

function answerFirst() {
  const [first] = lists().ringing;
  // A briefing is read before it is acknowledged, and a withdrawn transfer is only cleared.
  if (first) (first.handover?.to === user.name || first.referral?.withdrawn ? select : answer)(first.id);
}

/** @param {number} by */
function step(by) {
  const { mine, ringing, others } = lists();
  const ids = [...mine, ...ringing, ...others].map((session) => session.id);
  const at = ids.indexOf(state.selectedId ?? "");
  if (ids.length) select(ids.at((at < 0 ? Math.min(by, 0) : at + by) % ids.length) ?? null);
  byId("message").focus();
}

function listKeys() {
  const rows = Object.entries(KEYS).map(([key, [does]]) => h("li", {}, h("kbd", {}, key), does));
  tell(
    "Keys",
    h("ul", { class: "keys" }, ...rows),
    h("p", { class: "muted" }, "/ and ? work when the message box is empty."),
  );
}

/** @param {KeyboardEvent} event */
function nameOf({ key, code, altKey, target }) {
  if (altKey) return `Alt+${{ ArrowDown: "↓", ArrowUp: "↑" }[key] ?? code.replace("Key", "")}`;
  const box = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement ? target : null;
  const typing = box && (box.id !== "message" || box.value !== "");
  return key.length === 1 && typing ? "" : key;
}

document.addEventListener("keydown", (event) => {
  // AltGr and a Mac's accents come as Alt too.
  if (event.ctrlKey || event.metaKey || event.key === "Dead" || event.isComposing) return;
  const action = KEYS[nameOf(event)]?.[1];
  if (!action || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  if (!event.repeat) action();
});
byId("keys").addEventListener("click", listKeys);
