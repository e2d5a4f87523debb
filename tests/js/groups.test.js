import assert from "node:assert/strict";
import { test } from "node:test";
import { groupSteps, intoCards, whySkipped } from "../../gateway/web/static/panel/logic/groups.js";
import { answered, at, DISPATCHER, ids, reply, text, waiting } from "./builders.js";

const INCIDENT = { id: "first-1" };
const HELP = ["{agency} 911. Help has been requested."];
const linked = (id, fields) => answered({ id, cues: [], cautions: {}, incidents: [{ linked: true }], ...fields });
const stepsOf = (members, incident = INCIDENT) =>
  Object.fromEntries(
    groupSteps(members, incident, DISPATCHER, HELP).map(({ name, sessions }) => [name, ids(sessions)]),
  );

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
    linked("first", { incidents: [{ linked: false }], messages: [reply(1, { text: "Is it at 915 I St?" })] }),
    linked("hurt", { cautions: { close: "Fire has not been told." } }),
  ];
  assert.deepEqual(stepsOf(members), {
    read: ["unread"],
    send: ["plain", "first", "hurt"],
    close: ["plain"],
    end: ["closed"],
  });
});

test("the group's reply skips only those who already have one", () => {
  const why = (isLinked, text, seconds) => {
    const incidents = [{ linked: isLinked, opened_at: at(10) }];
    const session = linked("a", { incidents, messages: [reply(1, { text, at: at(seconds) })] });
    return whySkipped(session, "send", DISPATCHER, HELP);
  };
  assert.equal(why(false, "Is it at 915 I St?", 20), undefined);
  assert.equal(why(true, "Is it at 915 I St?", 5), undefined);
  assert.equal(why(false, "Police 911. Help has been requested.", 20), "Already has a reply.");
  assert.equal(why(true, "Stay inside.", 20), "Already has a reply.");
});
