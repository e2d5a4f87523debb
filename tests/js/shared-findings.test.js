import assert from "node:assert/strict";
import { test } from "node:test";
import { isLastToReview, sessionsSharing } from "../../gateway/web/static/back-office/shared-findings.js";

const SLOW = { key: "answer", rule: "B.2.a", title: "Answered late", verdict: "missed" };
const OTHER = { key: "five_ws", rule: "C.2.a", title: "A question was skipped", verdict: "missed" };
const hit = (id, lapses, fields) => ({ id, lapses, outcome: "linked", ...fields });

test("a finding is shared by finished sessions with no ruling on it, each under its own key", () => {
  const hits = [
    hit("same", [OTHER, SLOW]),
    hit("own key", [{ ...SLOW, key: "step 4" }]),
    hit("only the key", [{ ...OTHER, key: SLOW.key }]),
    hit("ruled", [{ ...SLOW, ruled: true }]),
    hit("open", [SLOW], { outcome: "open" }),
    hit("indexed without keys", [{ ...SLOW, key: null }]),
  ];
  const found = sessionsSharing(SLOW, hits).map(({ hit, lapse }) => `${hit.id}: ${lapse.key}`);
  assert.deepEqual(found, ["same: answer", "own key: step 4"]);
});

test("a session with another finding, or in another queue, is not signed off with the rest", () => {
  const hits = [
    hit("only this", [SLOW]),
    hit("the rest is ruled on", [SLOW, { ...OTHER, ruled: true }]),
    hit("another finding", [SLOW, OTHER]),
    hit("sampled", [SLOW], { sampled: true }),
    hit("high acuity", [SLOW], { high_acuity: true }),
  ];
  assert.deepEqual(sessionsSharing(SLOW, hits).map(isLastToReview), [true, true, false, false, false]);
});
