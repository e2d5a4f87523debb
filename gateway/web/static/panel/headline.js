// Draws a headline, so that a call reads the same on its card, above its conversation and on the floor.

/** @import {Headline} from "./logic/headline.js" */
import { chip, classes, h } from "../lib/dom.js";
import { oneLine } from "../lib/one-line.js";

/** @param {Headline} headline */
export const drawNature = ({ silence, weapon, nature }) => [
  silence && chip(silence, "silent solid"),
  weapon && chip(weapon, "bad solid"),
  nature && h("bdi", { class: "nature", title: nature }, oneLine(nature)),
];

/** @param {Headline} headline */
export function drawPlace({ place }) {
  if (!place) return h("span", { class: "where muted" }, h("bdi", {}, "Place not known"));
  const status = place.disputed ? "disputed" : place.verified ? "verified" : "not verified";
  return h(
    "span",
    { class: classes("where", status.replace(" ", "-")), title: `${place.text} (${status})` },
    h("bdi", {}, oneLine(place.text)),
  );
}

/** @param {Headline} headline */
export const drawCad = ({ cad }) => chip(cad.text, classes("cad", cad.tone));
