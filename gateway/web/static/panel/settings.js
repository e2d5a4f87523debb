// The Settings dialog: display options, sound tests and desktop notifications.

import { accountButtons } from "../lib/account.js";
import { showInfoDialog } from "../lib/dialog.js";
import { DISPLAY_SETTINGS, displaySetting, saveDisplaySetting } from "../lib/display-settings.js";
import { button, byId, h } from "../lib/dom.js";
import { notifyPermission, requestNotifyPermission } from "./desktop-notifications.js";
import { playAlarm, playChime, playRing } from "./sound.js";
import { user } from "./state.js";

const NOTIFICATIONS = {
  granted: "Desktop notifications are on.",
  default: "Desktop notifications are off. The browser will ask for permission when you log on.",
  denied:
    "The browser is blocking desktop notifications. This site must use HTTPS and be allowed to send notifications.",
};

/** @param {string} name */
function picker(name) {
  const { label, choices } = DISPLAY_SETTINGS[name];
  const options = Object.entries(choices).map(([value, text]) =>
    h("option", { value, selected: value === displaySetting(name) }, text),
  );
  const select = h("select", { onchange: () => saveDisplaySetting(name, select.value) }, ...options);
  return h("label", {}, label, select);
}

byId("settings").addEventListener("click", () =>
  showInfoDialog(
    "Settings",
    ...Object.keys(DISPLAY_SETTINGS).map(picker),
    h(
      "div",
      { class: "buttons" },
      "Test sounds:",
      button("Ring", playRing),
      button("New text", playChime),
      button("Alarm", playAlarm),
    ),
    h(
      "p",
      { class: "line" },
      NOTIFICATIONS[notifyPermission()],
      notifyPermission() === "default" && button("Turn on", requestNotifyPermission),
    ),
    user.method === "password" && h("div", { class: "buttons" }, "Your account:", ...accountButtons()),
  ),
);
