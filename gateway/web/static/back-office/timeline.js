// A transcript as a conversation, and the links that export it.

/** @import {Entry} from "../lib/api-types.js" */
/** @import {Child} from "../lib/dom.js" */
import { apiUrl } from "../lib/api.js";
import { button, h } from "../lib/dom.js";
import { formatCount } from "../lib/format.js";
import { inReadingOrder } from "../lib/highlight.js";

/** @type {Record<string, string>} */
const PREFIXES = { prompt: "Prompt: ", noted: "Private note: ", incident_note: "Incident note: " };
// A person wrote these, or they need attention. The other events are folded.
const UNFOLDED = /^(in|out|noted|incident_note|departed|reviewed|overruled|hold_set|alarm_raised|not_verified)$/;

/**
 * @template {Entry} T
 * @param {T[]} entries
 * @param {(entry: T) => Child[]} [drawText]
 */
export function drawTimeline(entries, drawText = ({ text }) => inReadingOrder(text)) {
  /** @type {HTMLElement[]} */
  const items = [];
  /** @type {HTMLElement[]} */
  let folded = [];
  function fold() {
    const summary = h("summary", {}, formatCount(folded.length, "event"));
    if (folded.length) items.push(h("li", {}, h("details", {}, summary, h("ol", {}, ...folded))));
    folded = [];
  }
  for (const [at, entry] of entries.entries()) {
    const item = drawEntry(entry, entries[at - 1], drawText(entry));
    if (UNFOLDED.test(entry.kind)) fold();
    (UNFOLDED.test(entry.kind) ? items : folded).push(item);
  }
  fold();
  return h("ol", { class: "timeline" }, ...items);
}

/**
 * @param {Entry} entry
 * @param {Entry | undefined} previous
 * @param {Child[]} words
 */
function drawEntry({ seq, time, by, kind, text, english, status }, previous, words) {
  const when = previous?.time.slice(0, 10) === time.slice(0, 10) ? time.slice(11, 19) : time;
  const facts = [when, by, status !== "received" && status, `#${seq}`].filter(Boolean).join(" · ");
  return h(
    "li",
    { id: previous?.seq !== seq && `event-${seq}`, "data-kind": kind },
    h("p", { class: "words", dir: "auto" }, PREFIXES[kind], ...words),
    english && !text.includes(english.replace(/ \(\w+ translation\)$/, "")) && h("p", { class: "detail" }, english),
    h("small", {}, facts),
  );
}

export function foldButton() {
  const toggle = button("Show all events", () => {
    const isOpen = toggle.textContent === "Show all events";
    for (const each of document.querySelectorAll(".timeline details")) each.toggleAttribute("open", isOpen);
    toggle.textContent = isOpen ? "Fold the events" : "Show all events";
  });
  return toggle;
}

/**
 * @param {string} label
 * @param {string} sessionId
 * @param {Record<string, string>} query
 */
export const exportLink = (label, sessionId, query) =>
  h("a", { href: apiUrl("/sessions/{id}/transcript", { id: sessionId, query }), target: "_blank" }, label);

/**
 * @param {string} sessionId
 * @param {Record<string, string>} [query]
 */
export const exportLinks = (sessionId, query) =>
  Object.entries({ html: "Printable page", csv: "CSV", json: "JSON" }).map(([format, label]) =>
    exportLink(label, sessionId, { ...query, format }),
  );
