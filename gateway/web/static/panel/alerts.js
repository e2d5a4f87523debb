// Getting attention: a ring until someone answers, a chime for a new text, a notification and the tab's title.

/** @import {SessionView} from "../lib/api-types.js" */
import { formatPhone } from "../lib/format.js";
import { notify } from "./desktop-notifications.js";
import {
  isMine,
  isRinging,
  textedAfterClosing,
  unacknowledgedAlarms,
  unreadNotes,
  unreadTexts,
} from "./logic/sessions.js";
import { spooledTextKey } from "./outage.js";
import { playAlarm, playChime, playRing } from "./sound.js";
import { mySeat, now, onChange, profile, state, user } from "./state.js";

const RING_EVERY_MS = 2500;
const SAME_NEWS_MS = 1000;

let lastRing = 0;
let last = { title: "", at: 0 };
/** @type {Set<string>} */
let announced = new Set();

/**
 * Not Ready quiets a new text only until it is urgent.
 * @param {SessionView} session
 */
function ringsForMe(session) {
  if (isMine(session, user) && textedAfterClosing(session)) return true;
  const spared = session.state === "waiting" && mySeat()?.ready === false && now() < Date.parse(session.urgent_at);
  return isRinging(session, user) && !spared;
}

/** Each thing that wants attention, under a key that stays the same for as long as it does. */
function calls() {
  const lost = { key: "lost", sound: playAlarm, title: "text911 has lost its connection", session: "" };
  return [...state.sessions.values()]
    .flatMap((session) => {
      const call = (/** @type {string} */ key, /** @type {() => void} */ sound, /** @type {string} */ what) => ({
        key: session.id + key,
        sound,
        title: `${what}: ${formatPhone(session.caller)}`,
        session: session.id,
      });
      return [
        ...(ringsForMe(session) ? [call("", playRing, "Text to 911")] : []),
        ...(isMine(session, user) ? session.alarms : unacknowledgedAlarms(session, user)).map((name) =>
          call(name, playAlarm, profile.alarms[name]),
        ),
        ...(isMine(session, user) && session.referral?.withdrawn ? [call("withdrawn", playAlarm, "Taken back")] : []),
        ...(isMine(session, user) ? unreadTexts(session) : []).map(({ id }) => call(id, playChime, "New text")),
        ...(isMine(session, user) ? unreadNotes(session, user) : []).map(({ seq }) =>
          call(`${seq}`, playChime, "Note"),
        ),
      ];
    })
    .concat(state.connection === "lost" ? [lost] : [], outageCalls());
}

/** They cannot be answered, so each sounds once and does not ring. */
function outageCalls() {
  const { database_down, texts } = state.outage ?? { texts: [] };
  const call = (/** @type {string} */ key, /** @type {string} */ title) => ({
    key,
    sound: playAlarm,
    title,
    session: "",
  });
  return [
    ...texts.map((each) => call(spooledTextKey(each), `Text to 911 during an outage: ${formatPhone(each.caller)}`)),
    ...(database_down ? [call("outage", "text911's database is down")] : []),
  ];
}

function attend() {
  const all = calls();
  const fresh = all.filter(({ key }) => !announced.has(key));
  // One caller's flood must not drown the ring of the next, so the same news waits a moment.
  const sameAgain = fresh.every((call) => call.title === last.title) && Date.now() - last.at < SAME_NEWS_MS;
  if (!(fresh.length && sameAgain)) announced = new Set(all.map(({ key }) => key));
  if (fresh.length && !sameAgain) {
    last = { title: fresh[0].title, at: Date.now() };
    [playAlarm, playChime].find((sound) => fresh.some((call) => call.sound === sound))?.();
    notify(fresh[0].title, fresh[0].session);
  }

  const [ringing, texts] = [playRing, playChime].map((sound) => all.filter((call) => call.sound === sound).length);
  const lost = state.connection === "lost";
  if ((ringing || lost) && Date.now() - lastRing >= RING_EVERY_MS) {
    lastRing = Date.now();
    (lost ? playAlarm : playRing)();
  }
  const trouble = lost ? "CONNECTION LOST" : state.outage?.database_down && "DATABASE DOWN";
  const news = trouble ? trouble : ringing ? `${ringing} RINGING` : texts ? `${texts} new` : "";
  const flash = Math.floor(Date.now() / 1000) % 2 ? "●" : "○";
  document.title = news ? `${flash} ${news} · text911` : "text911";
}

onChange(attend);
setInterval(attend, 500);
