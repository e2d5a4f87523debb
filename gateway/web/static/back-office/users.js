// The Users page. Accounts are disabled instead of deleted, because transcripts refer to them.

/** @import {Account, ApiToken, NewUser, UserChange, Users} from "../lib/api-types.js" */
/** @import {Field} from "../lib/dialog.js" */
import { apiGet, apiPost } from "../lib/api.js";
import { confirmDeliberately, showSecretDialog, submitFormDialog } from "../lib/dialog.js";
import { button, chip, h } from "../lib/dom.js";
import { formatDateTime } from "../lib/format.js";
import { drawPage, profile, section, table, user, withErrorBanner } from "./page.js";

/** @typedef {NewUser["role"]} Role */

/** @type {Role[]} */
const ROLES = ["dispatcher", "supervisor", "detective", "admin"];
/** @type {Field<"password">} */
const PASSWORD = { name: "password", label: "Password (at least 12 characters recommended)", secret: true };

/** @param {string} agency */
const agencyName = (agency) => profile.agencies[agency]?.name ?? agency;

/** @param {?string} moment */
const when = (moment) => (moment ? formatDateTime(moment) : "Never");

/**
 * A button that does something and then draws the page again.
 * @param {string} label
 * @param {() => Promise<unknown>} work
 * @param {Record<string, unknown>} [attributes]
 */
const action = (label, work, attributes) =>
  button(
    label,
    withErrorBanner(() => work().then(usersPage)),
    attributes,
  );

/**
 * @param {{role?: string, agency: string}} current
 * @param {string[]} agencies
 * @returns {Field<"role" | "agency">[]}
 */
const assignmentFields = ({ role, agency }, agencies) => [
  { name: "role", label: "Role", value: role, choices: ROLES.map((each) => [each, each]) },
  { name: "agency", label: "Agency", value: agency, choices: agencies.map((id) => [id, agencyName(id)]) },
];

/** @param {string[]} agencies */
function addUser(agencies) {
  /** @type {Field<"name" | "role" | "agency" | "password">[]} */
  const fields = [{ name: "name", label: "Name" }, ...assignmentFields({ agency: user.agency }, agencies), PASSWORD];
  return submitFormDialog({ title: "Add a user", fields, confirm: "Add" }, (values) =>
    apiPost("/users", { ...values, role: /** @type {Role} */ (values.role) }),
  );
}

/**
 * @param {Account} account
 * @param {string[]} agencies
 */
function userRow(account, agencies) {
  const { name, role, agency, disabled, locked } = account;
  const change = (/** @type {UserChange} */ changes) => apiPost("/users/{id}", changes, { id: name });
  const text = "This signs the user out on every device.";
  const reset = () =>
    submitFormDialog({ title: `New password for ${name}`, text, fields: [PASSWORD], confirm: "Reset" }, change);
  const move = () =>
    submitFormDialog(
      { title: `Role and agency of ${name}`, text, fields: assignmentFields(account, agencies), confirm: "Change" },
      (values) => change({ ...values, role: /** @type {Role} */ (values.role) }),
    );
  const resetSecondFactor = async () =>
    (await confirmDeliberately({
      title: `Remove the second factor of ${name}?`,
      warning: "Their password alone will then set up a new one. Be sure of who is asking.",
      confirm: "Remove",
    })) && change({ reset_second_factor: true });
  const methods = [account.has_password && "password", account.has_second_factor && "code", account.uses_sso && "SSO"];
  return [
    h("b", {}, name),
    role,
    agencyName(agency),
    disabled || locked ? chip(disabled ? "Disabled" : "Locked", "warn") : chip("Active", "good"),
    methods.filter(Boolean).join(", "),
    when(account.signed_in_at),
    h(
      "div",
      { class: "buttons" },
      locked && action("Unlock", () => change({ unlock: true })),
      action("Reset password", reset),
      account.has_second_factor && action("Reset second factor", resetSecondFactor),
      name !== user.name && action("Role and agency", move),
      name !== user.name && action(disabled ? "Enable" : "Disable", () => change({ disabled: !disabled })),
    ),
  ];
}

/** @param {Account[]} accounts */
async function addToken(accounts) {
  /** @type {Field<"user" | "label">[]} */
  const fields = [
    { name: "user", label: "Acts as", choices: accounts.map(({ name, role }) => [name, `${name} (${role})`]) },
    { name: "label", label: "What it is for" },
  ];
  const issued = await submitFormDialog({ title: "Add a token", fields, confirm: "Add" }, (values) =>
    apiPost("/tokens", values),
  );
  if (issued) await showSecretDialog("API token", "The program sends it as a bearer token.", issued.token);
}

/** @param {ApiToken} token */
function tokenRow({ id, user, label, created_at, used_at }) {
  const warning = "The program that uses it will stop working at once.";
  const revoke = async () =>
    (await confirmDeliberately({ title: `Revoke “${label}”?`, warning, confirm: "Revoke" })) &&
    apiPost("/tokens/{id}/revoke", {}, { id });
  return [h("b", {}, label), user, when(created_at), when(used_at), action("Revoke", revoke)];
}

/** @param {Users} accounts */
function draw({ users, agencies, tokens }) {
  const headings = ["Name", "Role", "Agency", "Status", "Signs in with", "Last sign-in", "Actions"];
  const rows = users.map((each) => userRow(each, agencies));
  const add = action("Add a user", () => addUser(agencies), { class: "primary" });
  const newToken = action("Add a token", () => addToken(users));
  drawPage(
    "Users",
    h("p", {}, add),
    h("div", { class: "box" }, table(headings, rows)),
    section(
      "API tokens",
      table(["For", "Acts as", "Created", "Last used", "Actions"], tokens.map(tokenRow)),
      h("p", {}, newToken),
    ),
  );
}

/** @returns {Promise<void>} */
export const usersPage = async () => draw(await apiGet("/users"));
