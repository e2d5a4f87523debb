// The Transcript page: one session's timeline, its compliance findings and the review actions.

/** @import {Finding, FullTranscript} from "../lib/api-types.js" */
/** @import {Field} from "../lib/dialog.js" */
/** @import {Command} from "../lib/types.js" */
import { apiGet, apiPost, newId } from "../lib/api.js";
import { showFormDialog } from "../lib/dialog.js";
import { button, chip, h } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { hasMedia } from "../panel/logic/sessions.js";
import { drawPage, pageQuery, section, table, user, withErrorBanner } from "./page.js";
import { redactionPage } from "./redaction.js";
import { drawTimeline, exportLinks } from "./timeline.js";

/** @type {Record<Finding["verdict"], [string, string]>} the worst first */
const VERDICTS = {
  missed: ["Missed", "bad"],
  departed: ["Departed", "warn"],
  due: ["Still due", ""],
  met: ["Met", "good"],
};

const sessionId = pageQuery.get("id") ?? "none";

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
 * @param {Field} field the one thing that the dialog asks for
 * @param {(text: string) => Command} commandFor
 */
const commandButton = (title, field, commandFor) =>
  button(
    title,
    withErrorBanner(async () => {
      const values = await showFormDialog({ title, fields: [field], confirm: title });
      if (!values) return;
      await apiPost("/sessions/{id}/commands", { id: newId(), ...commandFor(values[field.name]) }, { id: sessionId });
      await transcriptPage();
    }),
  );

/** @param {FullTranscript} session */
function drawActions(session) {
  const { held, signed_off_by } = session;
  const isSupervisor = user.role === "supervisor";
  const commentField = { name: "comment", label: "Comment" };
  return h(
    "div",
    { class: "buttons" },
    isSupervisor &&
      !signed_off_by &&
      commandButton("Sign off", { ...commentField, optional: true }, (comment) => ({
        type: "review",
        sign_off: true,
        comment,
      })),
    isSupervisor && commandButton("Comment", commentField, (comment) => ({ type: "review", comment })),
    isSupervisor &&
      commandButton(held ? "Remove legal hold" : "Legal hold", { name: "notes", label: "Case or reason" }, (notes) => ({
        type: "hold",
        on: !held,
        notes,
      })),
    hasMedia(session) &&
      commandButton(
        "Record a media request",
        { name: "notes", label: "Provider and the person who took the request" },
        (notes) => ({
          type: "request_media_copy",
          notes,
        }),
      ),
  );
}

/** @param {FullTranscript} session */
async function drawMedia({ messages }) {
  if (!messages.some((each) => each.attachments)) return null;
  const { attachments } = await apiGet("/sessions/{id}/attachments", { id: sessionId });
  // URLs are shown as plain text, so that a click cannot download an untrusted file.
  const rows = attachments.map((each) => [each.content_type, h("code", { class: "words" }, each.url)]);
  return section("Attachments", table(["Type", "Provider's link"], rows));
}

export async function transcriptPage() {
  if (pageQuery.has("redact")) return redactionPage(sessionId);
  // Only a redacted copy lacks the session's fields.
  const session = /** @type {FullTranscript} */ (await apiGet("/sessions/{id}/transcript", { id: sessionId }));
  const { problem, digest } = session.verification;
  const findings = Object.keys(VERDICTS).flatMap((verdict) =>
    session.compliance.filter((each) => each.verdict === verdict),
  );
  drawPage(
    `${formatPhone(session.caller)}, ${session.opened}`,
    h(
      "p",
      { class: "links" },
      problem
        ? chip(`NOT VERIFIED: ${problem}`, "bad")
        : h("span", { class: "chip good", title: digest }, "Record verified"),
      session.signed_off_by && chip(`Signed off by ${session.signed_off_by}`, "good"),
      session.held && chip("Legal hold", "silent"),
      ...exportLinks(sessionId, new URLSearchParams()),
      h("a", { href: `?${pageQuery}&redact=true` }, "Redacted copy"),
      user.role === "supervisor" && h("a", { href: `/records?subject=${session.id}` }, "Access log"),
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
