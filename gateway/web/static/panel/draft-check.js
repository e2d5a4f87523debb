// Checks a message as it is typed: underlines abbreviations and shows the SMS length.

/** @import {Draft} from "../lib/api-types.js" */
import { apiPost } from "../lib/api.js";
import { byId } from "../lib/dom.js";
import { highlight } from "../lib/highlight.js";
import { setDraft } from "./drafts.js";
import { state } from "./state.js";

const DEBOUNCE_MS = 120;

const box = byId("message", HTMLTextAreaElement);
// A textarea cannot style words, so this element sits behind it with the same text, showing only the underlines.
const underlines = byId("underlines");
let checkedText = "";
/** @type {ReturnType<typeof setTimeout> | undefined} */
let debounce;

/**
 * @param {string} text
 * @returns {Promise<?Draft>} null if the request failed, or the text or session changed in the meantime
 */
async function fetchCheck(text) {
  const id = state.selectedId;
  const checked = await apiPost("/drafts", { text }).catch(() => null);
  return text === box.value && id === state.selectedId ? checked : null;
}

/** @param {?Draft} checked */
function draw(checked) {
  const found = checked?.abbreviations ?? [];
  const marks = found.map(({ span, meaning }) => ({ span, kind: "slang", title: meaning }));
  underlines.replaceChildren(...highlight(found.length ? `${box.value}\n` : "", marks));
  underlines.scrollTop = box.scrollTop;
  byId("draft-warning").textContent = checked?.warnings.join(" ") ?? "";
  byId("spell-out").hidden = !found.length;
  byId("spell-out").title = checked?.plain ?? "";
  byId("length").textContent =
    checked && `${checked.segments} SMS · ${checked.room} left${checked.encoding === "GSM-7" ? "" : " · UCS-2"}`;
}

function check() {
  const text = box.value;
  if (text === checkedText) return;
  if (!text.trim() || !text.startsWith(checkedText)) draw(null);
  checkedText = text;
  clearTimeout(debounce);
  if (text.trim()) debounce = setTimeout(async () => draw(await fetchCheck(text)), DEBOUNCE_MS);
}

export async function spellOutAbbreviations() {
  const checked = box.value.trim() && (await fetchCheck(box.value));
  if (!checked || !state.selectedId) return;
  setDraft(state.selectedId, "message", checked.plain);
  box.focus();
}

box.addEventListener("input", check);
box.addEventListener("draft", check);
box.addEventListener("scroll", () => underlines.scrollTo(0, box.scrollTop));
byId("spell-out").addEventListener("click", spellOutAbbreviations);
