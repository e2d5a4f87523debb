// Above the conversation: who the caller is, their marks, and what can be done with the session as a whole.

/** @import {SessionView} from "../lib/api-types.js" */
import { button, byId, chip, classes, h, show } from "../lib/dom.js";
import { phone } from "../lib/format.js";
import { callBack, decline, handOver, note, recordCall, transfer } from "./actions.js";
import { run } from "./commands.js";
import { offerCopies } from "./copy.js";
import { lastTime, showAttachments, showEarlierSessions } from "./history.js";
import { hasMedia, isMine, isOurs, seesEvidence, worksTheDesk } from "./sessions.js";
import { agencyName, cueLabel, onChange, onSelected, profile, selected, user } from "./state.js";

/** @param {SessionView} session */
const factsOf = (session) => ({
  id: session.id,
  caller: phone(session.caller),
  state: session.state,
  holder: session.agency === user.agency ? session.dispatcher : `${session.dispatcher}, ${agencyName(session.agency)}`,
  offered: session.transfer !== null,
  relayedTo: session.transfer?.taken_by,
  referred: session.referral !== null,
  callable: session.can_be_called,
  earlier: lastTime(session),
  cues: session.cues,
  silent: session.silent,
  no_call: session.no_call,
  language: session.language,
  media: hasMedia(session),
  mine: isMine(session, user),
  ours: isOurs(session, user) && worksTheDesk(user),
});

/** @typedef {ReturnType<typeof factsOf>} Facts */

/**
 * @param {Facts} facts
 * @param {"silent" | "no_call"} mark
 * @param {string} label
 */
const toggle = (facts, mark, label) =>
  button(
    label,
    onSelected((session) => run(session, { type: "mark", [mark]: !facts[mark] })),
    { class: "mark", "aria-pressed": String(facts[mark]), disabled: !facts.ours },
  );

/** @param {Facts} facts */
function languagePicker(facts) {
  const choices = Object.entries(profile.languages).map(([code, { name }]) =>
    h("option", { value: code, selected: code === facts.language }, name),
  );
  const picker = h(
    "select",
    { "aria-label": "Caller's language", "data-name": "language", disabled: !facts.ours },
    !facts.language && h("option", { value: "" }, "Language"),
    ...choices,
  );
  picker.addEventListener(
    "change",
    onSelected((session) => run(session, { type: "set_language", language: picker.value })),
  );
  return picker;
}

/** @param {Facts} facts */
function tools(facts) {
  const canTakeOver = facts.ours && !facts.mine && facts.state !== "waiting" && user.role === "supervisor";
  const transcript = { href: `/transcript?id=${facts.id}`, target: "_blank" };
  return [
    facts.mine && !facts.offered && button("Transfer", onSelected(transfer)),
    facts.mine &&
      !facts.offered &&
      facts.referred &&
      button(
        "Hand back",
        onSelected((session) => decline(session, "Hand back")),
      ),
    facts.mine && !facts.relayedTo && button("Hand over", onSelected(handOver)),
    facts.mine && facts.callable && profile.services.calls && button("Call", onSelected(callBack)),
    facts.mine && facts.callable && button("Record call", onSelected(recordCall)),
    canTakeOver &&
      button(
        "Take over",
        onSelected((session) => run(session, { type: "take_over" })),
      ),
    worksTheDesk(user) && facts.state !== "ended" && button("Private note", onSelected(note)),
    button("Copy", onSelected(offerCopies)),
    seesEvidence(user) && facts.media && button("Attachments", onSelected(showAttachments)),
    seesEvidence(user) && h("a", transcript, "Transcript"),
  ];
}

/** @param {Facts} facts */
const draw = (facts) => [
  h(
    "div",
    { class: "line" },
    h("h2", { class: "caller" }, facts.caller),
    chip(facts.state, classes("state", facts.state)),
    h("span", { class: "spacer" }),
    toggle(facts, "silent", "Silent"),
    toggle(facts, "no_call", "No call"),
    languagePicker(facts),
  ),
  h("div", { class: "line tools" }, ...tools(facts)),
  h(
    "div",
    { class: "line signs" },
    (facts.relayedTo || (!facts.mine && facts.holder)) &&
      h("span", { class: "muted" }, `With ${facts.relayedTo ?? facts.holder}`),
    ...facts.cues.map((cue) => chip(cueLabel(cue), "bad")),
    !facts.callable && chip("Cannot be called back", "warn"),
    facts.earlier !== null && button("Earlier sessions", onSelected(showEarlierSessions), { class: "link" }),
    h("span", { class: "muted" }, facts.earlier),
  ),
];

onChange(() => {
  const session = selected();
  byId("workspace").classList.toggle("empty", !session);
  if (session) show(byId("heading"), factsOf(session), draw);
});
