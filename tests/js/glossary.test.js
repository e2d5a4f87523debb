import assert from "node:assert/strict";
import { test } from "node:test";
import { findGlossaryWords } from "../../gateway/web/static/panel/logic/glossary.js";

const english = (text, glossary) => findGlossaryWords(text, glossary).map((entry) => entry.english);

test("words are listed in the text's order, ignoring case and accents", () => {
  assert.deepEqual(english("¡AYUDA, policia!", { policía: "police", ayuda: "help" }), ["help", "police"]);
});

test("part of a longer word does not match", () => {
  assert.deepEqual(english("la alarma", { arma: "weapon" }), []);
});

test("a phrase is listed instead of the words inside it", () => {
  assert.deepEqual(english("ya no respira", { respira: "breathing", "no respira": "not breathing" }), [
    "not breathing",
  ]);
});

test("Chinese matches without spaces", () => {
  assert.deepEqual(english("他有刀啊", { 刀: "knife" }), ["knife"]);
});
