// Searches and explains incident type codes.

/** @import {CentreView as Profile, TypeCode} from "../../lib/api-types.js" */
import { filterByWords } from "../../lib/combobox.js";

/**
 * Searches by code or by words. With no match it returns the fallback code, so that an incident can always be opened.
 * @param {string} words
 * @param {Profile} profile
 * @param {TypeCode[]} suggested these come first, and then the codes for an emergency in progress
 */
export function findCodes(words, profile, suggested) {
  const typed = words.trim().toUpperCase();
  const cues = Object.values(profile.cues);
  const inProgress = cues.flatMap((cue) => cue.type_codes.slice(0, 1));
  const position = (/** @type {TypeCode} */ each) => {
    if (suggested.includes(each)) return suggested.indexOf(each) / suggested.length;
    return /in progress/i.test(each.definition) || inProgress.includes(each.code) ? 1 : 2;
  };
  const rank = (/** @type {TypeCode} */ each) =>
    (each.code === typed ? 0 : /^\d/.test(typed) && !each.code.startsWith(typed) ? 6 : 3) + position(each);
  // A code is also found by its nature, so that "crash" finds a code defined as "Vehicle accident".
  const natures = (/** @type {TypeCode} */ { code }) =>
    cues
      .filter((cue) => cue.is_nature && [...cue.type_codes, ...cue.report_codes].includes(code))
      .map((cue) => cue.label);
  const found = filterByWords(profile.type_codes, words, (each) =>
    [each.code, each.definition, ...natures(each)].join(" "),
  );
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
 * The session's suggested codes, best first, and then those for a routine call.
 * @param {{suggested_codes: string[], routine_codes: string[]} | undefined} session
 * @param {Profile} profile
 */
export const suggestedCodes = (session, profile) =>
  [...new Set([...(session?.suggested_codes ?? []), ...(session?.routine_codes ?? [])])].flatMap((code) =>
    profile.type_codes.filter((each) => each.code === code),
  );
