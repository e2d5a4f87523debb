// One session: its timeline beside its compliance card, and the review of both.

import { api, newId } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { button, chip, h } from "../lib/dom.js";
import { phone } from "../lib/format.js";
import { hasMedia } from "../panel/sessions.js";
import { asked, careful, drawPage, section, table, user } from "./page.js";
import { redactionPage } from "./redaction.js";
import { drawTimeline, exportLinks } from "./timeline.js";

/** @typedef {{rule: string, title: string, verdict: string, detail: string, evidence: number[]}} Finding */

/** @type {Record<string, [string, string]>} the worst first */
const VERDICTS = {
  missed: ["Missed", "bad"],
  departed: ["Departed", "warn"],
  due: ["Still due", ""],
  met: ["Met", "good"],
};

const path = `/sessions/${encodeURIComponent(asked.get("id") ?? "none")}`;

/** @param {Finding} finding */
const drawFinding = ({ rule, title, verdict, detail, evidence }) =>
  h(
    "li",
    {},
    chip(...VERDICTS[verdict]),
    h(
      "p",
      {},
      h("b", {}, title),
      h("span", { class: "muted" }, ` ${rule} `),
      ...evidence.slice(0, 5).map((seq) => h("a", { href: `#event-${seq}`, "aria-label": `Event ${seq}` }, `#${seq} `)),
      detail && h("bdi", { class: "detail" }, detail),
    ),
  );

/**
 * @param {string} title
 * @param {import("../lib/dialog.js").Field} field
 * @param {object} command
 */
const act = (title, field, command) =>
  button(
    title,
    careful(async () => {
      const given = await ask({ title, fields: [field], confirm: title });
      if (!given) return;
      await api(`${path}/commands`, { id: newId(), ...command, ...given });
      await transcriptPage();
    }),
  );

/** @param {any} session */
function drawActions(session) {
  const { held, signed_off_by } = session;
  const supervises = user.role === "supervisor";
  const comment = { name: "comment", label: "Comment" };
  return h(
    "div",
    { class: "buttons" },
    supervises && !signed_off_by && act("Sign off", { ...comment, optional: true }, { type: "review", sign_off: true }),
    supervises && act("Comment", comment, { type: "review" }),
    supervises &&
      act(
        held ? "Lift the hold" : "Legal hold",
        { name: "notes", label: "Case or reason" },
        { type: "hold", on: !held },
      ),
    hasMedia(session) &&
      act(
        "Record a media request",
        { name: "notes", label: "Provider, and who took it" },
        { type: "request_media_copy" },
      ),
  );
}

/** @param {any} session */
async function drawMedia({ messages }) {
  if (!messages.some((/** @type {any} */ each) => each.attachments)) return null;
  const { attachments } = await api(`${path}/attachments`);
  // Text, not links: a click must never fetch what a stranger sent.
  const rows = attachments.map((/** @type {any} */ each) => [
    each.content_type,
    h("code", { class: "words" }, each.url),
  ]);
  return section("Attachments", table(["Type", "The provider's reference"], rows));
}

export async function transcriptPage() {
  if (asked.has("redact")) return redactionPage(path);
  const session = await api(`${path}/transcript`);
  const { problem, digest } = session.verification;
  /** @type {Finding[]} */
  const findings = Object.keys(VERDICTS).flatMap((verdict) =>
    session.compliance.filter((/** @type {Finding} */ each) => each.verdict === verdict),
  );
  drawPage(
    `${phone(session.caller)}, ${session.opened}`,
    h(
      "p",
      { class: "links" },
      problem
        ? chip(`NOT VERIFIED: ${problem}`, "bad")
        : h("span", { class: "chip good", title: digest }, "Record verified"),
      session.signed_off_by && chip(`Signed off by ${session.signed_off_by}`, "good"),
      session.held && chip("Legal hold", "silent"),
      ...exportLinks(path, new URLSearchParams()),
      h("a", { href: `?${asked}&redact=true` }, "Redacted copy"),
      user.role === "supervisor" && h("a", { href: `/records?subject=${session.id}` }, "Who has looked"),
    ),
    h(
      "div",
      { class: "beside" },
      section("Timeline", drawTimeline(session.timeline)),
      h(
        "div",
        { class: "sheet aside" },
        section("Compliance", drawActions(session), h("ul", { class: "findings" }, ...findings.map(drawFinding))),
        await drawMedia(session),
      ),
    ),
  );
}
