// The header above the conversation. Dangers come first, then the headline, and then who is texting.

/** @import {SessionView} from "../lib/api-types.js" */
import { button, byId, chip, classes, h, syncOne } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { oneLine } from "../lib/one-line.js";
import { transfer } from "./actions.js";
import { drawLinkBadges } from "./call-details.js";
import { openGroup } from "./group-commands.js";
import { drawCad, drawPlace } from "./headline.js";
import { earlierSessions, showEarlierSessions } from "./history.js";
import { withGloss } from "./logic/glossary.js";
import { groupWith, isUnplaced, newsOf } from "./logic/groups.js";
import { weaponWords } from "./logic/headline.js";
import { isMine } from "./logic/sessions.js";
import { markButton } from "./session-menu.js";
import { agencyName, headline, onChange, profile, selectedSession, state, user, withSelected } from "./state.js";

/** @param {string | undefined} words */
const quoted = (words) => (words ? `“${words}”` : "");

/** @param {SessionView} session */
const headerData = (session) => ({
  id: session.id,
  headline: headline(session),
  weaponWords: withGloss(quoted(weaponWords(session)), session, profile),
  caller: formatPhone(session.caller),
  state: session.state,
  holder: session.agency === user.agency ? session.dispatcher : `${session.dispatcher}, ${agencyName(session.agency)}`,
  relayedTo: session.transfer?.taken_by,
  link: session.link,
  callable: session.can_be_called,
  earlier: earlierSessions(session),
  groupSize: groupWith(state.queue, session.id)?.sessions.length,
  isGuess: isUnplaced(state.queue, session.id),
  news: newsOf(state.queue, session.id),
  no_text: session.no_text,
  no_call: session.no_call,
  mine: isMine(session, user),
});

/** @typedef {ReturnType<typeof headerData>} HeaderData */

/** @param {HeaderData} header */
const drawDangers = ({ headline, no_text, weaponWords }) => [
  headline.silence &&
    h(
      "p",
      { class: "danger-banner silent solid" },
      h("b", {}, headline.silence),
      h("span", {}, no_text ? "The caller asked for no reply." : "A text or a call may give the caller away."),
    ),
  headline.weapon &&
    h("p", { class: "danger-banner bad solid" }, h("b", {}, headline.weapon), h("bdi", {}, oneLine(weaponWords))),
];

/** @param {HeaderData} header */
const drawHeadline = ({ headline }) => [
  h(
    "h2",
    { class: "title" },
    h("bdi", { class: "nature" }, oneLine(headline.nature || (headline.weapon ?? ""))),
    drawPlace(headline),
  ),
  drawCad(headline),
];

/** @param {HeaderData} header */
const drawCaller = (header) => [
  h("b", { class: "caller" }, header.caller),
  chip(header.state, classes("state", header.state)),
  (header.relayedTo || (!header.mine && header.holder)) &&
    h("span", { class: "muted" }, `With ${header.relayedTo ?? header.holder}`),
  ...header.headline.flags.map((label) => chip(label, "bad")),
  header.no_call && !header.headline.silence && chip("DO NOT CALL", "silent solid"),
  !header.callable && chip("Cannot be called back", "warn"),
  ...drawLinkBadges(header.link, header.state),
];

/** @param {HeaderData} header */
const drawContext = ({ groupSize, isGuess, news, earlier }) => [
  groupSize !== undefined &&
    h(
      "p",
      {},
      button(`1 of ${groupSize} callers about this event`, openGroup, { class: "link", "data-key": "Alt+G" }),
      isGuess && h("span", { class: "caution" }, " A guess: no place given."),
    ),
  news && h("p", { class: "news" }, `Lifted out of a group. New: ${news}`),
  earlier &&
    h(
      "p",
      { title: earlier.outcomes },
      button(earlier.count, withSelected(showEarlierSessions), { class: "link" }),
      h("span", { class: "muted" }, ` ${earlier.outcomes}`),
    ),
];

onChange(() => {
  const session = selectedSession();
  if (!session) return;
  const header = headerData(session);
  syncOne(byId("dangers"), header, drawDangers);
  syncOne(byId("headline"), header, drawHeadline);
  syncOne(byId("who"), header, drawCaller);
  syncOne(byId("context"), header, drawContext);
  const tools = [session.id, session.silent, session.state, header.mine, session.transfer];
  syncOne(byId("tools"), tools, () => [
    markButton(session, "silent", "Silent"),
    header.mine && !session.transfer && button("Transfer", withSelected(transfer)),
  ]);
});
