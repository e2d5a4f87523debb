// The dispatcher's panel. Each module redraws its part of the page when `state` changes.

import { redraw, startLiveUpdates, user } from "./state.js";
import "./drafts.js";
import "./top-bar.js";
import "./group-view.js";
import "./workspace.js";
import "./queue.js";
import "./session-header.js";
import "./composer.js";
import "./conversation.js";
import "./prompts.js";
import "./hidden-steps.js";
import "./location.js";
import "./phone-position.js";
import "./checklist.js";
import "./incidents.js";
import "./map.js";
import "./sessions-map.js";
import "./reference.js";
import "./feedback.js";
import "./alerts.js";
import "./shortcuts.js";
import "./settings.js";

redraw();
if (user.role === "admin") {
  location.replace("/users");
} else if (user.role === "detective" && location.search !== "?watch") {
  location.replace("/search");
} else {
  startLiveUpdates();
}
