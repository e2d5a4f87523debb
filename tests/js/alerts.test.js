import assert from "node:assert/strict";
import { test } from "node:test";
import { currentAlerts, newAlertFilter, tabSummary } from "../../gateway/web/static/panel/logic/alerts.js";
import { initialState } from "../../gateway/web/static/panel/logic/frames.js";
import { answered, at, DISPATCHER, note, START, SUPERVISOR, text, waiting } from "./builders.js";

const PROFILE = { alarms: { not_delivered: "Not delivered" } };
const NOT_READY = { desk: { dispatchers: [{ name: "day", ready: false }] } };

function alertsFor(session, { user = DISPATCHER, seconds = 0, ...fields } = {}) {
  const state = { ...initialState(null), sessions: new Map(session ? [[session.id, session]] : []), ...fields };
  return currentAlerts(state, user, PROFILE, START + seconds * 1000);
}
const soundsFor = (...given) => alertsFor(...given).map((alert) => alert.sound);

test("a waiting session rings, and its notification omits the caller's text", () => {
  assert.deepEqual(alertsFor(waiting({ messages: [text(1, { text: "help" })] })), [
    { key: "a", sound: "ring", title: "Text to 911: 916-555-0123", sessionId: "a" },
  ]);
});

test("Not Ready silences a waiting session only until it is urgent", () => {
  assert.deepEqual(soundsFor(waiting(), { ...NOT_READY, seconds: 14 }), []);
  assert.deepEqual(soundsFor(waiting(), { ...NOT_READY, seconds: 15 }), ["ring"]);
});

test("Not Ready does not silence a handover", () => {
  assert.deepEqual(soundsFor(answered({ dispatcher: "night", handover: { to: "day" } }), NOT_READY), ["ring"]);
});

test("a text after the closing message rings for its dispatcher only", () => {
  const session = answered({ prompts: [{ name: "read_new_text" }] });
  assert.deepEqual(soundsFor(session), ["ring"]);
  assert.deepEqual(soundsFor(session, { user: SUPERVISOR }), []);
});

test("new texts and notes chime for the session's dispatcher only", () => {
  const session = answered({ messages: [text(1)], activity: [note(2)] });
  assert.deepEqual(soundsFor(session), ["chime", "chime"]);
  assert.deepEqual(soundsFor({ ...session, dispatcher: "night" }), []);
});

test("an alarm sounds for the dispatcher, and for a supervisor until it is acknowledged", () => {
  const session = answered({ alarms: ["not_delivered"] });
  const acknowledged = { ...session, acknowledged: ["not_delivered"] };
  assert.deepEqual(soundsFor(session, { user: SUPERVISOR }), ["alarm"]);
  assert.deepEqual(soundsFor(acknowledged, { user: SUPERVISOR }), []);
  assert.deepEqual(soundsFor(acknowledged), ["alarm"]);
});

test("a withdrawn transfer and a lost connection each sound an alarm", () => {
  assert.deepEqual(soundsFor(answered({ referral: { withdrawn: true } })), ["alarm"]);
  assert.deepEqual(soundsFor(null, { connection: "lost" }), ["alarm"]);
});

test("an outage and each text during it sound separate alarms, and nothing rings", () => {
  const texts = [0, 1].map((seconds) => ({ at: at(seconds), caller: "+19165550123" }));
  const alerts = alertsFor(null, { outage: { database_down: true, texts } });
  assert.deepEqual(
    alerts.map((alert) => alert.sound),
    ["alarm", "alarm", "alarm"],
  );
  assert.equal(new Set(alerts.map((alert) => alert.key)).size, 3);
});

test("an alert is announced once, and again if it ends and comes back", () => {
  const [onlyNew, alert] = [newAlertFilter(), { key: "a", title: "Text" }];
  const announced = [[alert], [alert], [], [alert]].map((alerts, step) => onlyNew(alerts, START + step * 5000));
  assert.deepEqual(announced, [[alert], [], [], [alert]]);
});

test("a second alert with the same title is delayed by a second, not lost", () => {
  const [onlyNew, first, second] = [newAlertFilter(), { key: "1", title: "Text" }, { key: "2", title: "Text" }];
  onlyNew([first], START);
  assert.deepEqual(onlyNew([first, second], START + 999), []);
  assert.deepEqual(onlyNew([first, second], START + 1000), [second]);
});

test("an alert with a different title is not delayed", () => {
  const [onlyNew, first, other] = [newAlertFilter(), { key: "1", title: "Text" }, { key: "2", title: "Other" }];
  onlyNew([first], START);
  assert.deepEqual(onlyNew([first, other], START + 1), [other]);
});

test("the tab's title shows the most important thing", () => {
  const [ring, chime, outage] = [{ sound: "ring" }, { sound: "chime" }, { database_down: true }];
  assert.equal(tabSummary({ connection: "lost", outage }, [ring]), "CONNECTION LOST");
  assert.equal(tabSummary({ outage }, [ring]), "DATABASE DOWN");
  assert.equal(tabSummary({}, [chime, chime, ring]), "1 RINGING");
  assert.equal(tabSummary({}, [chime, chime]), "2 new");
  assert.equal(tabSummary({}, []), "");
});
