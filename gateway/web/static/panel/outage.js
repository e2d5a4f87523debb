// A read-only list of the texts that this node has saved to disk while the database is down.

/** @import {SpooledText} from "../lib/api-types.js" */
import { byId, h, syncList } from "../lib/dom.js";
import { formatPhone, formatTime } from "../lib/format.js";
import { spooledTextKey } from "./logic/alerts.js";
import { onChange, state } from "./state.js";

const title = h("p", { id: "outage-title", class: "banner bad", role: "alert" });
const list = h("ol", { id: "spooled", "aria-label": "Texts received during the outage", tabindex: 0 });
const more = h("p", { id: "outage-more", class: "muted" });
byId("outage").append(title, list, more);

/** @param {SpooledText} spooled */
const drawText = ({ at, caller, text, attachments }) =>
  h(
    "li",
    {},
    h("span", { class: "muted" }, formatTime(at)),
    h("b", {}, formatPhone(caller)),
    h("bdi", {}, text || (attachments ? "[attachment]" : "[empty text]")),
  );

onChange(() => {
  const { outage } = state;
  byId("outage").hidden = !outage;
  if (!outage) return;
  title.textContent = outage.database_down
    ? "THE DATABASE IS DOWN. New texts appear here, newest first. You cannot send texts, so use the phone and radio. Do not call anyone who may be hiding."
    : "These texts are saved on the gateway but are not in a session yet.";
  more.textContent = [
    outage.omitted ? `${outage.omitted} earlier texts are saved but not shown.` : "",
    state.hasSnapshot
      ? ""
      : "Other callers may be waiting. This page cannot show sessions that started before the outage.",
  ]
    .join(" ")
    .trim();
  syncList(list, outage.texts.toReversed(), spooledTextKey, drawText);
});
