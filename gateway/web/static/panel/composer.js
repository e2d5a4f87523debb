// Writing to the caller: typed messages, presets, closing and ending.

/** @import {Preset, SessionView} from "../lib/api-types.js" */
import { combobox, matching } from "../lib/combobox.js";
import { openDialog } from "../lib/dialog.js";
import { byId, h } from "../lib/dom.js";
import { phone } from "../lib/format.js";
import { close, end } from "./actions.js";
import { run } from "./commands.js";
import { clearDraft } from "./drafts.js";
import { isMine } from "./sessions.js";
import { agencyName, onChange, onSelected, profile, selected, user } from "./state.js";

const form = byId("composer", HTMLFormElement);
const box = byId("message", HTMLTextAreaElement);

/** @param {SessionView} session */
async function send(session) {
  const text = box.value;
  if (text.trim() && (await run(session, { type: "send", text }))) clearDraft(session.id, "message", text);
}

/** @param {SessionView} session */
export function pickPreset(session) {
  /** @type {Record<string, ?string>} */
  const blanks = { agency: agencyName(session.agency), address: session.location.text, caller: phone(session.caller) };
  const filled = (/** @type {Preset} */ preset) =>
    preset.text.replace(/\{(\w+)\}/g, (_, name) => blanks[name] ?? `[${name}]`);
  const search = h("input", {
    "aria-label": "Search presets",
    placeholder: "Search; Enter sends",
    autocomplete: "off",
  });
  const list = h("ul", { id: "presets", class: "options", "aria-label": "Presets" });
  const dialog = openDialog(`Send a preset to ${phone(session.caller)}`, search, list);
  const refresh = combobox(search, list, {
    search: (words) => matching(profile.presets, words, (preset) => `${preset.label} ${filled(preset)}`),
    draw: (preset) => [h("b", {}, preset.label), h("span", { class: "muted" }, filled(preset))],
    pick(preset) {
      dialog.close();
      run(session, { type: "send", preset: preset.name });
    },
  });
  search.addEventListener("focus", refresh);
  refresh();
}

/** @param {?string} code */
function languageNote(code) {
  const language = code === "en" ? undefined : profile.languages[code ?? ""];
  if (!language) return "";
  const presets = `Presets go in ${language.name}${language.reviewed ? "" : " (model-translated) and English"}.`;
  const typed = profile.services.translator
    ? "What you type is followed by a machine translation."
    : "No translator is set up: what you type goes as typed.";
  return `${presets} ${typed}`;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  onSelected(send)();
});
box.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
    event.preventDefault();
    form.requestSubmit();
  }
});
byId("pick-preset").addEventListener("click", onSelected(pickPreset));
byId("close").addEventListener("click", onSelected(close));
byId("end").addEventListener("click", onSelected(end));

onChange(() => {
  const session = selected();
  if (!session) return;
  byId("composer-fields", HTMLFieldSetElement).disabled = !isMine(session, user);
  byId("addressee").textContent = `Text to ${phone(session.caller)}`;
  byId("silent-warning").hidden = !session.silent;
  byId("language-note").textContent = languageNote(session.language);
});
