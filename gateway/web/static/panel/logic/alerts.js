// Decides what needs this user's attention, and which sound it gets.

/** @import {CentreView as Profile, Me as User, Outage, SessionView, SpooledText} from "../../lib/api-types.js" */
/** @import {PanelState} from "./frames.js" */
import { formatPhone } from "../../lib/format.js";
import { seatOf } from "./frames.js";
import { isMine, isRinging, textedAfterClosing, unacknowledgedAlarms, unreadNotes, unreadTexts } from "./sessions.js";

const REPEAT_DELAY_MS = 1000;

/**
 * @typedef {object} Alert
 * @property {string} key stays the same for as long as the alert lasts
 * @property {"ring" | "chime" | "alarm"} sound a ring repeats, and the others play once
 * @property {string} title for the desktop notification
 * @property {string} sessionId empty if the alert is not about a session
 */

/** @param {SpooledText} spooled */
export const spooledTextKey = ({ at, caller }) => `${caller} ${at}`;

/**
 * @param {PanelState} state
 * @param {User} user
 * @param {Profile} profile
 * @param {number} now
 * @returns {Alert[]}
 */
export function currentAlerts(state, user, profile, now) {
  const notReady = seatOf(state, user)?.ready === false;
  return [
    ...[...state.sessions.values()].flatMap((session) => [
      ...(shouldRing(session, user, notReady, now) ? [sessionAlert(session, "", "ring", "Text to 911")] : []),
      ...oneTimeAlerts(session, user, profile),
    ]),
    ...(state.connection === "lost" ? [systemAlert("lost", "text911 has lost its connection")] : []),
    ...(state.outage ? outageAlerts(state.outage) : []),
  ];
}

/**
 * Not Ready silences a waiting session only until it becomes urgent.
 * @param {SessionView} session
 * @param {User} user
 * @param {boolean} notReady
 * @param {number} now
 */
function shouldRing(session, user, notReady, now) {
  if (isMine(session, user) && textedAfterClosing(session)) return true;
  const silenced = session.state === "waiting" && notReady && now < Date.parse(session.urgent_at);
  return isRinging(session, user) && !silenced;
}

/**
 * @param {SessionView} session
 * @param {User} user
 * @param {Profile} profile
 */
function oneTimeAlerts(session, user, profile) {
  const mine = isMine(session, user);
  const alarms = (mine ? session.alarms : unacknowledgedAlarms(session, user)).map((name) =>
    sessionAlert(session, name, "alarm", profile.alarms[name]),
  );
  if (!mine) return alarms;
  return [
    ...alarms,
    ...(session.referral?.withdrawn ? [sessionAlert(session, "withdrawn", "alarm", "Transfer taken back")] : []),
    ...unreadTexts(session).map(({ id }) => sessionAlert(session, id, "chime", "New text")),
    ...unreadNotes(session, user).map(({ seq }) => sessionAlert(session, String(seq), "chime", "Note")),
  ];
}

/**
 * Nobody can answer a text during an outage, so each one sounds once instead of ringing.
 * @param {Outage} outage
 */
const outageAlerts = ({ database_down, texts }) => [
  ...texts.map((each) =>
    systemAlert(spooledTextKey(each), `Text to 911 during an outage: ${formatPhone(each.caller)}`),
  ),
  ...(database_down ? [systemAlert("outage", "text911's database is down")] : []),
];

/** @type {(session: SessionView, key: string, sound: Alert["sound"], label: string) => Alert} */
const sessionAlert = (session, key, sound, label) => ({
  key: session.id + key,
  sound,
  title: `${label}: ${formatPhone(session.caller)}`,
  sessionId: session.id,
});

/** @type {(key: string, title: string) => Alert} */
const systemAlert = (key, title) => ({ key, sound: "alarm", title, sessionId: "" });

/** Returns a function that takes the current alerts and returns those that it has not returned before. */
export function newAlertFilter() {
  /** @type {Set<string>} */
  let announced = new Set();
  let last = { title: "", at: 0 };
  return (/** @type {Alert[]} */ alerts, /** @type {number} */ now) => {
    const fresh = alerts.filter(({ key }) => !announced.has(key));
    // A repeat of the last alert waits, so that a flood of chimes from one caller cannot hide another's ring.
    const isRepeat = fresh.every(({ title }) => title === last.title) && now - last.at < REPEAT_DELAY_MS;
    if (fresh.length && isRepeat) return [];
    announced = new Set(alerts.map(({ key }) => key));
    if (fresh.length) last = { title: fresh[0].title, at: now };
    return fresh;
  };
}

/**
 * The most important thing to show in the browser tab's title, or "" if there is nothing.
 * @param {PanelState} state
 * @param {Alert[]} alerts
 */
export function tabSummary(state, alerts) {
  if (state.connection === "lost") return "CONNECTION LOST";
  if (state.outage?.database_down) return "DATABASE DOWN";
  const [ringing, unread] = ["ring", "chime"].map((sound) => alerts.filter((each) => each.sound === sound).length);
  if (ringing) return `${ringing} RINGING`;
  return unread ? `${unread} new` : "";
}
