// Chooses what fills the screen beside the lists: a session, a group, or the map of open sessions.

import { byId } from "../lib/dom.js";
import { canDispatch } from "./logic/sessions.js";
import { currentLists, onChange, selectedSession, state, user } from "./state.js";

function hint() {
  if (!canDispatch(user)) return "Select a session on the left to read it.";
  const { ringing, mine } = currentLists();
  if (ringing.length > 1) return `${ringing.length} texts are ringing. Press F2 to answer the first.`;
  if (ringing.length) return "A text is ringing. Press F2 to answer.";
  return mine.length ? "Press Alt+↓ to go to your sessions." : "No texts are waiting. New ones ring on the left.";
}

onChange(() => {
  const view = selectedSession() ? "session" : state.openGroup ? "group" : "idle";
  byId("workspace").dataset.view = view;
  if (view !== "idle") return;
  byId("hint").textContent = hint();
  byId("hint").className = canDispatch(user) && currentLists().ringing.length ? "bad solid" : "";
});
