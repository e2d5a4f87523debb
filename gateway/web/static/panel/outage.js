// A read-only list of the texts that this node has saved to disk while the database is down.

/** @import {SpooledText} from "../lib/api-types.js" */
import { byId, h, syncList } from "../lib/dom.js";
import { formatPhone, formatTime } from "../lib/format.js";
import { spooledTextKey } from "./logic/alerts.js";
import { onChange, state } from "./state.js";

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
  byId("outage-title").textContent = outage.database_down
    ? "THE DATABASE IS DOWN. New texts show here, newest first. Nothing can be sent: use the phone and radio, and do not ring a caller who may be hiding."
    : "These texts are kept on the gateway's disk, and are not in a session yet.";
  byId("outage-more").textContent = [
    outage.omitted ? `${outage.omitted} earlier texts are kept, but not shown.` : "",
    state.hasSnapshot ? "" : "Other callers may be waiting: this page cannot show the sessions from before.",
  ]
    .join(" ")
    .trim();
  syncList(byId("spooled"), outage.texts.toReversed(), spooledTextKey, drawText);
});
