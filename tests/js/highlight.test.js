import assert from "node:assert/strict";
import { test } from "node:test";
import { latinRuns, splitByMarks } from "../../gateway/web/static/lib/highlight.js";

const mark = (start, end, kind, fields = {}) => ({ span: [start, end], kind, title: kind, ...fields });
const pieces = (text, marks) => splitByMarks(text, marks).map((piece) => [piece.text, ...piece.kinds]);

test("a text with no marks stays whole", () => {
  assert.deepEqual(pieces("help", []), [["help"]]);
});

test("spans count code points, so an emoji does not shift a mark", () => {
  assert.deepEqual(pieces("😱 gun here", [mark(2, 5, "cue")]), [["😱 "], ["gun", "cue"], [" here"]]);
});

test("overlapping marks share a piece and lose no text", () => {
  const marks = [mark(0, 7, "cue"), mark(4, 11, "latin")];
  assert.deepEqual(pieces("has gun now", marks), [
    ["has ", "cue"],
    ["gun", "cue", "latin"],
    [" now", "latin"],
  ]);
  assert.equal(splitByMarks("has gun now", marks)[1].title, "cue; latin");
});

test("a meaning appears once, at the end of its abbreviation", () => {
  const split = splitByMarks("idk", [mark(0, 3, "abbreviation", { meaning: "I do not know" }), mark(0, 1, "cue")]);
  assert.deepEqual(
    split.map((piece) => piece.meaning),
    [undefined, "I do not know"],
  );
});

test("an address is isolated only inside right-to-left text", () => {
  assert.deepEqual(latinRuns("720 9th St"), []);
  assert.deepEqual(
    latinRuns("😱 في 720 9th St").map((run) => run.span),
    [[5, 15]],
  );
});
