// Checking a message as it is typed: abbreviations underlined, and its length as SMS.

/** @import {Draft} from "../lib/api-types.js" */
import { apiPost } from "../lib/api.js";
import { byId } from "../lib/dom.js";
import { marked } from "../lib/marked.js";
import { setDraft } from "./drafts.js";
import { state } from "./state.js";

const PAUSE_MS = 120;

const box = byId("message", HTMLTextAreaElement);
// It lies behind the box with the same words, invisible but for their underlines.
const underlines = byId("underlines");
let checkedText = "";
/** @type {ReturnType<typeof setTimeout> | undefined} */
let pause;

/**
 * @param {string} text
 * @returns {Promise<?Draft>} null if the box has moved on meanwhile
 */
async function ask(text) {
  const id = state.selectedId;
  const checked = await apiPost("/drafts", { text }).catch(() => null);
  return text === box.value && id === state.selectedId ? checked : null;
}

/** @param {?Draft} checked */
function draw(checked) {
  const found = checked?.abbreviations ?? [];
  const marks = found.map(({ span, meaning }) => ({ span, kind: "slang", title: meaning }));
  underlines.replaceChildren(...marked(found.length ? `${box.value}\n` : "", marks));
  underlines.scrollTop = box.scrollTop;
  byId("mend").hidden = !found.length;
  byId("mend").title = checked?.plain ?? "";
  byId("length").textContent =
    checked && `${checked.segments} SMS · ${checked.room} left${checked.encoding === "GSM-7" ? "" : " · UCS-2"}`;
}

function check() {
  const text = box.value;
  if (text === checkedText) return;
  if (!text.trim() || !text.startsWith(checkedText)) draw(null);
  checkedText = text;
  clearTimeout(pause);
  if (text.trim()) pause = setTimeout(async () => draw(await ask(text)), PAUSE_MS);
}

export async function mendWording() {
  const checked = box.value.trim() && (await ask(box.value));
  if (!checked || !state.selectedId) return;
  setDraft(state.selectedId, "message", checked.plain);
  box.focus();
}

box.addEventListener("input", check);
box.addEventListener("draft", check);
box.addEventListener("scroll", () => underlines.scrollTo(0, box.scrollTop));
byId("mend").addEventListener("click", mendWording);
