// How long each session has been open. A waiting session's timer changes color at NENA's two answer targets.

import { classes, h } from "../lib/dom.js";
import { formatDuration } from "../lib/format.js";
import { now, profile } from "./state.js";

const LATE_MS = 5000; // the gap between NENA's targets of 15 and 20 seconds

/**
 * @param {string} since
 * @param {boolean} waiting
 */
export const drawTimer = (since, waiting) => tick(h("span", { "data-since": since, "data-waiting": waiting }));

/** @param {HTMLElement} timer */
function tick(timer) {
  const waited = now() - Date.parse(timer.dataset.since ?? "");
  const over = "waiting" in timer.dataset ? waited - profile.timers.answer_target_seconds * 1000 : -1;
  if (timer.textContent !== formatDuration(waited)) timer.textContent = formatDuration(waited);
  timer.className = classes("timer", over >= LATE_MS ? "late" : over >= 0 && "due");
  return timer;
}

setInterval(() => /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".timer")).forEach(tick), 500);
