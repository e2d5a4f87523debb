// A supervisor's ruling on a finding: in one session, or in all of an incident's sessions that share it.

/** @import {Finding, FullTranscript, Hit} from "../lib/api-types.js" */
/** @import {GroupCommand} from "../lib/types.js" */
/** @import {Match} from "./shared-findings.js" */
import { apiGet, apiPost, newId } from "../lib/api.js";
import { showFormDialog } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { formatCount, formatPhone } from "../lib/format.js";
import { inReadingOrder } from "../lib/highlight.js";
import { isLastToReview } from "./shared-findings.js";

const MOST_AT_ONCE = 500; // the limit of a search, and of a command to a group

/** @type {[string, string][]} */
const VERDICTS = [
  ["met", "Met: nothing was wrong"],
  ["departed", "Departed: not as written, but justified"],
  ["missed", "Missed: it should have been done otherwise"],
  ["concern", "Concern: not decided yet"],
];

/** @param {Finding} finding */
export const rulingFields = ({ verdict }) => [
  { name: "verdict", label: "Verdict", choices: VERDICTS, value: verdict === "met" ? "missed" : "met" },
  { name: "reason", label: "Reason" },
];

/**
 * The sessions of this one's incident, if it has anything to rule on.
 * @param {FullTranscript} session
 * @returns {Promise<Hit[]>}
 */
export async function sessionsOfIncident({ compliance, incident_lines }) {
  const incident = incident_lines.findLast((each) => each.number && !each.cancelled)?.number;
  if (!incident || compliance.every((each) => each.ruling || each.verdict === "met")) return [];
  const query = new URLSearchParams({ incident, limit: String(MOST_AT_ONCE) });
  return (await apiGet("/audit/sessions", { query })).sessions.toReversed();
}

/** @param {Match} match */
const drawChoice = ({ hit, lapse }) =>
  h(
    "label",
    {},
    h("input", { type: "checkbox", name: hit.id, checked: true }),
    h("span", { class: "nowrap" }, formatPhone(hit.caller)),
    h(
      "span",
      {},
      h("bdi", {}, ...inReadingOrder(hit.opening)),
      h("bdi", { class: "detail" }, ...inReadingOrder(lapse.detail)),
    ),
  );

/**
 * @param {Match[]} matches
 * @param {GroupCommand} command
 */
const runFor = (matches, command) =>
  apiPost("/groups/commands", {
    sessions: matches.map(({ hit }) => ({ id: hit.id, seen: 0 })),
    command: { id: newId(), ...command },
  });

/**
 * Asks for one ruling, and records it in each session that is left checked.
 * @param {Finding} finding
 * @param {Match[]} matches
 * @returns {Promise<?{ruled: number, signed: number, refusals: string[]}>} null if canceled
 */
export async function ruleOnAll(finding, matches) {
  /** @type {[string, string][]} */
  const choices = [
    ["no", "None"],
    ["yes", "Those with nothing else to review"],
  ];
  const values = await showFormDialog({
    title: `${finding.title}: ${formatCount(matches.length, "session")}`,
    text: h("span", { class: "sessions-to-rule-on" }, ...matches.map(drawChoice)),
    fields: [...rulingFields(finding), { name: "sign_off", label: "Also sign off", choices }],
    confirm: "Rule on the checked sessions",
    startAt: "reason",
  });
  if (!values) return null;
  const chosen = matches.filter(({ hit }) => hit.id in values);
  const ruling = { verdict: /** @type {"met"} */ (values.verdict), reason: values.reason };
  const outcomes = await Promise.all(
    [...new Set(chosen.map(({ lapse }) => lapse.key))].map((key) =>
      runFor(
        chosen.filter(({ lapse }) => lapse.key === key),
        { type: "overrule", finding: key, ...ruling },
      ),
    ),
  );
  const ruled = outcomes.flatMap((each) => each.done);
  // A concern is not decided yet, so it stays in the queue.
  const signsOff = values.sign_off === "yes" && values.verdict !== "concern";
  const finished = chosen.filter((each) => signsOff && ruled.includes(each.hit.id) && isLastToReview(each));
  const signed = finished.length ? await runFor(finished, { type: "review", sign_off: true }) : undefined;
  const leftOut = [...outcomes.flatMap((each) => each.left_out), ...(signed?.left_out ?? [])];
  return { ruled: ruled.length, signed: signed?.done.length ?? 0, refusals: leftOut.map((each) => each.message) };
}
