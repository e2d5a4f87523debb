import assert from "node:assert/strict";
import { test } from "node:test";
import {
  applyUpdate,
  hasMedia,
  isMine,
  isRinging,
  unacknowledgedAlarms,
  unreadNotes,
  unreadTexts,
} from "../../gateway/web/static/panel/logic/sessions.js";
import { answered, DISPATCHER, ids, note, reply, SUPERVISOR, text, update, waiting } from "./builders.js";

test("a first update creates the session", () => {
  assert.deepEqual(applyUpdate(undefined, update(0, 1, { messages: [text(1)] })), waiting({ messages: [text(1)] }));
});

test("an old update changes nothing", () => {
  const session = waiting({ seq: 3 });
  assert.equal(applyUpdate(session, update(1, 3)), session);
});

test("an overlapping update does not duplicate messages or activity", () => {
  const session = waiting({ seq: 2, messages: [text(1)], activity: [note(2)] });
  const result = applyUpdate(session, update(0, 3, { messages: [text(1)], activity: [note(2), note(3)] }));
  assert.deepEqual([result.messages, result.activity], [[text(1)], [note(2), note(3)]]);
});

test("a partial change is merged into its message", () => {
  const session = waiting({ messages: [reply(1, { status: "sent" })] });
  const result = applyUpdate(session, update(1, 2, { messages: [{ id: "m1", status: "delivered" }] }));
  assert.deepEqual(result.messages, [reply(1, { status: "delivered" })]);
});

test("an abridged session ignores a change to a message that it omitted", () => {
  const result = applyUpdate(waiting({ omitted: 9 }), update(1, 2, { messages: [{ id: "m1", status: "sent" }] }));
  assert.deepEqual([result.messages, result.omitted], [[], 9]);
});

test("a late part of a split text goes in its place", () => {
  const session = waiting({ seq: 2, messages: [text(1, { position: [1, 2] }), text(2)] });
  const result = applyUpdate(session, update(2, 3, { messages: [text(3, { position: [1, 1] })] }));
  assert.deepEqual(ids(result.messages), ["m3", "m1", "m2"]);
});

for (const [name, session, mine, ringing] of [
  ["a waiting session", waiting(), false, true],
  ["another agency's waiting session", waiting({ agency: "fire" }), false, false],
  ["my session", answered(), true, false],
  ["my ended session", answered({ state: "ended" }), false, false],
  ["a transfer to my agency", answered({ agency: "fire", transfer: { to: "police" } }), false, true],
  ["a handover to me", answered({ dispatcher: "night", handover: { to: "day" } }), false, true],
  ["my handover to someone else", answered({ handover: { to: "night" } }), true, false],
  ["a session whose dispatcher left", answered({ dispatcher: "night", alarms: ["dispatcher_gone"] }), false, true],
]) {
  test(`${name} is ${mine ? "" : "not "}mine and ${ringing ? "rings" : "does not ring"}`, () => {
    assert.deepEqual([isMine(session, DISPATCHER), isRinging(session, DISPATCHER)], [mine, ringing]);
  });
}

test("unread texts are the caller's texts after the last one read", () => {
  const session = answered({ read_seq: 1, messages: [text(1), reply(2), text(3)] });
  assert.deepEqual(ids(unreadTexts(session)), ["m3"]);
  assert.deepEqual(unreadTexts({ ...session, state: "transferred" }), []);
});

test("a note is unread until the dispatcher next acts", () => {
  const session = answered({ messages: [reply(2)], activity: [note(1), note(3), { seq: 4, type: "marked" }] });
  assert.deepEqual(unreadNotes(session, DISPATCHER), [note(3)]);
  assert.deepEqual(unreadNotes(answered({ activity: [note(1), note(2, "day")] }), DISPATCHER), []);
});

test("only the agency's own supervisor has alarms to acknowledge", () => {
  const session = waiting({ alarms: ["nobody_on", "unanswered"], acknowledged: ["nobody_on"] });
  assert.deepEqual(unacknowledgedAlarms(session, SUPERVISOR), ["unanswered"]);
  assert.deepEqual(unacknowledgedAlarms(session, DISPATCHER), []);
  assert.deepEqual(unacknowledgedAlarms(session, { ...SUPERVISOR, agency: "fire" }), []);
});

test("an attachment or a provider's notice counts as media", () => {
  const found = [{}, { attachments: 1 }, { notices: ["MMS"] }].map((fields) =>
    hasMedia(waiting({ messages: [text(1, fields)] })),
  );
  assert.deepEqual(found, [false, true, true]);
});
