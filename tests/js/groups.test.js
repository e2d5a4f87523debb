import assert from "node:assert/strict";
import { test } from "node:test";
import { groupSteps, intoCards } from "../../gateway/web/static/panel/logic/groups.js";
import { answered, DISPATCHER, ids, reply, text, waiting } from "./builders.js";

const INCIDENT = { id: "first-1" };
const linked = (id, fields) => answered({ id, cues: [], cautions: {}, incidents: [{ linked: true }], ...fields });
const stepsOf = (members, incident = INCIDENT) =>
  Object.fromEntries(groupSteps(members, incident, DISPATCHER).map(({ name, sessions }) => [name, ids(sessions)]));

test("a group's card stands where its first member would", () => {
  const sessions = ["a", "b", "c"].map((id) => waiting({ id }));
  const cards = intoCards(sessions, { groups: [{ id: "g", sessions: ["c", "a"] }] });
  assert.deepEqual(cards.map(ids), [["a", "c"], ["b"]]);
});

test("with no incident, the first step is to enter one, and nobody is told that help was requested", () => {
  const members = [waiting({ incidents: [] }), linked("b", { incidents: [] })];
  assert.deepEqual(stepsOf(members, null), { enter: ["b"], take: ["a"] });
});

test("hiding callers, unread ones, a colleague's and the first caller are neither closed nor ended", () => {
  const members = [
    linked("plain"),
    linked("closed", { state: "closing", messages: [reply(1)] }),
    linked("hiding", { silent: true }),
    linked("covert", { cues: ["covert"] }),
    linked("unread", { state: "closing", messages: [text(1)] }),
    linked("theirs", { dispatcher: "night" }),
    linked("first", { incidents: [{ linked: false }], messages: [reply(1)] }),
    linked("hurt", { cautions: { close: "Fire has not been told." } }),
  ];
  assert.deepEqual(stepsOf(members), { read: ["unread"], send: ["plain", "hurt"], close: ["plain"], end: ["closed"] });
});
