// Word-by-word help with a text that has no translation.

/** @import {CentreView as Profile, Message, SessionView} from "../../lib/api-types.js" */

// These scripts omit spaces or attach endings to words, so a match need not be a whole word.
const UNSPACED = /[\p{Script=Han}\p{Script=Hangul}]/u;
const OTHER_SCRIPT = /(?![\p{Script=Latin}\p{Script=Common}])\p{L}/u;
const PLEA = "plea";

/** @typedef {{name: string, words: string}} CueWords */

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
 * @param {string} text
 * @param {?string} [language] the session's, which a single text need not be in
 */
const isForeign = (text, language) => Boolean(language && language !== "en") || OTHER_SCRIPT.test(text);

/**
 * @param {Message} message
 * @returns {CueWords[]}
 */
export const cueWords = ({ text, cues }) =>
  cues.map(({ name, span }) => ({ name, words: [...text].slice(...span).join("") }));

/**
 * The glossary's words, and the cue's label for each danger phrase that the glossary does not fully explain.
 * @param {string} text
 * @param {CueWords[]} cues
 * @param {?string | undefined} language
 * @param {Profile} profile
 * @returns {{words: string, english: string, cues: string[]}[]} in the text's order
 */
export function glossOf(text, cues, language, profile) {
  if (!isForeign(text, language)) return [];
  const present = cues.filter(({ words }) => text.includes(words) && isForeign(words, language));
  const known = findGlossaryWords(text, profile.languages[language ?? ""]?.glossary ?? {});
  const plain = (/** @type {string} */ words) => normalize(words).trim();
  /** @type {(a: string, b: string) => boolean} */
  const contains = (a, b) =>
    UNSPACED.test(b) ? plain(a).includes(plain(b)) : ` ${plain(a)} `.includes(` ${plain(b)} `);
  const entries = known.map((entry) => ({
    ...entry,
    cues: present.filter(({ words }) => contains(entry.words, words)).map(({ name }) => name),
  }));
  for (const { name, words } of present.toSorted((a, b) => b.words.length - a.words.length)) {
    if (known.some((entry) => contains(entry.words, words))) continue;
    const english = `(${(profile.cues[name]?.label ?? name).toLowerCase()})`;
    if (entries.some((entry) => entry.words.includes(words) && entry.english === english)) continue;
    entries.push({ at: ` ${normalize(text)} `.indexOf(plain(words)) - 1, words, english, cues: [name] });
    // In "has a knife", the known word says more than the label does.
    for (const entry of entries) if (name === "weapon" && contains(words, entry.words)) entry.cues.push(name);
  }
  return entries.sort((a, b) => a.at - b.at);
}

/** @param {{cues: string[]}} entry */
const dangerRank = ({ cues }) =>
  cues.includes("weapon") ? 0 : cues.some((name) => name !== PLEA) ? 1 : cues.length ? 2 : 3;

/**
 * The known words in brackets, starting with the most dangerous. Empty if there are none.
 * @param {string} text
 * @param {SessionView} session
 * @param {Profile} profile
 */
export function shortGloss(text, { language, messages }, profile) {
  if (!isForeign(text, language)) return "";
  const cues = messages.filter((message) => !message.translation).flatMap(cueWords);
  const known = glossOf(text, cues, language, profile).sort((a, b) => dangerRank(a) - dangerRank(b));
  return known.length ? `[${[...new Set(known.map(({ english }) => english))].join(", ")}] ` : "";
}

/**
 * For a line that may be cut short, the known words come first.
 * @param {string} text
 * @param {SessionView} session
 * @param {Profile} profile
 */
export const withGloss = (text, session, profile) => shortGloss(text, session, profile) + text;
