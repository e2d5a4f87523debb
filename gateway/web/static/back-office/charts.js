// Draws reports as charts. Every number also appears as text, so nothing depends on color or length alone.

/** @import {Report} from "../lib/api-types.js" */
import { h } from "../lib/dom.js";
import { table } from "./page.js";

const MAX_LABELS = 12;

/**
 * @param {string} kind
 * @param {number} share from 0 to 1
 */
function bar(kind, share) {
  const element = h("span", { class: kind });
  element.style.setProperty("--share", `${100 * share}%`);
  return element;
}

/** @param {Report} report one whose first column is a label and whose other columns are counts */
const countsOf = ({ rows }) => rows.map(([label, ...counts]) => ({ label: String(label), counts: counts.map(Number) }));

/** @param {Report} report */
const peakOf = ({ columns, rows }) =>
  columns[1] === "Percent" ? 100 : Math.max(1, ...rows.map((row) => Number(row[1])));

/** @param {Report} report */
export function columnChart(report) {
  const [peak, every] = [peakOf(report), Math.ceil(report.rows.length / MAX_LABELS)];
  const drawn = countsOf(report).map(({ label, counts: [count] }, at) =>
    h(
      "li",
      { title: `${label}: ${count}`, "aria-label": `${label}: ${count}` },
      h("span", { class: "plot" }, every <= 3 && count > 0 && String(count), bar("column-bar", count / peak)),
      h("small", {}, at % every === 0 && label.slice(-5)),
    ),
  );
  return h("ol", { class: "columns" }, ...drawn);
}

/** @param {Report} report */
export function barChart(report) {
  const [peak, target] = [peakOf(report), report.columns.indexOf("NENA target")];
  const rows = report.rows.map((row) => {
    const [value, goal] = [Number(row[1]), Number(row[target] ?? 0)];
    const tone = goal ? (value >= goal ? "good" : "bad") : "";
    const track = h(
      "span",
      { class: "track" },
      bar(`fill ${tone}`, value / peak),
      goal > 0 && bar("goal", goal / peak),
    );
    return [...row.map((cell) => String(cell ?? "")), track];
  });
  return table([...report.columns, "Chart"], rows);
}

/**
 * @param {Report} report its columns are met, departed and missed
 * @param {(label: string) => string} hrefOf
 */
export function verdictChart(report, hrefOf) {
  const rows = countsOf(report).map(({ label, counts }) => {
    const total = counts.reduce((sum, each) => sum + each) || 1;
    const fills = ["good", "warn", "bad"].map((tone, at) => bar(`fill ${tone}`, counts[at] / total));
    const about = report.labels[label];
    const link = h("a", { href: hrefOf(label) }, about ? `${about} (${label})` : label);
    return [link, ...counts.map(String), h("span", { class: "track" }, ...fills)];
  });
  return table([...report.columns, "Chart"], rows);
}
