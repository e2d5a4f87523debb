import assert from "node:assert/strict";
import { test } from "node:test";
import { isActionable, promptsFor } from "../../gateway/web/static/panel/logic/prompts.js";
import { answered, DISPATCHER, SUPERVISOR } from "./builders.js";

const session = answered({
  handover: { to: "night" },
  prompts: [
    { name: "notify", who: "supervisor" },
    { name: "greet", who: "dispatcher" },
    { name: "acknowledge_briefing", who: "relief" },
    { name: "follow_up", who: "anyone" },
  ],
});
const namesFor = (user) => promptsFor(session, user).map(({ name, forMe }) => (forMe ? name : `(${name})`));

test("a user's own prompts come first", () => {
  assert.deepEqual(namesFor(DISPATCHER), ["greet", "follow_up", "(notify)"]);
  assert.deepEqual(namesFor(SUPERVISOR), ["notify", "follow_up", "(greet)"]);
});

test("a briefing is shown to the relief dispatcher", () => {
  assert.deepEqual(namesFor({ ...DISPATCHER, name: "night" }), [
    "acknowledge_briefing",
    "follow_up",
    "(notify)",
    "(greet)",
  ]);
});

test("a detective can act on no prompt", () => {
  assert.deepEqual(namesFor({ name: "detective", role: "detective" }), ["(notify)", "(greet)", "(follow_up)"]);
});

test("F4 never cancels a transfer or performs someone else's prompt", () => {
  const prompt = (forMe, ...types) => ({ forMe, actions: types.map((type) => ({ command: { type } })) });
  const prompts = [prompt(true, "send"), prompt(true, "cancel_transfer"), prompt(false, "send"), prompt(true)];
  assert.deepEqual(prompts.map(isActionable), [true, false, false, false]);
});
