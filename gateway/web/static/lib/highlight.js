// Highlights parts of a text. The highlights add no characters, so the text still copies exactly as it was typed.

import { h } from "./dom.js";

/** @typedef {{span: [number, number], kind: string, title: string, meaning?: string}} Mark */

/**
 * @param {string} text
 * @param {Mark[]} marks
 */
export const highlight = (text, marks) =>
  splitByMarks(text, marks).map(({ text, kinds, title, meaning }) =>
    kinds.length ? h("mark", { class: kinds.join(" "), title, "data-meaning": meaning }, text) : text,
  );

/**
 * Splits the text wherever a mark starts or ends. A mark's meaning goes on its last piece only.
 * @param {string} text
 * @param {Mark[]} marks their spans count code points, and may overlap
 * @returns {{text: string, kinds: string[], title?: string, meaning?: string}[]}
 */
export function splitByMarks(text, marks) {
  if (!marks.length) return [{ text, kinds: [] }];
  const letters = [...text];
  const edges = [...new Set([0, ...marks.flatMap((mark) => mark.span), letters.length])].sort((a, b) => a - b);
  return edges.slice(1).map((end, index) => {
    const covering = marks.filter(({ span }) => span[0] < end && end <= span[1]);
    return {
      text: letters.slice(edges[index], end).join(""),
      kinds: covering.map((mark) => mark.kind),
      title: [...new Set(covering.map((mark) => mark.title))].join("; "),
      meaning: covering.find((mark) => mark.meaning && mark.span[1] === end)?.meaning,
    };
  });
}

/**
 * Marks the Latin-script runs in right-to-left text. Unmarked, "720 9th St" would show as "9th St 720".
 * @param {string} text
 * @returns {Mark[]}
 */
export function latinRuns(text) {
  if (!/[\p{Script=Arabic}\p{Script=Hebrew}]/u.test(text)) return [];
  return [...text.matchAll(/[a-z\d][ -~]*[a-z\d]/gi)].map((run) => {
    const start = [...text.slice(0, run.index)].length;
    return { span: [start, start + run[0].length], kind: "latin", title: "" };
  });
}

/**
 * Plain text, with any Latin-script runs kept in order.
 * @param {string} text
 */
export const inReadingOrder = (text) => highlight(text, latinRuns(text));
