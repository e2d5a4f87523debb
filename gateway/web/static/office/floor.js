// The supervisor's live floor. It runs on the panel's own state, so it rings and reconnects as the panel does.

/** @import {Prompt, Seat, SessionView} from "../lib/api-types.js" */
import { button, byId, chip, classes, h, show, sync } from "../lib/dom.js";
import { phone } from "../lib/format.js";
import { drawNav } from "../lib/nav.js";
import { handOver, note, perform } from "../panel/actions.js";
import { run } from "../panel/commands.js";
import { isOurs, rings, unacknowledged } from "../panel/sessions.js";
import {
  changed,
  cueLabel,
  goLive,
  onChange,
  onSelected,
  profile,
  select,
  selected,
  state,
  user,
} from "../panel/state.js";
import { drawTimer } from "../panel/timers.js";
import "../panel/conversation.js";
import "../panel/ringer.js";

/** @param {Seat} seat */
function drawSeat({ name, ready, gone, sessions, overloaded }) {
  const standing = gone ? chip("Gone", "bad") : ready ? chip("Ready", "good") : chip("Not Ready", "warn");
  return h("li", { class: "seat" }, h("b", {}, name), standing, chip(`${sessions} open`, overloaded ? "warn" : ""));
}

/** @typedef {{id: string, caller: string, text: string, prompt?: Prompt}} Call */

/**
 * @param {SessionView} session
 * @returns {Call[]}
 */
function callsFor(session) {
  const about = { id: session.id, caller: phone(session.caller) };
  const alarms = unacknowledged(session, user).map((alarm) => profile.alarms[alarm]);
  const notifications = session.prompts.filter((prompt) => prompt.who === "supervisor");
  return [
    ...(alarms.length ? [{ ...about, text: `${alarms.join(". ")}.` }] : []),
    ...notifications.map((prompt) => ({ ...about, text: `${prompt.text} (${prompt.rule})`, prompt })),
  ];
}

/** @param {Call} call */
function drawCall({ id, caller, text, prompt }) {
  const on = (/** @type {(session: SessionView) => unknown} */ act) => () => {
    const session = state.sessions.get(id);
    if (session) act(session);
  };
  const buttons = prompt
    ? prompt.actions.map((action) =>
        button(
          action.label,
          on((session) => perform(session, action, text)),
        ),
      )
    : [
        button(
          "Acknowledge",
          on((session) => run(session, { type: "acknowledge_alarms" })),
        ),
      ];
  return h(
    "li",
    { class: classes("banner", prompt ? "warn" : "bad") },
    button(caller, () => select(id), { class: "link nowrap" }),
    h("span", { class: "spacer" }, text),
    ...buttons,
  );
}

/** @param {SessionView} session */
const rowOf = (session) => ({
  id: session.id,
  caller: phone(session.caller),
  since: session.opened_at,
  state: session.state,
  dispatcher: session.handover ? `${session.dispatcher} → ${session.handover.to}` : session.dispatcher,
  signs: [...session.cues.map(cueLabel), ...session.alarms.map((alarm) => profile.alarms[alarm])],
  words: session.messages.findLast((message) => message.direction === "in")?.text.slice(0, 200),
  watched: session.id === state.selectedId,
});

/** @param {ReturnType<typeof rowOf>} row */
const drawRow = (row) =>
  h(
    "tr",
    { class: classes(row.watched && "watched") },
    h(
      "td",
      {},
      button(row.caller, () => select(row.id), { class: "link nowrap" }),
    ),
    h("td", {}, drawTimer(row.since, row.state === "waiting")),
    h("td", {}, chip(row.state, classes("state", row.state))),
    h("td", {}, row.dispatcher),
    h("td", { class: "words" }, h("bdi", {}, row.words), " ", ...row.signs.map((sign) => chip(sign, "bad"))),
  );

/** @param {SessionView} session */
async function takeOver(session) {
  const type = session.state === "waiting" ? "accept" : "take_over";
  if (await run(session, { type })) location.assign("/");
}

/** @param {?{id: string, caller: string, ours: boolean, waiting: boolean}} watched */
function drawWatched(watched) {
  if (!watched) return [h("p", { class: "muted" }, "Choose a caller to watch their session.")];
  const { id, caller, ours, waiting } = watched;
  return [
    h(
      "div",
      { class: "line" },
      h("h2", { class: "caller" }, caller),
      h("span", { class: "spacer" }),
      ours && button("Private note", onSelected(note)),
      ours && !waiting && button("Reassign", onSelected(handOver)),
      ours && button(waiting ? "Answer" : "Take over", onSelected(takeOver)),
      h("a", { href: `/transcript?id=${id}` }, "Transcript"),
    ),
  ];
}

onChange(() => {
  const ringing = (/** @type {SessionView} */ session) => Number(rings(session, user));
  const sessions = [...state.sessions.values()]
    .filter((session) => session.on_screen)
    .sort((a, b) => ringing(b) - ringing(a) || a.id.localeCompare(b.id));
  sync(byId("people"), state.desk.dispatchers, (seat) => seat.name, drawSeat);
  sync(byId("attention"), sessions.flatMap(callsFor), (call) => call.id + call.text, drawCall);
  sync(byId("sessions"), sessions.map(rowOf), (row) => row.id, drawRow);
  const session = selected();
  const watched = session && {
    id: session.id,
    caller: phone(session.caller),
    ours: isOurs(session, user),
    waiting: session.state === "waiting",
  };
  show(byId("watching"), watched ?? null, drawWatched);
});

if (user.role === "supervisor") {
  drawNav(user);
  changed();
  goLive();
} else {
  location.replace("/");
}
