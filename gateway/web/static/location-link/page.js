// Shares the phone's position while the page is open. It never makes a sound or vibrates.

const SEND_EVERY_MS = 4000;
const STILL_HERE_MS = 30_000;
const GIVE_UP_MS = 10_000;
const NO_FIX_MS = 20_000; // a shorter gap is usual, and not worth the dispatcher's attention

const token = location.hash.match(/\w+/)?.[0] ?? "none";
const statusLine = /** @type {HTMLElement} */ (document.getElementById("status"));

/** @type {Record<string, string>} */
let words = { offline: "No connection. Trying again.", ended: "This link has ended. Text us if you need help." };
/** @type {?{lat: number, lon: number, radius_m: number}} */
let position = null;
let state = "asking";
let sentAt = Number.NEGATIVE_INFINITY;
let lostAt = Date.now();
/** @type {?string} */
let sentFailure = null;
let hasNews = true;
let isSending = false;

/** @param {string} name */
function show(name) {
  statusLine.textContent = words[name] ?? "…";
}

/** @param {GeolocationPosition} fix */
function onFix({ coords }) {
  position = { lat: coords.latitude, lon: coords.longitude, radius_m: Math.round(coords.accuracy) };
  hasNews = true;
  send();
}

/** @param {GeolocationPositionError} error */
function onNoFix(error) {
  if (position) lostAt = Date.now();
  // A position that is no longer current must not be sent again as if it were.
  position = null;
  state = error.code === error.PERMISSION_DENIED ? "denied" : "searching";
  show(state);
  send();
}

function currentFailure() {
  if (position) return null;
  if (state === "denied") return "denied";
  return Date.now() - lostAt >= NO_FIX_MS ? "no_fix" : null;
}

async function send() {
  const [waited, failure] = [Date.now() - sentAt, currentFailure()];
  if (isSending || waited < (hasNews || failure !== sentFailure ? SEND_EVERY_MS : STILL_HERE_MS)) return;
  [isSending, hasNews] = [true, false];
  const sent = position;
  try {
    const response = await fetch(location.pathname, {
      method: "POST",
      body: JSON.stringify({ token, position: sent, failure }),
      signal: AbortSignal.timeout?.(GIVE_UP_MS),
    });
    if (response.status === 404) return stop();
    if (!response.ok) throw new Error(response.statusText);
    const answer = await response.json();
    [words, document.documentElement.lang] = [answer.words, answer.language];
    if (sent && position) state = answer.is_usable ? "sharing" : "searching";
    sentFailure = failure;
    // The first position must not wait behind the request for the page's words.
    sentAt = Date.now() - (sent ? 0 : SEND_EVERY_MS);
    show(state);
  } catch {
    hasNews = true;
    show("offline");
  } finally {
    isSending = false;
  }
  if (!sent && position && navigator.onLine) send();
}

function stop() {
  clearInterval(timer);
  navigator.geolocation?.clearWatch(watch);
  show("ended");
}

const timer = setInterval(send, SEND_EVERY_MS / 2);
const watch = navigator.geolocation?.watchPosition(onFix, onNoFix, { enableHighAccuracy: true });
addEventListener("hashchange", () => location.reload());
send();

export {};
