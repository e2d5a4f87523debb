// The agency's own reference cards, such as its phonetic alphabet.

import { showInfoDialog } from "../lib/dialog.js";
import { byId, h } from "../lib/dom.js";
import { profile } from "./state.js";

const cards = Object.entries(profile.reference);
const opener = byId("reference");

opener.hidden = cards.length === 0;
opener.addEventListener("click", () =>
  showInfoDialog(
    "Reference",
    h("dl", {}, ...cards.flatMap(([title, text]) => [h("dt", {}, title), h("dd", {}, text)])),
  ),
);
