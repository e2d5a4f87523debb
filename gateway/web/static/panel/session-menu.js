// The More menu, which holds the controls that few calls need.

/** @import {SessionView} from "../lib/api-types.js" */
import { button, byId, h, syncOne } from "../lib/dom.js";
import { addNote, callBack, declineTransfer, handOver, recordCall } from "./actions.js";
import { showCallDetails } from "./call-details.js";
import { showCopyDialog } from "./clipboard.js";
import { sendCommand } from "./commands.js";
import { mergeInto, split } from "./group-commands.js";
import { showAttachments } from "./history.js";
import { groupWith } from "./logic/groups.js";
import { canDispatch, canViewEvidence, hasMedia, isMine, isOpenAtMyAgency } from "./logic/sessions.js";
import { onChange, profile, selectedSession, state, user, withSelected } from "./state.js";

const menu = byId("more", HTMLDetailsElement);
let shownId = "";

/** @param {SessionView} session */
const isOurs = (session) => isOpenAtMyAgency(session, user) && canDispatch(user);

/**
 * @param {SessionView} session
 * @param {"silent" | "no_text" | "no_call"} mark
 * @param {string} label
 */
export const markButton = (session, mark, label) =>
  button(
    label,
    withSelected((latest) => sendCommand(latest, { type: "mark", [mark]: !session[mark] })),
    { class: "mark", "aria-pressed": String(session[mark]), disabled: !isOurs(session) },
  );

/** @param {SessionView} session */
function languagePicker(session) {
  const choices = Object.entries(profile.languages).map(([code, { name }]) =>
    h("option", { value: code, selected: code === session.language }, name),
  );
  const picker = h(
    "select",
    { "aria-label": "Caller's language", "data-name": "language", disabled: !isOurs(session) },
    !session.language && h("option", { value: "" }, "Language"),
    ...choices,
  );
  picker.addEventListener(
    "change",
    withSelected((latest) => sendCommand(latest, { type: "set_language", language: picker.value })),
  );
  return picker;
}

/**
 * @param {SessionView} session
 * @returns {[label: string, offered: unknown, act: (session: SessionView) => unknown, key?: string][]}
 */
function itemsFor(session) {
  const [mine, ours] = [isMine(session, user), isOurs(session)];
  const canTakeOver = ours && !mine && session.state !== "waiting" && user.role === "supervisor";
  return [
    ["Private note", canDispatch(user) && session.state !== "ended", addNote, "Alt+P"],
    ["Call", mine && session.can_be_called && profile.services.calls, callBack],
    ["Record call", mine && session.can_be_called, recordCall],
    ["Hand over", mine && !session.transfer?.taken_by, handOver],
    ["Hand back", mine && !session.transfer && session.referral, (each) => declineTransfer(each, "Hand back")],
    ["Take over", canTakeOver, (each) => sendCommand(each, { type: "take_over" })],
    ["Group with another session", ours, (each) => mergeInto([each])],
    ["Split from the group", ours && groupWith(state.queue, session.id), split],
    ["Copy", true, showCopyDialog],
    ["Call details", session.link, showCallDetails],
    ["Attachments", canViewEvidence(user) && hasMedia(session), showAttachments],
  ];
}

onChange(() => {
  const session = selectedSession();
  if (session?.id !== shownId) menu.open = false;
  shownId = session?.id ?? "";
  if (!session) return;
  const items = itemsFor(session).filter(([, offered]) => offered);
  const { id, no_text, no_call, language } = session;
  syncOne(byId("menu"), [id, no_text, no_call, language, isOurs(session), items.map(([label]) => label)], () => [
    ...items.map(([label, , act, key]) => button(label, withSelected(act), { "data-key": key })),
    canViewEvidence(user) && h("a", { href: `/transcript?id=${id}`, target: "_blank" }, "Transcript"),
    h("hr"),
    markButton(session, "no_text", "No text"),
    markButton(session, "no_call", "No call"),
    languagePicker(session),
  ]);
});

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element && target.closest("#more summary, #more select"))) menu.open = false;
});
menu.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  menu.open = false;
  menu.querySelector("summary")?.focus();
});
