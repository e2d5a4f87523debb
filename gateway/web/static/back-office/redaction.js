// The preview of a redacted copy, where the user masks anything that automatic redaction missed.

import { apiGet } from "../lib/api.js";
import { button, h } from "../lib/dom.js";
import { drawPage, section, withErrorBanner } from "./page.js";
import { drawTimeline, exportLinks } from "./timeline.js";

/**
 * @param {string} sessionId
 * @param {string[]} [masks]
 */
export async function redactionPage(sessionId, masks = []) {
  const query = new URLSearchParams([["redact", "true"], ...masks.map((words) => ["mask", words])]);
  const copy = await apiGet("/sessions/{id}/transcript", { id: sessionId, query });
  const redraw = (/** @type {string[]} */ chosen) =>
    withErrorBanner(() => redactionPage(sessionId, [...new Set(chosen)]));
  const box = h("input", { dir: "auto", required: true, pattern: ".*\\S.*" });
  const form = h(
    "form",
    { class: "filters" },
    h("label", {}, "Words to mask", box),
    h("button", { class: "primary" }, "Mask"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    redraw([...masks, box.value.trim()])();
  });
  const preview = section("Preview of the released copy", drawTimeline(copy.timeline));
  preview.addEventListener("mouseup", () => {
    box.value = String(getSelection()).trim() || box.value;
  });
  drawPage(
    `Redacted copy, ${copy.opened}`,
    h("p", { class: "links" }, ...exportLinks(sessionId, query)),
    h(
      "div",
      { class: "beside" },
      preview,
      h(
        "div",
        { class: "sheet aside" },
        section(
          "Mask more",
          h(
            "p",
            {},
            "Numbers and known addresses are masked, and private notes are removed. Names are not masked automatically.",
          ),
          h("p", {}, "Read every line. Select any words that must not be released, or type them."),
          form,
          h(
            "div",
            { class: "buttons" },
            ...masks.map((words) => button(`Unmask ${words}`, redraw(masks.filter((each) => each !== words)))),
          ),
        ),
      ),
    ),
  );
}
