import assert from "node:assert/strict";
import { test } from "node:test";
import { oneLine, splitByDirection } from "../../gateway/web/static/lib/one-line.js";

const parts = (text) => splitByDirection(text).map(({ dir, text }) => [dir, text]);

test("left-to-right text stays plain text", () => {
  assert.equal(oneLine("he has a knife"), "he has a knife");
});

test("right-to-left text keeps a number that starts it and an address inside it", () => {
  assert.deepEqual(parts("3 رجال في 1400 N St"), [["rtl", "3 رجال في 1400 N St"]]);
});

test("a label, the known words or an address in front is cut short by itself", () => {
  for (const [lead, rest] of [
    ["What:", "“رجل معه سكين”"],
    ["[help, knife]", "کمک چاقو دارد"],
    ["1400 N St", "ساعدوني"],
  ]) {
    assert.deepEqual(parts(`${lead} ${rest}`), [
      ["ltr", lead],
      ["rtl", rest],
    ]);
  }
});
