// Text for a line that may be cut short. A browser cuts at the line's end, which is where right-to-left words begin.

import { h } from "./dom.js";
import { inReadingOrder } from "./highlight.js";

// An opening quotation mark, and a number that starts the sentence, belong to the words that follow.
const RIGHT_TO_LEFT = /(?:^[^\p{L}]*|“[^\p{L}]*)?[\p{Script=Arabic}\p{Script=Hebrew}]/u;

/**
 * Splits off a left-to-right lead, such as a label or the known words, from right-to-left text.
 * @param {string} text
 * @returns {{text: string, dir: "ltr" | "rtl"}[]}
 */
export function splitByDirection(text) {
  const start = text.search(RIGHT_TO_LEFT);
  if (start < 0) return [{ text, dir: "ltr" }];
  const rest = { text: text.slice(start), dir: /** @type {const} */ ("rtl") };
  return start ? [{ text: text.slice(0, start).trimEnd(), dir: "ltr" }, rest] : [rest];
}

/**
 * Gives each direction its own box, so that each loses its last words and never its first.
 * @param {string} text
 */
export function oneLine(text) {
  const parts = splitByDirection(text);
  if (parts.every(({ dir }) => dir === "ltr")) return text;
  const boxes = parts.map(({ text, dir }) => h("span", { dir }, ...inReadingOrder(text)));
  return h("span", { class: "one-line", dir: "ltr" }, ...boxes);
}
