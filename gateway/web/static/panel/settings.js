// This workstation's settings: how it looks, and proof that it can ring and notify.

import { tell } from "../lib/dialog.js";
import { DISPLAY, display, displayed } from "../lib/display.js";
import { button, byId, h } from "../lib/dom.js";
import { askToNotify, notifyPermission } from "./notify.js";
import { alarm, chime, ring } from "./sound.js";

const NOTIFICATIONS = {
  granted: "Desktop notifications are on.",
  default: "Desktop notifications are off. The browser asks when you log on.",
  denied: "The browser is blocking desktop notifications. They need https and its permission for this site.",
};

/** @param {string} name */
function picker(name) {
  const { label, choices } = DISPLAY[name];
  const options = Object.entries(choices).map(([value, text]) =>
    h("option", { value, selected: value === displayed(name) }, text),
  );
  const select = h("select", { onchange: () => display(name, select.value) }, ...options);
  return h("label", {}, label, select);
}

byId("settings").addEventListener("click", () =>
  tell(
    "Settings",
    ...Object.keys(DISPLAY).map(picker),
    h("div", { class: "buttons" }, "Hear", button("Ring", ring), button("New text", chime), button("Alarm", alarm)),
    h(
      "p",
      { class: "line" },
      NOTIFICATIONS[notifyPermission()],
      notifyPermission() === "default" && button("Turn on", askToNotify),
    ),
  ),
);
