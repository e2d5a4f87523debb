// A transcript's timeline, and the links that export it.

/** @import {Entry} from "../lib/api-types.js" */
import { apiUrl } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { highlight, latinRuns } from "../lib/highlight.js";

/** @type {Record<string, string>} */
const PREFIXES = { prompt: "Prompted ", noted: "Private note: " };

/** @param {Entry[]} entries */
export function drawTimeline(entries) {
  const rows = entries.map(({ seq, time, by, kind, text, english, status }, at) =>
    h(
      "tr",
      { id: entries[at - 1]?.seq !== seq && `event-${seq}`, "data-kind": kind },
      h("td", {}, String(seq)),
      h("td", { class: "nowrap" }, entries[at - 1]?.time.slice(0, 10) === time.slice(0, 10) ? time.slice(11) : time),
      h("td", {}, by),
      h(
        "td",
        { class: "words" },
        h("p", { dir: "auto" }, PREFIXES[kind], ...highlight(text, latinRuns(text))),
        english && h("p", { class: "detail" }, english),
        status && status !== "received" && h("p", { class: "detail" }, status),
      ),
    ),
  );
  const headings = ["Event", "Time", "Who", "What"].map((heading) => h("th", {}, heading));
  return h("table", { class: "timeline" }, h("thead", {}, h("tr", {}, ...headings)), h("tbody", {}, ...rows));
}

/**
 * @param {string} sessionId
 * @param {URLSearchParams} query
 */
export const exportLinks = (sessionId, query) =>
  Object.entries({ html: "Printable page", csv: "CSV", json: "JSON" }).map(([format, label]) =>
    h(
      "a",
      {
        href: apiUrl("/sessions/{id}/transcript", {
          id: sessionId,
          query: new URLSearchParams([...query, ["format", format]]),
        }),
        target: "_blank",
      },
      label,
    ),
  );
