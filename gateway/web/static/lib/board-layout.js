// Which incidents the board puts first, and how much of each one's text it shows.

/** @import {Board, BoardEntry} from "./api-types.js" */

const FIRST_LINES = 4;

/**
 * Live incidents keep the gateway's order. Of the rest, those that CAD lacks come first, and then the newest.
 * @param {Board} board
 */
export function splitBoard({ incidents, ended }) {
  const endedIds = new Set(ended);
  const isInCad = (/** @type {BoardEntry} */ { status }) => Number(status === "entered");
  return {
    live: incidents.filter(({ id }) => !endedIds.has(id)),
    ended: incidents
      .filter(({ id }) => endedIds.has(id))
      .sort((a, b) => isInCad(a) - isInCad(b) || Date.parse(b.opened_at) - Date.parse(a.opened_at)),
  };
}

/**
 * The warnings come before the location, so a live incident's text is never folded above that line.
 * @param {string} text
 * @param {boolean} isLive
 */
export function foldText(text, isLive) {
  const lines = text.split("\n");
  const wanted = Math.max(FIRST_LINES, lines.findIndex((line) => line.startsWith("Location: ")) + 1);
  // The button takes a line, so folding a single line would save nothing.
  const shown = isLive ? (lines.length > wanted + 1 ? wanted : lines.length) : 1;
  return { first: lines.slice(0, shown), rest: lines.slice(shown) };
}
