// The Reports page, for a range of dates.

/** @import {Report} from "../lib/api-types.js" */
import { apiGet } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { barChart, columnChart, verdictChart } from "./charts.js";
import { drawPage, filterField, pageQuery, section } from "./page.js";

/**
 * @param {?string} since
 * @param {?string} until
 */
const dateRangeForm = (since, until) =>
  h(
    "form",
    { class: "filters box" },
    filterField("since", "From", { type: "date", value: since }),
    filterField("until", "To", { type: "date", value: until }),
    h("button", { class: "primary" }, "Show"),
  );

export async function reportsPage() {
  const [form, tiles] = [dateRangeForm(pageQuery.get("since"), pageQuery.get("until")), h("div", { class: "tiles" })];
  drawPage("Reports", form, tiles);
  const { since, until, reports } = await apiGet("/audit/reports", { query: pageQuery });
  for (const day of form.querySelectorAll("input")) day.value ||= day.name === "since" ? since : until;
  const days = new URLSearchParams({ since, until });
  const searchBy = (/** @type {string} */ name) => (/** @type {Report} */ report) =>
    verdictChart(report, (label) => `/search?${days}&${new URLSearchParams({ [name]: label })}`);
  /** @type {Record<string, (report: Report) => HTMLElement>} */
  const charts = {
    days: columnChart,
    hours: columnChart,
    clauses: searchBy("rule"),
    dispatchers: searchBy("dispatcher"),
  };
  const drawn = Object.entries(reports).map(([name, report]) =>
    section(
      report.title,
      (charts[name] ?? barChart)(report),
      h(
        "p",
        { class: "links" },
        h("span", { class: "muted spacer" }, report.note),
        h("a", { href: `/api/v1/audit/reports/${name}.csv?${days}`, "aria-label": `${report.title} as CSV` }, "CSV"),
      ),
    ),
  );
  tiles.append(...drawn);
}
