// Word-by-word help with a text that has no translation.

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
