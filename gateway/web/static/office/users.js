// Accounts. None is ever deleted, since transcripts name them.

/** @import {Account, NewUser, UserChange, Users} from "../lib/api-types.js" */
/** @import {Field} from "../lib/dialog.js" */
import { apiGet, apiPost } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { button, chip, h } from "../lib/dom.js";
import { careful, drawPage, profile, table, user } from "./page.js";

/** @type {NewUser["role"][]} */
const ROLES = ["dispatcher", "supervisor", "detective", "admin"];
/** @type {Field<"password">} */
const PASSWORD = { name: "password", label: "Password (12 characters or more is wise)", secret: true };

/** @param {string} agency */
const agencyName = (agency) => profile.agencies[agency]?.name ?? agency;

/** @param {string[]} agencies */
async function add(agencies) {
  const given = await ask({
    title: "Add a user",
    fields: [
      { name: "name", label: "Name" },
      { name: "role", label: "Role", choices: ROLES.map((role) => [role, role]) },
      { name: "agency", label: "Agency", value: user.agency, choices: agencies.map((id) => [id, agencyName(id)]) },
      PASSWORD,
    ],
    confirm: "Add",
  });
  if (given) draw(await apiPost("/users", { ...given, role: /** @type {NewUser["role"]} */ (given.role) }));
}

/** @param {Account} account */
function row({ name, role, agency, disabled }) {
  const change = async (/** @type {?UserChange} */ changes) =>
    changes && draw(await apiPost("/users/{id}", changes, { id: name }));
  const reset = async () =>
    change(
      await ask({
        title: `New password for ${name}`,
        text: "They are signed out everywhere.",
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
      button("Reset password", careful(reset)),
      name !== user.name &&
        button(
          disabled ? "Enable" : "Disable",
          careful(() => change({ disabled: !disabled })),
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
        careful(() => add(agencies)),
        { class: "primary" },
      ),
    ),
    h("div", { class: "box" }, table(["Name", "Role", "Agency", "Standing", "Change"], users.map(row))),
  );
}

export const usersPage = async () => draw(await apiGet("/users"));
