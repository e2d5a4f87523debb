// The header above the conversation: the caller's number, the Silent and No call marks, and the session's actions.

/** @import {SessionView} from "../lib/api-types.js" */
import { button, byId, chip, classes, h, syncOne } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { addNote, callBack, declineTransfer, handOver, recordCall, transfer } from "./actions.js";
import { drawLinkBadges } from "./call-details.js";
import { showCopyDialog } from "./clipboard.js";
import { sendCommand } from "./commands.js";
import { previousSessionSummary, showAttachments, showEarlierSessions } from "./history.js";
import { canDispatch, canViewEvidence, hasMedia, isMine, isOpenAtMyAgency } from "./logic/sessions.js";
import { agencyName, flagLabels, onChange, profile, selectedSession, user, withSelected } from "./state.js";

/** @param {SessionView} session */
const headerData = (session) => ({
  id: session.id,
  caller: formatPhone(session.caller),
  state: session.state,
  holder: session.agency === user.agency ? session.dispatcher : `${session.dispatcher}, ${agencyName(session.agency)}`,
  offered: session.transfer !== null,
  relayedTo: session.transfer?.taken_by,
  referred: session.referral !== null,
  link: session.link,
  callable: session.can_be_called,
  earlier: previousSessionSummary(session),
  flags: flagLabels(session),
  no_text: session.no_text,
  silent: session.silent,
  no_call: session.no_call,
  language: session.language,
  media: hasMedia(session),
  mine: isMine(session, user),
  ours: isOpenAtMyAgency(session, user) && canDispatch(user),
});

/** @typedef {ReturnType<typeof headerData>} HeaderData */

/**
 * @param {HeaderData} header
 * @param {"silent" | "no_text" | "no_call"} mark
 * @param {string} label
 */
const markButton = (header, mark, label) =>
  button(
    label,
    withSelected((session) => sendCommand(session, { type: "mark", [mark]: !header[mark] })),
    { class: "mark", "aria-pressed": String(header[mark]), disabled: !header.ours },
  );

/** @param {HeaderData} header */
function languagePicker(header) {
  const choices = Object.entries(profile.languages).map(([code, { name }]) =>
    h("option", { value: code, selected: code === header.language }, name),
  );
  const picker = h(
    "select",
    { "aria-label": "Caller's language", "data-name": "language", disabled: !header.ours },
    !header.language && h("option", { value: "" }, "Language"),
    ...choices,
  );
  picker.addEventListener(
    "change",
    withSelected((session) => sendCommand(session, { type: "set_language", language: picker.value })),
  );
  return picker;
}

/** @param {HeaderData} header */
function drawActions(header) {
  const canTakeOver = header.ours && !header.mine && header.state !== "waiting" && user.role === "supervisor";
  const transcript = { href: `/transcript?id=${header.id}`, target: "_blank" };
  return [
    header.mine && !header.offered && button("Transfer", withSelected(transfer)),
    header.mine &&
      !header.offered &&
      header.referred &&
      button(
        "Hand back",
        withSelected((session) => declineTransfer(session, "Hand back")),
      ),
    header.mine && !header.relayedTo && button("Hand over", withSelected(handOver)),
    header.mine && header.callable && profile.services.calls && button("Call", withSelected(callBack)),
    header.mine && header.callable && button("Record call", withSelected(recordCall)),
    canTakeOver &&
      button(
        "Take over",
        withSelected((session) => sendCommand(session, { type: "take_over" })),
      ),
    canDispatch(user) && header.state !== "ended" && button("Private note", withSelected(addNote)),
    button("Copy", withSelected(showCopyDialog)),
    canViewEvidence(user) && header.media && button("Attachments", withSelected(showAttachments)),
    canViewEvidence(user) && h("a", transcript, "Transcript"),
  ];
}

/** @param {HeaderData} header */
const draw = (header) => [
  h(
    "div",
    { class: "line" },
    h("h2", { class: "caller" }, header.caller),
    chip(header.state, classes("state", header.state)),
    h("span", { class: "spacer" }),
    markButton(header, "silent", "Silent"),
    header.silent && markButton(header, "no_text", "No text"),
    markButton(header, "no_call", "No call"),
    languagePicker(header),
  ),
  h("div", { class: "line tools" }, ...drawActions(header)),
  h(
    "div",
    { class: "line badges" },
    (header.relayedTo || (!header.mine && header.holder)) &&
      h("span", { class: "muted" }, `With ${header.relayedTo ?? header.holder}`),
    ...header.flags.map((label) => chip(label, "bad")),
    !header.callable && chip("Cannot be called back", "warn"),
    ...drawLinkBadges(header.link, header.state),
    header.earlier !== null && button("Earlier sessions", withSelected(showEarlierSessions), { class: "link" }),
    h("span", { class: "muted" }, header.earlier),
  ),
];

onChange(() => {
  const session = selectedSession();
  byId("workspace").classList.toggle("empty", !session);
  if (session) syncOne(byId("heading"), headerData(session), draw);
});
