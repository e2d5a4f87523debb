import assert from "node:assert/strict";
import { test } from "node:test";
import { findGlossaryWords, withGloss } from "../../gateway/web/static/panel/logic/glossary.js";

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

const PROFILE = {
  cues: { weapon: { label: "Weapon" }, violence: { label: "Violence" }, plea: { label: "Help" } },
  languages: { ar: { glossary: { ساعدوني: "help me", رجل: "man", سكين: "knife" } } },
};

function gloss(text, language, phrases) {
  const spanOf = (words) => [0, words.length].map((offset) => [...text.split(words)[0]].length + offset);
  const cues = phrases.map(([name, words]) => ({ name, span: spanOf(words) }));
  return withGloss(text, { language, messages: [{ text, cues }] }, PROFILE).replace(text, "");
}

test("danger words come first, and one that the glossary lacks gets its cue's label", () => {
  const cues = [
    ["plea", "ساعدوني"],
    ["weapon", "سكين"],
    ["violence", "يضرب"],
    ["violence", "ضرب"],
  ];
  assert.equal(gloss("😭 ساعدوني، رجل معه سكين يضرب", "ar", cues), "[knife, (violence), help me, man] ");
});

test("another script is glossed whatever the session's language, and English never is", () => {
  assert.equal(
    gloss("help у него нож", "en", [
      ["plea", "help"],
      ["weapon", "нож"],
    ]),
    "[(weapon)] ",
  );
  assert.equal(gloss("he has a knife", "en", [["weapon", "knife"]]), "");
});
