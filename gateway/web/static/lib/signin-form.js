// The sign-in form.

/** @import {Me as User, SignInOptions} from "./api-types.js" */
import { ApiError, apiPost, apiUrl } from "./api.js";
import { button, h } from "./dom.js";

/** @type {Record<string, string>} */
const SSO_ERRORS = {
  provider: "Single sign-on is not working. Sign in with your local password, and tell your administrator.",
  expired: "That sign-in took too long, or began at another address. Try again.",
  denied: "The identity provider did not sign you in.",
  no_role: "Your account has no role in text911. Ask your administrator.",
  no_agency: "Your account has no agency in text911. Ask your administrator.",
  no_second_factor: "Sign in at the identity provider with a second factor.",
};
const SSO_REFUSED = "Your account cannot sign in here. Your administrator can see why in the log.";

/**
 * @param {SignInOptions} options
 * @param {() => void} onLeaving called before the browser goes to the identity provider
 * @returns {Promise<{user: User, password: string}>}
 */
export function askToSignIn({ notice, sso }, onLeaving) {
  const name = h("input", { autocomplete: "username", autocapitalize: "none", required: true });
  const password = h("input", { type: "password", autocomplete: "current-password", required: true });
  const code = h("input", { autocomplete: "one-time-code", autocapitalize: "none" });
  const codeLabel = h("label", { hidden: true }, "Code from your app, or a recovery code", code);
  const agrees = h("input", { type: "checkbox", required: true });
  const problem = h("p", { class: "problem", role: "alert" }, takeSsoError());

  function goToProvider() {
    if (notice && !agrees.reportValidity()) return;
    onLeaving();
    const next = location.pathname + location.search;
    location.assign(apiUrl("/sso/start", { query: { next, accept_notice: String(agrees.checked) } }));
  }

  const form = h(
    "form",
    {},
    h("h1", {}, "text911"),
    notice && h("p", {}, notice),
    notice && h("label", { class: "agreement" }, agrees, "I understand and agree"),
    sso && button(sso, goToProvider, { class: "primary" }),
    h("label", {}, "Name", name),
    h("label", {}, "Password", password),
    codeLabel,
    problem,
    h("button", { class: !sso && "primary" }, "Sign in"),
  );
  const page = h("main", { class: "sign-in" }, form);
  document.body.prepend(page);
  /** @type {?HTMLElement} */ (form.querySelector("input, button"))?.focus();
  return new Promise((resolve) => {
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const given = { username: name.value, password: password.value, code: code.value };
      try {
        const { user } = await apiPost("/login", { ...given, accept_notice: agrees.checked });
        page.remove();
        resolve({ user, password: given.password });
      } catch (error) {
        const cause = error instanceof ApiError && error.code;
        problem.textContent = cause === "code_required" ? "" : /** @type {Error} */ (error).message;
        if (cause === "code_required") codeLabel.hidden = false;
        const box = cause === "code_required" || cause === "bad_code" ? code : password;
        box.focus();
        box.select();
      }
    });
  });
}

function takeSsoError() {
  const code = new URLSearchParams(location.search).get("sso_error");
  if (!code) return "";
  history.replaceState(null, "", location.pathname);
  return Object.hasOwn(SSO_ERRORS, code) ? SSO_ERRORS[code] : SSO_REFUSED;
}
