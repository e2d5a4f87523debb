// The supervisor's live dashboard, at /floor. It uses the panel's state, so it rings and reconnects as the panel does.

/** @import {Seat, SessionView} from "../lib/api-types.js" */
import { button, byId, chip, h, syncList, syncOne } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { drawNav } from "../lib/nav.js";
import { addNote, handOver } from "../panel/actions.js";
import { sendCommand } from "../panel/commands.js";
import { drawCad, drawNature, drawPlace } from "../panel/headline.js";
import { isOpenAtMyAgency } from "../panel/logic/sessions.js";
import {
  headline,
  onChange,
  redraw,
  selectedSession,
  startLiveUpdates,
  state,
  user,
  withSelected,
} from "../panel/state.js";
import "./floor-alarms.js";
import "./floor-sessions.js";
import "../panel/sessions-map.js";
import "../panel/conversation.js";
import "../panel/alerts.js";

/** @param {Seat} seat */
function drawSeat({ name, ready, gone, sessions, overloaded }) {
  const status = gone ? chip("Disconnected", "bad") : ready ? chip("Ready", "good") : chip("Not Ready", "warn");
  return h("li", { class: "seat" }, h("b", {}, name), status, chip(`${sessions} open`, overloaded ? "warn" : ""));
}

/** @param {SessionView} session */
async function takeOver(session) {
  const type = session.state === "waiting" ? "accept" : "take_over";
  if (await sendCommand(session, { type })) location.assign("/");
}

/** @param {?{id: string, headline: import("../panel/logic/headline.js").Headline, caller: string, ours: boolean, waiting: boolean}} watched */
function drawWatched(watched) {
  if (!watched) return [h("p", { class: "muted" }, "Select a caller to watch their session.")];
  const { id, headline, caller, ours, waiting } = watched;
  return [
    h(
      "div",
      { class: "line" },
      h("h2", { class: "line" }, ...drawNature(headline), drawPlace(headline), drawCad(headline)),
      h("b", {}, caller),
      h("span", { class: "spacer" }),
      ours && button("Private note", withSelected(addNote)),
      ours && !waiting && button("Reassign", withSelected(handOver)),
      ours && button(waiting ? "Answer" : "Take over", withSelected(takeOver)),
      h("a", { href: `/transcript?id=${id}` }, "Transcript"),
    ),
  ];
}

onChange(() => {
  syncList(byId("people"), state.desk.dispatchers, (seat) => seat.name, drawSeat);
  const session = selectedSession();
  const watched = session && {
    id: session.id,
    caller: formatPhone(session.caller),
    headline: headline(session),
    ours: isOpenAtMyAgency(session, user),
    waiting: session.state === "waiting",
  };
  syncOne(byId("watching"), watched ?? null, drawWatched);
});

if (user.role === "supervisor") {
  drawNav(user);
  redraw();
  startLiveUpdates();
} else {
  location.replace("/");
}
