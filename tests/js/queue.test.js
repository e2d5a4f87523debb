import assert from "node:assert/strict";
import { test } from "node:test";
import { inShownOrder, neighborOf, sortIntoLists } from "../../gateway/web/static/panel/logic/queue.js";
import { answered, at, DISPATCHER, ids, START, text, waiting } from "./builders.js";

const ringingAt = (seconds, sessions) => ids(sortIntoLists(sessions, DISPATCHER, START + seconds * 1000).ringing);
const routine = waiting({ id: "routine" });
const urgent = waiting({ id: "urgent", opened_at: at(5), urgent_at: at(5) });

test("each session on the screen goes in one list, in a stable order", () => {
  const sessions = [
    answered({ id: "c" }),
    answered({ id: "b" }),
    waiting({ id: "a" }),
    answered({ id: "d", dispatcher: "night" }),
    answered({ id: "e", state: "transferred" }),
    answered({ id: "f", on_screen: false }),
  ];
  const { ringing, mine, others } = sortIntoLists(sessions, DISPATCHER, START);
  assert.deepEqual([ringing, mine, others].map(ids), [["a"], ["b", "c"], ["d", "e"]]);
});

test("an urgent session goes ahead of an older routine one until the answer target", () => {
  assert.deepEqual(ringingAt(14, [routine, urgent]), ["urgent", "routine"]);
  assert.deepEqual(ringingAt(15, [routine, urgent]), ["routine", "urgent"]);
});

test("the longest wait goes first", () => {
  assert.deepEqual(ringingAt(3, [waiting({ id: "a", opened_at: at(2) }), waiting({ id: "b" })]), ["b", "a"]);
});

test("a withdrawn transfer goes last even when it is urgent", () => {
  const withdrawn = waiting({ id: "a", opened_at: at(-60), urgent_at: at(-45), referral: { withdrawn: true } });
  assert.deepEqual(ringingAt(1, [withdrawn, routine]), ["routine", "a"]);
});

test("the order on the screen is kept, with new sessions last", () => {
  assert.deepEqual(ids(inShownOrder([urgent, waiting(), routine], ["routine", "ended", "a"])), [
    "routine",
    "a",
    "urgent",
  ]);
});

test("the gateway's order wins, after a briefing, and a session that it does not have yet follows", () => {
  const briefing = answered({ id: "briefing", dispatcher: "night", handover: { to: DISPATCHER.name } });
  const sessions = [urgent, routine, waiting({ id: "new" }), briefing];
  const { ringing } = sortIntoLists(sessions, DISPATCHER, START, ["routine", "urgent"]);
  assert.deepEqual(ids(ringing), ["briefing", "routine", "urgent", "new"]);
});

test("moving down skips ended sessions for as long as a live one is unread", () => {
  const next = (read_seq) => {
    const sessions = [
      answered({ messages: [text(2)], read_seq }),
      answered({ id: "b" }),
      answered({ id: "c", state: "ended" }),
    ];
    return neighborOf(sortIntoLists(sessions, DISPATCHER, START), "b", 1);
  };
  assert.deepEqual([next(0), next(2)], ["a", "c"]);
});
