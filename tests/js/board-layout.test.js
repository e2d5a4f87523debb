import assert from "node:assert/strict";
import { test } from "node:test";
import { foldText, splitBoard } from "../../gateway/web/static/lib/board-layout.js";
import { at, ids } from "./builders.js";

const incident = (id, seconds, status = "entered") => ({ id, opened_at: at(seconds), status });

test("live incidents keep their order, and ended ones follow, those that CAD lacks first", () => {
  const incidents = [
    incident("old", 1),
    incident("a", 2),
    incident("new", 9),
    incident("queued", 0, "queued"),
    incident("b", 5),
  ];
  const { live, ended } = splitBoard({ incidents, ended: ["old", "new", "queued"] });
  assert.deepEqual(ids(live), ["a", "b"]);
  assert.deepEqual(ids(ended), ["queued", "new", "old"]);
});

test("a live incident never folds a warning or the location, and an ended one shows one line", () => {
  const lines = ["211P", "Nature:", "WEAPON:", "DO NOT TEXT.", "DO NOT CALL.", "Location: 915 I St", "a", "b"];
  assert.deepEqual(foldText(lines.join("\n"), true).rest, ["a", "b"]);
  assert.deepEqual(foldText(lines.join("\n"), false).first, ["211P"]);
});
