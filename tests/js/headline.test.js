import assert from "node:assert/strict";
import { test } from "node:test";
import { headlineOf, weaponWords } from "../../gateway/web/static/panel/logic/headline.js";
import { describePosition } from "../../gateway/web/static/panel/logic/places.js";
import { answered, reply, text } from "./builders.js";

const PROFILE = {
  cues: { weapon: { label: "Weapon", is_nature: true }, fire: { label: "Fire", is_nature: true } },
  type_codes: [{ code: "415E", definition: "Noise" }],
  incidents: { advised: "ADV", fallback: "927P" },
};
const EMPTY = {
  natures: [],
  routine_codes: [],
  cues: [],
  checklist: [],
  incidents: [],
  split_from: [],
  location: { text: null, suggestions: [] },
};
const headline = (fields) => headlineOf(answered({ ...EMPTY, ...fields }), PROFILE, "police");

test("a weapon stands apart from the natures, and a guess has a question mark", () => {
  const { weapon, nature } = headline({ natures: ["fire"], cues: ["weapon"] });
  assert.deepEqual([weapon, nature], ["Weapon", "Fire?"]);
});

test("a call with no nature leads with its opening words, never with a later yes", () => {
  const messages = [text(1, { text: "loud party" }), reply(2), text(3, { text: "yes" })];
  assert.equal(headline({ messages }).nature, "“loud party”");
});

test("a routine call leads with its code's meaning, as a guess", () => {
  assert.equal(headline({ routine_codes: ["415E"] }).nature, "Noise?");
});

test("CAD's status is green only once CAD has a call for service", () => {
  const cad = (fields) => headline({ incidents: [{ agency: "police", type_code: "211P", ...fields }] }).cad;
  assert.deepEqual(cad({}), { text: "211P queued for CAD", tone: "warn" });
  assert.deepEqual(cad({ number: "1" }), { text: "211P in CAD", tone: "good" });
  assert.equal(cad({ number: "1", type_code: "ADV" }).tone, "");
  assert.equal(cad({ number: "1", cancelled: true }).text, "Not in CAD");
});

test("a phone's position is in feet and miles", () => {
  const nearest = { address: "915 I St", meters: 61 };
  assert.equal(describePosition({ lat: 38, radius_m: 2400 }, nearest), "200 ft from 915 I St, accurate to 1.5 mi");
  assert.equal(describePosition({ lat: 38, radius_m: null }, null), "accuracy unknown");
});

test("the weapon's banner quotes the weapon, however long the text", () => {
  const words = `${"this is a long story. ".repeat(20)}now he has a gun`;
  const messages = [text(1, { text: words, cues: [{ name: "weapon", span: [words.length - 3, words.length] }] })];
  assert.equal(weaponWords(answered({ messages })), "…a long story. now he has a gun");
});
