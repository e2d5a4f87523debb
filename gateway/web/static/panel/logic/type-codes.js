// Searches and explains incident type codes.

/** @import {CentreView as Profile, TypeCode} from "../../lib/api-types.js" */
import { filterByWords } from "../../lib/combobox.js";

/**
 * Searches by code or by words. With no match it returns the fallback code, so that an incident can always be opened.
 * @param {string} words
 * @param {Profile} profile
 * @param {TypeCode[]} suggested these come first among equally good matches
 */
export function findCodes(words, profile, suggested) {
  const typed = words.trim().toUpperCase();
  const rank = (/** @type {TypeCode} */ each) =>
    (each.code === typed ? 0 : each.code.startsWith(typed) ? 2 : 4) - Number(suggested.includes(each));
  const found = filterByWords(profile.type_codes, words, (each) => `${each.code} ${each.definition}`);
  if (found.length) return found.toSorted((a, b) => rank(a) - rank(b)).map((each) => ({ ...each, fallback: false }));
  const fallback = profile.type_codes.filter((each) => each.code === profile.incidents.fallback);
  return fallback.map((each) => ({ ...each, fallback: true }));
}

/**
 * @param {TypeCode} typeCode
 * @param {Profile} profile
 */
export function explainCode({ code, comment, combined }, profile) {
  const suffix = code.match(/^\d+([A-Z]+)$/)?.[1] ?? "";
  const meaning = profile.incidents.suffixes[suffix];
  return [meaning && `${suffix}: ${meaning}.`, comment, combined && "Police and fire."].filter(Boolean).join(" ");
}

/**
 * @param {string[]} cues
 * @param {Profile} profile
 */
export function suggestedCodes(cues, profile) {
  const codes = cues.flatMap((cue) => profile.cues[cue]?.type_codes ?? []);
  return profile.type_codes.filter((each) => codes.includes(each.code));
}
