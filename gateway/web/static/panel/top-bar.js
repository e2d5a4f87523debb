// The top bar: who is on the desk, and logging on and off.

/** @import {Seat} from "../lib/api-types.js" */
import { showFormDialog } from "../lib/dialog.js";
import { button, byId, chip, h, syncList, syncOne } from "../lib/dom.js";
import { formatPhone, formatTime } from "../lib/format.js";
import { signOut } from "../lib/signin.js";
import { reliefChoices } from "./actions.js";
import { sendShiftCommand } from "./commands.js";
import { requestNotifyPermission } from "./desktop-notifications.js";
import { canDispatch, canViewEvidence, isMine, isRelayed } from "./logic/sessions.js";
import { testSound } from "./sound.js";
import { agencyName, mySeat, now, onChange, profile, state, user } from "./state.js";
import { showNotice } from "./status-bar.js";

function logOn() {
  testSound();
  requestNotifyPermission();
  showNotice("Sound test. If you did not hear a ring, check the volume and your headset.");
  return sendShiftCommand({ type: "log_on" });
}

async function logOff() {
  const open = [...state.sessions.values()].filter(
    (session) => isMine(session, user) && !session.handover && !isRelayed(session),
  );
  const choices = reliefChoices();
  if (!open.length || !choices.length) return sendShiftCommand({ type: "log_off" });
  const values = await showFormDialog({
    title: "Log off",
    text: `Your relief takes over these sessions after acknowledging your briefing: ${open.map((session) => formatPhone(session.caller)).join(", ")}.`,
    fields: [
      { name: "relief", label: "Relief", choices },
      { name: "briefing", label: "Briefing" },
    ],
    confirm: "Brief and log off",
  });
  return Boolean(values) && sendShiftCommand({ type: "log_off", ...values });
}

async function logOffAndSignOut() {
  if (!mySeat() || (await logOff())) await signOut();
}

/** @param {?{ready: boolean}} seat */
function drawControls(seat) {
  if (!canDispatch(user)) return [];
  if (!seat) return [button("Log on", logOn, { class: "primary" })];
  const toggle = () => sendShiftCommand({ type: seat.ready ? "not_ready" : "ready" });
  return [
    button("Not Ready", toggle, { class: "mark", "aria-pressed": String(!seat.ready) }),
    button("Log off", logOff),
  ];
}

/** @param {Seat} seat */
function drawSeat(seat) {
  const status = seat.gone ? " · Disconnected" : seat.ready ? "" : " · Not Ready";
  return h(
    "li",
    {},
    chip(`${seat.name} · ${seat.sessions}${status}`, seat.gone || seat.overloaded ? "warn" : seat.ready ? "good" : ""),
  );
}

byId("agency").textContent = agencyName(user.agency);
byId("office").hidden = !canViewEvidence(user);
if (user.role === "detective") Object.assign(byId("office"), { href: "/search", textContent: "Search" });
byId("training").hidden = !profile.training;
byId("user").textContent = user.name;
byId("sign-out").addEventListener("click", logOffAndSignOut);
setInterval(() => {
  byId("clock").textContent = formatTime(now());
}, 250);

onChange(() => {
  const seat = mySeat();
  syncOne(byId("desk-controls"), seat ? { ready: seat.ready } : null, drawControls);
  syncList(byId("seats"), state.desk.dispatchers, (each) => each.name, drawSeat);
});
