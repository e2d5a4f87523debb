// Finding and explaining type codes. Nothing here touches the page.

/** @import {CentreView as Profile, TypeCode} from "../../lib/api-types.js" */
import { filterByWords } from "../../lib/combobox.js";

/**
 * By number or by words. With no match there is still the fallback, so that a missing code never blocks help.
 * @param {string} words
 * @param {Profile} profile
 * @param {TypeCode[]} suggested these lead among equals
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
