// The top bar: who is on the desk, and logging on and off.

/** @import {Seat} from "../lib/api-types.js" */
import { ask } from "../lib/dialog.js";
import { button, byId, chip, h, show, sync } from "../lib/dom.js";
import { phone, time } from "../lib/format.js";
import { signOut } from "../lib/signin.js";
import { reliefChoices } from "./actions.js";
import { runOnDesk } from "./commands.js";
import { askToNotify } from "./notify.js";
import { isMine, isRelayed, seesEvidence, worksTheDesk } from "./sessions.js";
import { testSound } from "./sound.js";
import { agencyName, mySeat, now, onChange, profile, state, user } from "./state.js";
import { inform } from "./status.js";

function logOn() {
  testSound();
  askToNotify();
  inform("Sound test. If you heard no ring, check the volume and your headset.");
  return runOnDesk({ type: "log_on" });
}

async function logOff() {
  const open = [...state.sessions.values()].filter(
    (session) => isMine(session, user) && !session.handover && !isRelayed(session),
  );
  const choices = reliefChoices();
  if (!open.length || !choices.length) return runOnDesk({ type: "log_off" });
  const given = await ask({
    title: "Log off",
    text: `Your relief takes ${open.map((session) => phone(session.caller)).join(", ")} by acknowledging this briefing.`,
    fields: [
      { name: "relief", label: "Relief", choices },
      { name: "briefing", label: "Briefing" },
    ],
    confirm: "Brief and log off",
  });
  return Boolean(given) && runOnDesk({ type: "log_off", ...given });
}

async function leave() {
  if (!mySeat() || (await logOff())) await signOut();
}

/** @param {?{ready: boolean}} seat */
function drawControls(seat) {
  if (!worksTheDesk(user)) return [];
  if (!seat) return [button("Log on", logOn, { class: "primary" })];
  const toggle = () => runOnDesk({ type: seat.ready ? "not_ready" : "ready" });
  return [
    button("Not Ready", toggle, { class: "mark", "aria-pressed": String(!seat.ready) }),
    button("Log off", logOff),
  ];
}

/** @param {Seat} seat */
function drawSeat(seat) {
  const standing = seat.gone ? " · gone" : seat.ready ? "" : " · Not Ready";
  return h(
    "li",
    {},
    chip(
      `${seat.name} · ${seat.sessions}${standing}`,
      seat.gone || seat.overloaded ? "warn" : seat.ready ? "good" : "",
    ),
  );
}

byId("agency").textContent = agencyName(user.agency);
byId("office").hidden = !seesEvidence(user);
if (user.role === "detective") Object.assign(byId("office"), { href: "/search", textContent: "Search" });
byId("training").hidden = !profile.training;
byId("user").textContent = user.name;
byId("sign-out").addEventListener("click", leave);
setInterval(() => {
  byId("clock").textContent = time(now());
}, 250);

onChange(() => {
  const seat = mySeat();
  show(byId("desk-controls"), seat ? { ready: seat.ready } : null, drawControls);
  sync(byId("seats"), state.desk.dispatchers, (each) => each.name, drawSeat);
});
