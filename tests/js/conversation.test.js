import assert from "node:assert/strict";
import { test } from "node:test";
import { abridge, entriesOf } from "../../gateway/web/static/panel/logic/conversation.js";
import { answered, DISPATCHER, note, SUPERVISOR, text } from "./builders.js";

const keys = (entries) => entries.map((entry) => entry.key);
const numbered = (length) => Array.from({ length }, (_, key) => ({ key }));

test("messages and notes are interleaved, without events that other panes show", () => {
  const session = answered({ messages: [text(1), text(3)], activity: [note(2), { seq: 4, type: "language_set" }] });
  assert.deepEqual(keys(entriesOf(session, DISPATCHER)), ["m1", "a.2", "m3"]);
});

test("a missing part of a split text is shown where it belongs", () => {
  const session = answered({
    messages: [text(1, { position: [1, 1] }), text(2, { position: [1, 3] })],
    split_texts: [{ first_seq: 1, count: 3, missing: [2] }],
  });
  const shown = entriesOf(session, DISPATCHER).map((entry) => entry.gap ?? entry.key);
  assert.deepEqual(shown, ["m1", "Part 2 of 3 has not arrived", "m2"]);
});

test("unread texts are flagged for the session's dispatcher only", () => {
  const session = answered({ read_seq: 1, messages: [text(1), text(2)] });
  const flags = (user) => entriesOf(session, user).map((entry) => entry.isNew);
  assert.deepEqual(flags(DISPATCHER), [false, true]);
  assert.deepEqual(flags(SUPERVISOR), [false, false]);
});

test("a long session keeps its first 30 and last 600 entries until it is expanded", () => {
  assert.deepEqual(abridge(answered(), numbered(630), false), numbered(630));
  const abridged = keys(abridge(answered(), numbered(700), false));
  assert.deepEqual([...abridged.slice(29, 32), abridged.at(-1)], [29, "a.cut", 100, 699]);
  assert.deepEqual(abridge(answered(), numbered(700), true), numbered(700));
});

test("messages that the gateway omitted are always pointed out", () => {
  assert.equal(abridge(answered({ omitted: 5 }), numbered(40), true)[30].cut, true);
});
