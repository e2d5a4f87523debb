import assert from "node:assert/strict";
import { test } from "node:test";
import { pointOf, unusedSuggestions } from "../../gateway/web/static/panel/logic/places.js";

test("the chosen place is no longer suggested, but the same address elsewhere is", () => {
  const chosen = { address: "915 I St", details: ["Apt 2"], lat: 38.5 };
  const others = [
    { ...chosen, lat: 38.6 },
    { ...chosen, details: [] },
  ];
  assert.deepEqual(unusedSuggestions({ text: "915 I St, Apt 2", lat: 38.5, suggestions: [chosen, ...others] }), others);
});

test("a point needs both coordinates, and zero is a coordinate", () => {
  assert.deepEqual([null, { lat: 1, lon: null }, { lat: 0, lon: 0 }].map(pointOf), [null, null, [0, 0]]);
});
