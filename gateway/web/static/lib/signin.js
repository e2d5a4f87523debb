// The sign-in form, which every page shows until the user is signed in.

/** @import {CentreView as Profile, Me as User} from "./api-types.js" */
import { ApiError, apiGet, apiPost } from "./api.js";
import "./display-settings.js";
import { h } from "./dom.js";
import { setTimeZone } from "./format.js";

// Scripts cannot read the sign-in cookie. This flag lets a signed-out browser skip a request that would fail.
const SIGNED_IN_KEY = "text911.signed-in";
const RETRY_MS = 1000;

/** @returns {Promise<{user: User, profile: Profile}>} */
export async function requireSignIn() {
  const user = (await currentUser()) ?? (await askForPassword());
  localStorage.setItem(SIGNED_IN_KEY, "yes");
  const profile = await apiGet("/profile");
  setTimeZone(profile.time_zone);
  document.body.classList.add("signed-in");
  return { user, profile };
}

export async function signOut() {
  await apiPost("/logout", {});
  sessionStorage.clear();
  showSignIn();
}

export function showSignIn() {
  localStorage.removeItem(SIGNED_IN_KEY);
  location.reload();
}

/** @returns {Promise<?User>} */
async function currentUser() {
  const problem = h("p", { class: "problem", role: "alert" });
  const page = h("main", { class: "sign-in" }, problem);
  let user = null;
  while (!user && localStorage.getItem(SIGNED_IN_KEY)) {
    try {
      user = await apiGet("/me");
    } catch (error) {
      if (!(error instanceof ApiError && error.outcomeUnknown)) break;
      problem.textContent = `Texts cannot be shown yet. ${error.message} Retrying…`;
      document.body.prepend(page);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  page.remove();
  return user;
}

/** @returns {Promise<User>} */
function askForPassword() {
  const name = h("input", { autocomplete: "username", autocapitalize: "none", required: true });
  const password = h("input", { type: "password", autocomplete: "current-password", required: true });
  const problem = h("p", { class: "problem", role: "alert" });
  const form = h(
    "form",
    {},
    h("h1", {}, "text911"),
    h("label", {}, "Name", name),
    h("label", {}, "Password", password),
    problem,
    h("button", { class: "primary" }, "Sign in"),
  );
  const page = h("main", { class: "sign-in" }, form);
  document.body.prepend(page);
  name.focus();
  return new Promise((resolve) => {
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      try {
        const { user } = await apiPost("/login", { username: name.value, password: password.value });
        page.remove();
        resolve(user);
      } catch (error) {
        problem.textContent = /** @type {Error} */ (error).message;
        password.select();
      }
    });
  });
}
