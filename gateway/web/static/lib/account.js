// Dialogs in which users change their own password and set up a second factor.

/** @import {Me as User} from "./api-types.js" */
/** @import {Field} from "./dialog.js" */
import { apiGet, apiPost } from "./api.js";
import { showInfoDialog, showSecretDialog, submitFormDialog } from "./dialog.js";
import { button, h } from "./dom.js";

/**
 * Asks for what the gateway demands before it will show anything. Returns false if the user gives up.
 * @param {User} user
 * @param {string} [password] as they just typed it
 */
export async function finishSetup(user, password) {
  const current = user.setup.includes("password") ? await changePassword(password) : password;
  if (current === null) return false;
  return !user.setup.includes("second_factor") || setUpSecondFactor(current);
}

export const accountButtons = () => [
  button("Change password", async () => (await changePassword()) && showInfoDialog("Your password is changed")),
  button("Set up a second factor", () => setUpSecondFactor()),
];

/**
 * @param {string} [known]
 * @returns {Field<"password">[]}
 */
const passwordUnless = (known) => (known ? [] : [{ name: "password", label: "Current password", secret: true }]);

/**
 * @param {string} [known] the current password
 * @returns {Promise<?string>} the new one, or null if canceled
 */
function changePassword(known) {
  /** @type {Field<"password" | "chosen" | "again">[]} */
  const fields = [
    ...passwordUnless(known),
    { name: "chosen", label: "New password", secret: true },
    { name: "again", label: "New password again", secret: true },
  ];
  const text = "A few unrelated words make a password that is strong and easy to type.";
  return submitFormDialog({ title: "Choose a new password", text, fields, confirm: "Change" }, async (values) => {
    if (values.chosen !== values.again) throw new Error("The two new passwords differ.");
    await apiPost("/account/password", { password: known ?? values.password, new_password: values.chosen });
    return values.chosen;
  });
}

/** @param {string} [known] the current password */
async function setUpSecondFactor(known) {
  const { secret, qr_code } = await apiGet("/account/second_factor");
  const text = h(
    "span",
    { class: "rows" },
    "Scan this with an authenticator app on your phone, or type the key into the app.",
    h("img", { src: qr_code, alt: "QR code for an authenticator app" }),
    h("code", {}, secret.replace(/.{4}(?!$)/g, "$& ")),
  );
  /** @type {Field<"password" | "code">[]} */
  const fields = [...passwordUnless(known), { name: "code", label: "Code from the app" }];
  const enrolled = await submitFormDialog(
    { title: "Set up a second factor", text, fields, confirm: "Set up" },
    (values) => apiPost("/account/second_factor", { password: known ?? values.password, secret, code: values.code }),
  );
  if (!enrolled) return false;
  const advice = "If you lose your phone, each of these signs you in once. Keep them somewhere safe.";
  await showSecretDialog("Recovery codes", advice, enrolled.recovery_codes.join("\n"));
  return true;
}
