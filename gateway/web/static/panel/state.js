// All that the panel knows. The parts read it, and are redrawn when it changes.

/** @import {CentreView as Profile, Me as User, SessionView} from "../lib/api-types.js" */
/** @import {Frame} from "../lib/types.js" */
import { apiGet } from "../lib/api.js";
import { connectLiveFeed } from "../lib/live-feed.js";
import { requireSignIn } from "../lib/signin.js";
import { applyFrame, initialState, markConnectionLost, pruneSessions, seatOf, storeSession } from "./logic/frames.js";

const SELECTED_KEY = "text911.selected";

/** @type {{user: User, profile: Profile}} */
export const { user, profile } = await requireSignIn();

export const state = initialState(sessionStorage.getItem(SELECTED_KEY));

/** @type {(() => void)[]} */
const listeners = [];
let redrawDue = false;
let redrawMs = 0;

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
export const now = () => Date.now() + state.clockOffset;

/** @param {string} agency */
export const agencyName = (agency) => profile.agencies[agency]?.name ?? agency;

/** @param {string} code */
export const languageName = (code) => profile.languages[code]?.name ?? code;

/** @param {string} cue */
export const cueLabel = (cue) => profile.cues[cue]?.label ?? cue;

export const mySeat = () => seatOf(state, user);

export function redraw() {
  redrawDue = false;
  pruneSessions(state);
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

/** @param {Frame} frame */
function onFrame(frame) {
  if (applyFrame(state, frame, Date.now())) fetchSelected();
  // One redraw for a burst. Not on an animation frame: a hidden tab gets none, and it must still ring.
  if (!redrawDue) setTimeout(redraw, redrawMs);
  redrawDue = true;
}

export async function fetchSelected() {
  const id = state.selectedId;
  try {
    storeSession(state, await apiGet("/sessions/{id}", { id: String(id) }));
    redraw();
  } catch {
    if (id === state.selectedId && !selectedSession()) selectSession(null);
  }
}

/** Keeps the state current from the live feed, for as long as the page is open. */
export function startLiveUpdates() {
  connectLiveFeed(onFrame, () => {
    markConnectionLost(state);
    redraw();
  });
}
