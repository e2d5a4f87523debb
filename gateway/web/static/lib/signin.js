// Keeps every page hidden until the user is signed in.

/** @import {CentreView as Profile, Me as User} from "./api-types.js" */
import { finishSetup } from "./account.js";
import { ApiError, apiGet, apiPost } from "./api.js";
import "./display-settings.js";
import { h } from "./dom.js";
import { setTimeZone } from "./format.js";
import { watchIdleLock } from "./idle-lock.js";
import { askToSignIn } from "./signin-form.js";

// Scripts cannot read the sign-in cookie. This flag lets a signed-out browser skip a request that would fail.
const SIGNED_IN_KEY = "text911.signed-in";
const RETRY_MS = 1000;

/** @returns {Promise<{user: User, profile: Profile}>} */
export async function requireSignIn() {
  const remember = () => localStorage.setItem(SIGNED_IN_KEY, "yes");
  const known = await currentUser();
  const options = await apiGet("/login");
  const { user, password } = known ? { user: known, password: undefined } : await askToSignIn(options, remember);
  remember();
  if (!(await finishSetup(user, password))) {
    await signOut();
    await new Promise(() => {}); // the page is reloading
  }
  if (options.idle_minutes) watchIdleLock(showSignIn);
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
