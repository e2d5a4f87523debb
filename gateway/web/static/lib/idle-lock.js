// Tells the gateway when someone is at the screen, and hides the page once the gateway has locked the sign-in.

import { ApiError, apiGet, apiPost } from "./api.js";

const CHECK_MS = 20_000;

/** @param {() => void} onLocked */
export function watchIdleLock(onLocked) {
  let wasUsed = true;
  for (const type of ["keydown", "pointerdown", "wheel"]) {
    addEventListener(type, () => (wasUsed = true), { capture: true, passive: true });
  }
  setInterval(async () => {
    const check = wasUsed ? apiPost("/active", {}) : apiGet("/me");
    wasUsed = false;
    await check.catch((error) => error instanceof ApiError && error.status === 401 && onLocked());
  }, CHECK_MS);
}
