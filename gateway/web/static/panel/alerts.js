// Gets the dispatcher's attention with sounds, desktop notifications and the tab's title.

import { notify } from "./desktop-notifications.js";
import { currentAlerts, newAlertFilter, tabSummary } from "./logic/alerts.js";
import { playAlarm, playChime, playRing } from "./sound.js";
import { now, onChange, profile, state, user } from "./state.js";

const RING_EVERY_MS = 2500;

const onlyNew = newAlertFilter();
let lastRingAt = 0;

function updateAlerts() {
  const alerts = currentAlerts(state, user, profile, now());
  const fresh = onlyNew(alerts, Date.now());
  if (fresh.some(({ sound }) => sound === "alarm")) playAlarm();
  else if (fresh.some(({ sound }) => sound === "chime")) playChime();
  if (fresh.length) notify(fresh[0].title, fresh[0].sessionId);

  const lost = state.connection === "lost";
  if ((lost || alerts.some(({ sound }) => sound === "ring")) && Date.now() - lastRingAt >= RING_EVERY_MS) {
    lastRingAt = Date.now();
    (lost ? playAlarm : playRing)();
  }

  const summary = tabSummary(state, alerts);
  const flash = Math.floor(Date.now() / 1000) % 2 ? "●" : "○";
  document.title = summary ? `${flash} ${summary} · text911` : "text911";
}

onChange(updateAlerts);
setInterval(updateAlerts, 500);
