// The dispatcher's panel. Each part draws itself from `state` whenever that changes.

import { changed, goLive, user } from "./state.js";
import "./drafts.js";
import "./desk.js";
import "./queue.js";
import "./heading.js";
import "./composer.js";
import "./conversation.js";
import "./prompts.js";
import "./location.js";
import "./map.js";
import "./checklist.js";
import "./incidents.js";
import "./reference.js";
import "./ringer.js";
import "./keys.js";
import "./settings.js";

changed();
if (user.role === "admin") {
  location.replace("/users");
} else {
  goLive();
}
