// A text with stretches of it marked. The marks add no characters, so it still copies as it was typed.

import { h } from "./dom.js";

/** @typedef {{span: [number, number], kind: string, title: string, meaning?: string}} Mark */

/**
 * @param {string} text
 * @param {Mark[]} marks their spans count code points, and may overlap
 */
export function highlight(text, marks) {
  if (!marks.length) return [text];
  const letters = [...text];
  const edges = [...new Set([0, ...marks.flatMap((mark) => mark.span), letters.length])].sort((a, b) => a - b);
  return edges.slice(1).map((end, index) => {
    const piece = letters.slice(edges[index], end).join("");
    const over = marks.filter(({ span }) => span[0] < end && end <= span[1]);
    if (!over.length) return piece;
    return h(
      "mark",
      {
        class: over.map((mark) => mark.kind).join(" "),
        title: [...new Set(over.map((mark) => mark.title))].join("; "),
        "data-meaning": over.find((mark) => mark.meaning && mark.span[1] === end)?.meaning,
      },
      piece,
    );
  });
}

/**
 * Inside right-to-left text, "720 9th St" would otherwise show as "9th St 720".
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
