import assert from "node:assert/strict";
import { test } from "node:test";
import { explainCode, findCodes, suggestedCodes } from "../../gateway/web/static/panel/logic/type-codes.js";

const PROFILE = {
  type_codes: [
    { code: "1211", definition: "Alarm" },
    { code: "211P", definition: "Robbery in progress" },
    { code: "211", definition: "Robbery" },
    { code: "OTHER", definition: "Anything else" },
  ],
  incidents: { fallback: "OTHER", suffixes: { P: "In progress" } },
  cues: { intruder: { label: "Prowler", is_nature: true, type_codes: ["OTHER", "1211"], report_codes: [] } },
};
const find = (words, codes = []) =>
  findCodes(words, PROFILE, suggestedCodes({ suggested_codes: codes, routine_codes: [] }, PROFILE)).map(
    ({ code }) => code,
  );

test("an exact code comes first, then codes that start with it", () => {
  assert.deepEqual(find("211"), ["211", "211P", "1211"]);
});

test("every word must match, in any order or case", () => {
  assert.deepEqual(find("PROGRESS rob"), ["211P"]);
});

test("a suggested code comes first, and then one in progress", () => {
  assert.deepEqual(find("robbery"), ["211P", "211"]);
  assert.deepEqual(find("robbery", ["211", "unknown"]), ["211", "211P"]);
});

test("a code is found by its nature", () => {
  assert.deepEqual(find("prowler"), ["OTHER", "1211"]);
});

test("the fallback is offered when nothing matches", () => {
  assert.deepEqual(findCodes("loose cow", PROFILE, []), [{ ...PROFILE.type_codes[3], fallback: true }]);
});

test("a code's explanation includes its suffix and comment", () => {
  const typeCode = { code: "211P", comment: "Send two units.", combined: true };
  assert.equal(explainCode(typeCode, PROFILE), "P: In progress. Send two units. Police and fire.");
});
