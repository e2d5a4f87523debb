// Modal dialogs.

/** @import {Child} from "./dom.js" */
import { button, h } from "./dom.js";

const LONGEST_ONE_LINE = 60;

/**
 * @template {string} [Name=string]
 * @typedef {object} Field
 * @property {Name} name
 * @property {string} label
 * @property {string} [value]
 * @property {boolean} [optional]
 * @property {boolean} [secret]
 * @property {[string, string][]} [choices] value and label
 */

/**
 * Opens a modal dialog, and removes it from the page when it closes.
 * @param {string} title
 * @param {...Child} content
 */
export function openDialog(title, ...content) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() }, h("h2", {}, title), ...content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * @param {string} title
 * @param {...Child} content
 */
export function showInfoDialog(title, ...content) {
  const close = button("Close", () => dialog.close());
  const dialog = openDialog(title, ...content, h("div", { class: "buttons" }, close));
  return dialog;
}

/**
 * @template {string} Name
 * @param {{title: string, text?: Child, problem?: string, fields: Field<Name>[], confirm: string, startAt?: Name}} question
 * @returns {Promise<?Record<Name, string>>} null if canceled
 */
export function showFormDialog({ title, text, problem, fields, confirm, startAt }) {
  return new Promise((resolve) => {
    const form = h(
      "form",
      { method: "dialog" },
      text && h("p", {}, text),
      ...fields.map((field) => h("label", {}, field.label, control(field))),
      problem && h("p", { class: "problem", role: "alert" }, problem),
      h(
        "div",
        { class: "buttons" },
        h("button", { class: "primary" }, confirm),
        button("Cancel", () => dialog.close()),
      ),
    );
    form.addEventListener("submit", () => resolve(/** @type {any} */ (Object.fromEntries(new FormData(form)))));
    const dialog = openDialog(title, form);
    dialog.classList.add("question");
    // Start where there is something to type, so that Enter accepts what is already filled in.
    [...form.querySelectorAll("input")]
      .find((input) => input.name === startAt || (form.querySelector("input[value]") && input.required && !input.value))
      ?.focus();
    dialog.addEventListener("close", () => resolve(null));
  });
}

/**
 * Asks again, with the reason, for as long as `submit` fails.
 * @template {string} Name
 * @template Result
 * @param {{title: string, text?: Child, fields: Field<Name>[], confirm: string}} question
 * @param {(values: Record<Name, string>) => Promise<Result>} submit
 * @returns {Promise<?Result>} null if canceled
 */
export async function submitFormDialog(question, submit) {
  let values = await showFormDialog(question);
  while (values) {
    try {
      return await submit(values);
    } catch (error) {
      const typed = values;
      const fields = question.fields.map((field) => ({ ...field, value: typed[field.name] }));
      const problem = /** @type {Error} */ (error).message.replace(/^./, (letter) => letter.toUpperCase());
      values = await showFormDialog({ ...question, fields, problem });
    }
  }
  return null;
}

/**
 * Shows something that the gateway cannot show again, and waits until the dialog is closed.
 * @param {string} title
 * @param {string} advice
 * @param {string} secret
 */
export function showSecretDialog(title, advice, secret) {
  const dialog = showInfoDialog(title, h("p", {}, `${advice} This is not shown again.`), h("pre", {}, secret));
  return new Promise((resolve) => dialog.addEventListener("close", resolve));
}

/** @param {Field} field */
function control({ name, value, optional, secret, choices }) {
  const common = { name, required: !optional };
  if (secret) return h("input", { ...common, type: "password", autocomplete: "new-password" });
  // Words that are already filled in may have to be read aloud, so all of them must show.
  if (!choices && value && value.length > LONGEST_ONE_LINE) return h("textarea", { ...common, rows: 4 }, value);
  if (!choices) return h("input", { ...common, value, autocomplete: "off", pattern: optional ? null : ".*\\S.*" });
  return h(
    "select",
    common,
    ...choices.map(([each, label]) => h("option", { value: each, selected: each === value }, label)),
  );
}

/**
 * Asks before something that can do harm. Only Alt+Y or a click agrees, so neither F4 nor typing does.
 * @param {{title: string, warning: string, details?: string[], sends?: ?string, confirm: string}} question
 * @returns {Promise<boolean>}
 */
export function confirmDeliberately({ title, warning, details = [], sends, confirm }) {
  return new Promise((resolve) => {
    const agree = () => {
      resolve(true);
      dialog.close();
    };
    const dialog = openDialog(
      title,
      warning && h("p", { class: "problem" }, warning),
      details.length > 0 && h("ul", { class: "details", tabindex: 0 }, ...details.map((line) => h("li", {}, line))),
      sends && h("blockquote", { dir: "auto" }, sends),
      h(
        "div",
        { class: "buttons" },
        button("Go back", () => dialog.close(), { "data-key": "Esc", autofocus: true }),
        button(confirm, agree, { class: "danger", "data-key": "Alt+Y", "data-name": "agree" }),
      ),
    );
    dialog.classList.add("question");
    dialog.addEventListener("keydown", (event) => {
      if (event.altKey && event.code === "KeyY" && !event.repeat) agree();
    });
    dialog.addEventListener("close", () => resolve(false));
  });
}
