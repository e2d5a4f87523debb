// The findings on a compliance card.

/** @import {Finding} from "../lib/api-types.js" */
/** @import {Child} from "../lib/dom.js" */
import { chip, h } from "../lib/dom.js";
import { inReadingOrder } from "../lib/highlight.js";

/** @type {Record<Finding["verdict"], [string, string]>} the worst first */
export const VERDICTS = {
  missed: ["Missed", "bad"],
  concern: ["Concern", "warn"],
  departed: ["Departed", "warn"],
  due: ["Still due", ""],
  met: ["Met", "good"],
};

/**
 * @param {Finding} finding
 * @param {(finding: Finding) => Child} drawButtons
 */
function drawFinding(finding, drawButtons) {
  const { rule, title, verdict, detail, evidence, ruling } = finding;
  return h(
    "li",
    {},
    chip(...VERDICTS[verdict]),
    h(
      "p",
      {},
      h("b", {}, title),
      h("span", { class: "muted" }, ` ${rule} `),
      ...evidence.slice(0, 5).map((seq) => h("a", { href: `#event-${seq}`, "aria-label": `Event ${seq}` }, `#${seq} `)),
      detail && h("bdi", { class: "detail" }, ...inReadingOrder(detail)),
      ruling &&
        h(
          "bdi",
          { class: "ruling" },
          `${ruling.by} ruled on this, which was “${VERDICTS[ruling.was][0]}”: ${ruling.reason}`,
        ),
    ),
    drawButtons(finding),
  );
}

/**
 * @param {Finding[]} findings
 * @param {(finding: Finding) => Child} drawButtons
 */
export function drawFindings(findings, drawButtons) {
  const order = Object.keys(VERDICTS);
  const rank = (/** @type {Finding} */ { verdict, ruling }) => order.indexOf(verdict) - (ruling ? 0.5 : 0);
  const sorted = findings.toSorted((a, b) => rank(a) - rank(b));
  return h("ul", { class: "findings" }, ...sorted.map((finding) => drawFinding(finding, drawButtons)));
}
