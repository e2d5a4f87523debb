// The dispatcher's panel. Each module redraws its part of the page when `state` changes.

import { redraw, startLiveUpdates, user } from "./state.js";
import "./drafts.js";
import "./top-bar.js";
import "./queue.js";
import "./session-header.js";
import "./composer.js";
import "./conversation.js";
import "./prompts.js";
import "./location.js";
import "./map.js";
import "./checklist.js";
import "./incidents.js";
import "./reference.js";
import "./alerts.js";
import "./shortcuts.js";
import "./settings.js";

redraw();
if (user.role === "admin") {
  location.replace("/users");
} else {
  startLiveUpdates();
}
