// All that the panel knows. The parts read it, and are redrawn when it changes.

/** @import {CentreView as Profile, DeskView, Me as User, Outage, SessionView} from "../lib/api-types.js" */
/** @import {Frame} from "../lib/types.js" */
import { apiGet } from "../lib/api.js";
import { connectLiveFeed } from "../lib/live-feed.js";
import { requireSignIn } from "../lib/signin.js";
import { applyUpdate } from "./logic/sessions.js";

const SELECTED_KEY = "text911.selected";

/** @type {{user: User, profile: Profile}} */
export const { user, profile } = await requireSignIn();

export const state = {
  /** @type {Map<string, SessionView>} */
  sessions: new Map(),
  /** @type {DeskView} */
  desk: { dispatchers: [], staffed: [] },
  selectedId: sessionStorage.getItem(SELECTED_KEY),
  /** @type {"connecting" | "live" | "lost"} */
  connection: "connecting",
  /** @type {?Outage} */
  outage: null,
  hasSnapshot: false,
  signInEndsAt: 0,
};

/** @type {(() => void)[]} */
const listeners = [];
let clockError = 0;
let redrawDue = false;
let redrawMs = 0;
let outageIsOld = false; // it was told by a connection since lost

/** @param {() => void} listener */
export const onChange = (listener) => listeners.push(listener);

export const selectedSession = () => state.sessions.get(state.selectedId ?? "");

/**
 * Buttons outlive the session object they were drawn from, so each looks up the latest when pressed.
 * @param {(session: SessionView) => unknown} act
 */
export const withSelected = (act) => () => {
  const session = selectedSession();
  if (session) act(session);
};

/** The gateway's time, so that a wrong workstation clock can't hide a long wait. */
export const now = () => Date.now() + clockError;

/** @param {string} agency */
export const agencyName = (agency) => profile.agencies[agency]?.name ?? agency;

/** @param {string} code */
export const languageName = (code) => profile.languages[code]?.name ?? code;

/** @param {string} cue */
export const cueLabel = (cue) => profile.cues[cue]?.label ?? cue;

export const mySeat = () => state.desk.dispatchers.find((seat) => seat.name === user.name);

export function redraw() {
  redrawDue = false;
  for (const [id, session] of state.sessions) {
    if (!session.on_screen && id !== state.selectedId) state.sessions.delete(id);
  }
  const started = performance.now();
  for (const listener of listeners) listener();
  // A flood of frames then leaves the keyboard at least half of the time.
  redrawMs = performance.now() - started;
}

/** @param {?string} id */
export function selectSession(id) {
  state.selectedId = id;
  sessionStorage.setItem(SELECTED_KEY, id ?? "");
  redraw();
  if (id && !selectedSession()) fetchSelected();
}

/** @param {SessionView} session */
export function storeSession(session) {
  if (session.seq >= (state.sessions.get(session.id)?.seq ?? 0)) state.sessions.set(session.id, session);
}

/**
 * Never earlier, since a heartbeat may be from before a renewal.
 * @param {string} end
 */
export function extendSignIn(end) {
  state.signInEndsAt = Math.max(state.signInEndsAt, Date.parse(end));
}

/** @param {Frame} frame */
function applyFrame(frame) {
  if ("now" in frame) clockError = Date.parse(frame.now) - Date.now();
  if ("desk" in frame) state.desk = frame.desk;
  if ("expires_at" in frame) extendSignIn(frame.expires_at);
  if (frame.type === "outage") {
    outageIsOld = false;
    state.outage = frame.database_down || frame.texts.length ? frame : null;
    // No snapshot can come until it is over.
    if (frame.database_down) state.connection = "live";
  } else if (frame.type === "snapshot") {
    state.connection = "live";
    state.hasSnapshot = true;
    if (outageIsOld) state.outage = null;
    state.sessions = new Map(frame.sessions.map((each) => [each.id, each]));
    if (state.selectedId && !selectedSession()) fetchSelected();
  } else if (frame.type === "session") {
    storeSession(frame.session);
  } else if (frame.type === "update") {
    const session = applyUpdate(state.sessions.get(frame.session.id), frame);
    if (session) storeSession(session);
    else if (frame.session.id === state.selectedId) fetchSelected();
  }
  // One redraw for a burst. Not on an animation frame: a hidden tab gets none, and it must still ring.
  if (!redrawDue) setTimeout(redraw, redrawMs);
  redrawDue = true;
}

export async function fetchSelected() {
  const id = state.selectedId;
  try {
    storeSession(await apiGet("/sessions/{id}", { id: String(id) }));
    redraw();
  } catch {
    if (id === state.selectedId && !selectedSession()) selectSession(null);
  }
}

/** Keeps the state current from the live feed, for as long as the page is open. */
export function startLiveUpdates() {
  connectLiveFeed(applyFrame, () => {
    state.connection = "lost";
    outageIsOld = true;
    redraw();
  });
}
