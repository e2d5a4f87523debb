import assert from "node:assert/strict";
import { test } from "node:test";
import { DraftStore } from "../../gateway/web/static/panel/logic/drafts.js";

function storeWith(message, saved = new Map()) {
  const drafts = new DraftStore({
    getItem: (key) => saved.get(key) ?? null,
    setItem: (key, value) => saved.set(key, value),
    removeItem: (key) => saved.delete(key),
  });
  drafts.set("a", "message", message);
  return drafts;
}

test("a draft belongs to one session and one field", () => {
  const drafts = storeWith("Where are you?");
  assert.equal(drafts.get("a", "message"), "Where are you?");
  assert.deepEqual([drafts.get("b", "message"), drafts.get("a", "place")], ["", ""]);
});

test("a sent draft is removed from storage", () => {
  const saved = new Map();
  const drafts = storeWith("Where are you?", saved);
  assert.deepEqual([...saved.keys()], ["text911.draft.a.message"]);
  assert.equal(drafts.removeSent("a", "message", "Where are you?"), true);
  assert.equal(saved.size, 0);
});

test("text typed while a message was being sent is kept", () => {
  const drafts = storeWith("Where are you? Are you hu");
  drafts.removeSent("a", "message", "Where are you?");
  assert.equal(drafts.get("a", "message"), "Are you hu");
});

test("a draft that was rewritten while a message was being sent is left alone", () => {
  const drafts = storeWith("Stay on the line");
  assert.equal(drafts.removeSent("a", "message", "Where"), false);
  assert.equal(drafts.get("a", "message"), "Stay on the line");
});
