// The Users page. Accounts are disabled instead of deleted, because transcripts refer to them.

/** @import {Account, NewUser, UserChange, Users} from "../lib/api-types.js" */
/** @import {Field} from "../lib/dialog.js" */
import { apiGet, apiPost } from "../lib/api.js";
import { showFormDialog } from "../lib/dialog.js";
import { button, chip, h } from "../lib/dom.js";
import { drawPage, profile, table, user, withErrorBanner } from "./page.js";

/** @type {NewUser["role"][]} */
const ROLES = ["dispatcher", "supervisor", "detective", "admin"];
/** @type {Field<"password">} */
const PASSWORD = { name: "password", label: "Password (at least 12 characters recommended)", secret: true };

/** @param {string} agency */
const agencyName = (agency) => profile.agencies[agency]?.name ?? agency;

/** @param {string[]} agencies */
async function add(agencies) {
  const values = await showFormDialog({
    title: "Add a user",
    fields: [
      { name: "name", label: "Name" },
      { name: "role", label: "Role", choices: ROLES.map((role) => [role, role]) },
      { name: "agency", label: "Agency", value: user.agency, choices: agencies.map((id) => [id, agencyName(id)]) },
      PASSWORD,
    ],
    confirm: "Add",
  });
  if (values) draw(await apiPost("/users", { ...values, role: /** @type {NewUser["role"]} */ (values.role) }));
}

/** @param {Account} account */
function row({ name, role, agency, disabled }) {
  const change = async (/** @type {?UserChange} */ changes) =>
    changes && draw(await apiPost("/users/{id}", changes, { id: name }));
  const reset = async () =>
    change(
      await showFormDialog({
        title: `New password for ${name}`,
        text: "This signs the user out on every device.",
        fields: [PASSWORD],
        confirm: "Reset",
      }),
    );
  return [
    h("b", {}, name),
    role,
    agencyName(agency),
    disabled ? chip("Disabled", "warn") : chip("Active", "good"),
    h(
      "div",
      { class: "buttons" },
      button("Reset password", withErrorBanner(reset)),
      name !== user.name &&
        button(
          disabled ? "Enable" : "Disable",
          withErrorBanner(() => change({ disabled: !disabled })),
        ),
    ),
  ];
}

/** @param {Users} accounts */
function draw({ users, agencies }) {
  drawPage(
    "Users",
    h(
      "p",
      {},
      button(
        "Add a user",
        withErrorBanner(() => add(agencies)),
        { class: "primary" },
      ),
    ),
    h("div", { class: "box" }, table(["Name", "Role", "Agency", "Status", "Actions"], users.map(row))),
  );
}

export const usersPage = async () => draw(await apiGet("/users"));
