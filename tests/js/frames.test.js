import assert from "node:assert/strict";
import { test } from "node:test";
import {
  applyFrame,
  extendSignIn,
  initialState,
  markConnectionLost,
  pruneSessions,
} from "../../gateway/web/static/panel/logic/frames.js";
import { at, START, text, update, waiting } from "./builders.js";

const DESK = { dispatchers: [], staffed: ["police"] };
const snapshot = (...sessions) => ({ type: "snapshot", sessions, desk: DESK, now: at(0) });
const outage = (down, texts = []) => ({ type: "outage", database_down: down, texts, omitted: 0 });

function stateAfter(frames, selectedId = null) {
  const state = initialState(selectedId);
  for (const frame of frames) applyFrame(state, frame, START);
  return state;
}

test("a snapshot replaces every session and makes the connection live", () => {
  const state = stateAfter([snapshot(waiting({ id: "old" })), snapshot(waiting({ id: "new" }))]);
  assert.deepEqual([...state.sessions.keys()], ["new"]);
  assert.deepEqual([state.connection, state.hasSnapshot, state.desk], ["live", true, DESK]);
});

test("a snapshot plus updates equals a fresh snapshot", () => {
  const updated = stateAfter([
    snapshot(waiting({ messages: [text(1)] })),
    update(1, 2, { messages: [text(2)] }),
    update(2, 3, { messages: [text(3)] }),
  ]);
  assert.deepEqual(updated, stateAfter([snapshot(waiting({ seq: 3, messages: [text(1), text(2), text(3)] }))]));
});

test("the selected session is fetched only when a snapshot lacks it", () => {
  assert.equal(applyFrame(initialState("a"), snapshot(), START), true);
  assert.equal(applyFrame(initialState("a"), snapshot(waiting()), START), false);
  assert.equal(applyFrame(initialState(null), snapshot(), START), false);
});

test("an update after a gap is not applied, and fetches the session if it is selected", () => {
  const selected = stateAfter([snapshot(waiting())], "a");
  assert.equal(applyFrame(selected, update(5, 6), START), true);
  assert.equal(selected.sessions.get("a").seq, 1);
  assert.equal(applyFrame(stateAfter([snapshot(waiting())]), update(5, 6), START), false);
});

test("a whole session replaces the stored one unless it is older", () => {
  const whole = (seq, language) => ({ type: "session", session: waiting({ seq, language }) });
  assert.equal(stateAfter([whole(5, "en"), whole(4, "es")]).sessions.get("a").language, "en");
  assert.equal(stateAfter([whole(5, "en"), whole(5, "es")]).sessions.get("a").language, "es");
});

test("a heartbeat corrects the clock and sets when the sign-in expires", () => {
  const state = stateAfter([{ type: "heartbeat", now: at(90), expires_at: at(100) }]);
  assert.deepEqual([state.clockOffset, state.signInEndsAt], [90_000, START + 100_000]);
});

test("a heartbeat from before a renewal does not shorten the sign-in", () => {
  const state = initialState(null);
  extendSignIn(state, at(500));
  applyFrame(state, { type: "heartbeat", now: at(0), expires_at: at(100) }, START);
  assert.equal(state.signInEndsAt, START + 500_000);
});

test("the connection is live during a database outage, even with no snapshot", () => {
  const state = stateAfter([outage(true)]);
  assert.deepEqual([state.connection, state.hasSnapshot], ["live", false]);
});

test("an outage stays until the database is back and no spooled texts remain", () => {
  const draining = outage(false, [{ text: "help" }]);
  assert.equal(stateAfter([outage(true), draining]).outage, draining);
  assert.equal(stateAfter([outage(true), outage(false)]).outage, null);
});

test("a snapshot clears an outage only if a lost connection reported it", () => {
  const down = outage(true);
  const state = stateAfter([down]);
  markConnectionLost(state);
  assert.deepEqual([state.connection, state.outage], ["lost", down]);
  applyFrame(state, snapshot(), START);
  assert.equal(state.outage, null);
  for (const frame of [down, snapshot()]) applyFrame(state, frame, START);
  assert.equal(state.outage, down);
});

test("sessions that left the screen are dropped, except the selected one", () => {
  const hidden = (id) => waiting({ id, on_screen: false });
  const state = stateAfter([snapshot(waiting(), hidden("b"), hidden("c"))], "c");
  pruneSessions(state);
  assert.deepEqual([...state.sessions.keys()], ["a", "c"]);
});
