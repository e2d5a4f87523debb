// Word-by-word help with a text that has no translation.

/** @import {CentreView as Profile, SessionView} from "../../lib/api-types.js" */

// These scripts omit spaces or attach endings to words, so a match need not be a whole word.
const UNSPACED = /[\p{Script=Han}\p{Script=Hangul}]/u;

/** @param {string} text */
const normalize = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/(?<=[a-z])\p{M}+/gu, "")
    .replaceAll("đ", "d")
    .replace(/[^\p{L}\p{M}]+/gu, " ");

/**
 * The glossary entries found in the text, in the text's order. Words inside a matched phrase are not listed again.
 * @param {string} text
 * @param {Record<string, string>} glossary
 */
export function findGlossaryWords(text, glossary) {
  let remaining = ` ${normalize(text)} `;
  const found = [];
  for (const [words, english] of Object.entries(glossary).sort(([a], [b]) => b.length - a.length)) {
    const phrase = UNSPACED.test(words) ? normalize(words) : ` ${normalize(words)} `;
    const at = remaining.indexOf(phrase);
    if (at < 0) continue;
    found.push({ at, words, english });
    remaining = remaining.replaceAll(phrase, " ".repeat(phrase.length));
  }
  return found.sort((a, b) => a.at - b.at);
}

/**
 * For a line that may be cut short, the known words come first.
 * @param {string} text
 * @param {SessionView} session
 * @param {Profile} profile
 */
export function withGloss(text, { language }, profile) {
  const known = findGlossaryWords(text, profile.languages[language ?? ""]?.glossary ?? {});
  return known.length ? `[${known.map(({ english }) => english).join(", ")}] ${text}` : text;
}
