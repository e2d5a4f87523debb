// Accounts. None is ever deleted, since transcripts name them.

import { api } from "../lib/api.js";
import { ask } from "../lib/dialog.js";
import { button, chip, h } from "../lib/dom.js";
import { careful, drawPage, profile, table, user } from "./page.js";

/** @typedef {{name: string, role: string, agency: string, disabled: boolean}} Account */

const ROLES = ["dispatcher", "supervisor", "detective", "admin"];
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
  if (given) draw(await api("/users", given));
}

/** @param {Account} account */
function row({ name, role, agency, disabled }) {
  const change = async (/** @type {?object} */ changes) =>
    changes && draw(await api(`/users/${encodeURIComponent(name)}`, changes));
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

/** @param {{users: Account[], agencies: string[]}} accounts */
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

export const usersPage = async () => draw(await api("/users"));
