// The Search page. The review queue is the same page, filtered to the sessions that need review.

/** @import {Hit} from "../lib/api-types.js" */
import { apiGet } from "../lib/api.js";
import { chip, h } from "../lib/dom.js";
import { formatDateTime, formatPhone } from "../lib/format.js";
import { drawPage, filterField, olderPageLink, pageQuery, profile, table, transcriptUrl } from "./page.js";

/** @type {Record<Hit["outcome"], string>} */
const OUTCOMES = {
  open: "Open",
  call_for_service: "Call for service",
  linked: "Linked",
  advised: "Advised",
  transferred: "Transferred",
  relayed: "Relayed by voice",
  not_taken: "Transfer not accepted",
};
const FLAGS = {
  to_review: "Needs review",
  missed: "Missed a clause",
  departed: "Departed from a clause",
  signed_off: "Signed off",
  held: "Legal hold",
};

function filters() {
  const languages = Object.fromEntries(Object.entries(profile.languages).map(([code, { name }]) => [code, name]));
  return h(
    "form",
    { class: "filters box" },
    filterField("words", "Words"),
    filterField("number", "Phone number"),
    filterField("since", "From", { type: "date" }),
    filterField("until", "To", { type: "date" }),
    filterField("dispatcher", "Dispatcher"),
    filterField("type_code", "Type code"),
    filterField("incident", "Incident number"),
    filterField("language", "Language", { choices: languages }),
    filterField("outcome", "Outcome", { choices: OUTCOMES }),
    filterField("flag", "Compliance", { choices: FLAGS }),
    filterField("rule", "Clause not met"),
    h("button", { class: "primary" }, "Search"),
  );
}

/** @param {Hit} hit */
const row = (hit) => [
  h("a", { href: transcriptUrl(hit.id), class: "nowrap" }, formatDateTime(hit.opened_at)),
  h("span", { class: "nowrap" }, formatPhone(hit.caller)),
  [
    h("bdi", { class: "words" }, hit.opening),
    " ",
    hit.language !== null && hit.language !== "en" && chip(profile.languages[hit.language]?.name ?? hit.language),
  ],
  hit.dispatcher,
  h("span", { class: "nowrap" }, OUTCOMES[hit.outcome] ?? hit.outcome),
  [...hit.type_codes, ...hit.incidents].map((each) => chip(each)),
  [
    ...hit.missed.map((rule) => chip(`Missed ${rule}`, "bad")),
    ...hit.departed.map((rule) => chip(`Departed from ${rule}`, "warn")),
    hit.signed_off && chip("Signed off", "good"),
    hit.held && chip("Legal hold", "silent"),
  ],
];

export async function searchPage() {
  const results = h("div", { class: "box", id: "found" });
  // The form is drawn once, so that results arriving never wipe what is being typed.
  drawPage(pageQuery.get("flag") === "to_review" ? "Review queue" : "Search", filters(), results);
  const found = await apiGet("/audit/sessions", { query: pageQuery });
  const everything = new URLSearchParams(pageQuery);
  everything.delete("cursor");
  results.append(
    table(
      ["Opened", "Caller", "First text", "Dispatcher", "Outcome", "Incident", "Compliance"],
      found.sessions.map(row),
    ),
    h(
      "p",
      { class: "links" },
      olderPageLink(found.next),
      found.sessions.length > 0 &&
        h("a", { href: `/api/v1/audit/export?${everything}` }, "Download all matching transcripts (CSV)"),
    ),
  );
}
