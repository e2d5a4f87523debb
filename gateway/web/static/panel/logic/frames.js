// The panel's state, and how each frame of the live feed changes it.

/** @import {DeskView, LinkHealth, Me as User, Outage, Queue, SessionView} from "../../lib/api-types.js" */
/** @import {Frame} from "../../lib/types.js" */
import { applyUpdate } from "./sessions.js";

/**
 * @typedef {object} PanelState
 * @property {Map<string, SessionView>} sessions
 * @property {DeskView} desk
 * @property {Queue} queue
 * @property {?string} selectedId
 * @property {?string[]} openGroup the members of the group that is shown instead of a session
 * @property {"connecting" | "live" | "lost"} connection
 * @property {LinkHealth[]} links
 * @property {?Outage} outage
 * @property {boolean} outageIsStale whether the connection that reported `outage` has since been lost
 * @property {boolean} hasSnapshot
 * @property {number} signInEndsAt
 * @property {number} clockOffset the gateway's clock minus the workstation's, in milliseconds
 */

/**
 * @param {?string} selectedId
 * @returns {PanelState}
 */
export const initialState = (selectedId) => ({
  sessions: new Map(),
  desk: { dispatchers: [], staffed: [] },
  queue: { type: "queue", ringing: [], groups: [], offers: [] },
  selectedId,
  openGroup: null,
  connection: "connecting",
  links: [],
  outage: null,
  outageIsStale: false,
  hasSnapshot: false,
  signInEndsAt: 0,
  clockOffset: 0,
});

/**
 * @param {PanelState} state
 * @param {Frame} frame
 * @param {number} localNow the workstation's time
 * @returns {boolean} whether the selected session is missing or out of date, and must be fetched
 */
export function applyFrame(state, frame, localNow) {
  if ("now" in frame) state.clockOffset = Date.parse(frame.now) - localNow;
  if ("desk" in frame) state.desk = frame.desk;
  if ("links" in frame) state.links = frame.links;
  if ("expires_at" in frame) extendSignIn(state, frame.expires_at);
  if (frame.type === "outage") {
    state.outageIsStale = false;
    state.outage = frame.database_down || frame.texts.length ? frame : null;
    // No snapshot arrives while the database is down, so this frame is the proof of a connection.
    if (frame.database_down) state.connection = "live";
  } else if (frame.type === "snapshot") {
    state.connection = "live";
    state.hasSnapshot = true;
    if (state.outageIsStale) state.outage = null;
    state.sessions = new Map(frame.sessions.map((each) => [each.id, each]));
    if (state.selectedId) return !state.sessions.has(state.selectedId);
  } else if (frame.type === "queue") {
    state.queue = frame;
  } else if (frame.type === "session") {
    storeSession(state, frame.session);
  } else if (frame.type === "update") {
    const session = applyUpdate(state.sessions.get(frame.session.id), frame);
    if (!session) return frame.session.id === state.selectedId;
    storeSession(state, session);
  }
  return false;
}

/** @param {PanelState} state */
export function markConnectionLost(state) {
  state.connection = "lost";
  state.outageIsStale = true;
}

/**
 * Ignores an older version, since a command's response can arrive after a newer frame.
 * @param {PanelState} state
 * @param {SessionView} session
 */
export function storeSession(state, session) {
  if (session.seq >= (state.sessions.get(session.id)?.seq ?? 0)) state.sessions.set(session.id, session);
}

/**
 * Forgets the sessions that have left the screen, except the selected one.
 * @param {PanelState} state
 */
export function pruneSessions(state) {
  for (const [id, session] of state.sessions) {
    if (!session.on_screen && id !== state.selectedId) state.sessions.delete(id);
  }
}

/**
 * Never moves the end earlier, since a heartbeat sent before a renewal can arrive after it.
 * @param {PanelState} state
 * @param {string} end
 */
export function extendSignIn(state, end) {
  state.signInEndsAt = Math.max(state.signInEndsAt, Date.parse(end));
}

/**
 * The user's place at the desk, if they are logged on.
 * @param {PanelState} state
 * @param {User} user
 */
export const seatOf = (state, user) => state.desk.dispatchers.find((seat) => seat.name === user.name);
