// Getting attention: a ring until someone answers, a chime for a new text, and the tab's title.

/** @import {Session} from "../lib/types.js" */
import { isMine, rings, textedAfterClosing, unread } from "./sessions.js";
import { alarm, chime, ring } from "./sound.js";
import { mySeat, now, onChange, state, user } from "./state.js";

const RING_EVERY_MS = 2500;

let lastRing = 0;
/** @type {Set<string>} */
let announced = new Set();

/**
 * Not Ready quiets a new text only until it is urgent.
 * @param {Session} session
 */
function ringsForMe(session) {
  if (isMine(session, user) && textedAfterClosing(session)) return true;
  const spared = session.state === "waiting" && mySeat()?.ready === false && now() < Date.parse(session.urgent_at);
  return rings(session, user) && !spared;
}

/** @param {Session} session */
const alarmsMe = (session) =>
  session.alarms.length > 0 &&
  (isMine(session, user) || (user.role === "supervisor" && session.agency === user.agency));

function attend() {
  const sessions = [...state.sessions.values()];
  const ringing = sessions.filter(ringsForMe).length;
  const texts = sessions.filter((session) => isMine(session, user)).flatMap(unread);
  const alarms = sessions.filter(alarmsMe).flatMap((session) => session.alarms.map((name) => session.id + name));
  const lost = state.connection === "lost";

  if (alarms.some((key) => !announced.has(key))) alarm();
  else if (texts.some(({ id }) => !announced.has(id))) chime();
  announced = new Set([...alarms, ...texts.map(({ id }) => id)]);

  if ((ringing || lost) && Date.now() - lastRing >= RING_EVERY_MS) {
    lastRing = Date.now();
    (lost ? alarm : ring)();
  }
  const news = lost ? "CONNECTION LOST" : ringing ? `${ringing} RINGING` : texts.length ? `${texts.length} new` : "";
  const flash = Math.floor(Date.now() / 1000) % 2 ? "●" : "○";
  document.title = news ? `${flash} ${news} · text911` : "text911";
}

onChange(attend);
setInterval(attend, 500);
