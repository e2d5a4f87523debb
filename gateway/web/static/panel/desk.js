// The top bar: who is on the desk, logging on and off, and what is wrong with the centre as a whole.

import { ask } from "../lib/dialog.js";
import { button, byId, chip, h, show, sync } from "../lib/dom.js";
import { phone, time } from "../lib/format.js";
import { signOut } from "../lib/signin.js";
import { reliefChoices } from "./actions.js";
import { runOnDesk } from "./commands.js";
import { isMine, worksTheDesk } from "./sessions.js";
import { soundBlocked, testSound } from "./sound.js";
import { agencyName, mySeat, now, onChange, profile, select, state, user } from "./state.js";

function logOn() {
  testSound();
  return runOnDesk({ type: "log_on" });
}

async function logOff() {
  const open = [...state.sessions.values()].filter((session) => isMine(session, user) && !session.handover);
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

/** @param {import("../lib/types.js").Seat} seat */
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

function banners() {
  if (state.connection === "lost")
    return [{ tone: "bad", text: "CONNECTION LOST. New texts are not being shown. Reconnecting…" }];
  const alarmed =
    user.role === "supervisor"
      ? [...state.sessions.values()].filter((each) => each.alarms.length && each.agency === user.agency)
      : [];
  return [
    soundBlocked() && {
      tone: "warn",
      text: "The browser is blocking sound, so nothing will ring. Click anywhere to allow it.",
    },
    state.connection === "live" &&
      !state.desk.staffed.includes(user.agency) && { tone: "warn", text: "Nobody is logged on to the desk." },
    mySeat()?.overloaded && {
      tone: "warn",
      text: `You have ${mySeat()?.sessions} open sessions. Hand one over, or go Not Ready.`,
    },
    alarmed.length > 0 && {
      tone: "bad",
      text: `${phone(alarmed[0].caller)}: ${profile.alarms[alarmed[0].alarms[0]]}.${alarmed.length > 1 ? ` ${alarmed.length - 1} more in alarm.` : ""}`,
      session: alarmed[0].id,
    },
  ].filter((banner) => typeof banner === "object");
}

/** @param {{tone: string, text: string, session?: string}} banner */
const drawBanner = ({ tone, text, session }) =>
  h("p", { class: `banner ${tone}` }, text, session && button("Show", () => select(session)));

byId("agency").textContent = agencyName(user.agency);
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
  sync(byId("banners"), banners(), (banner) => banner.text, drawBanner);
  document.body.classList.toggle("cut-off", state.connection === "lost");
});
