// A map of all the open sessions, or of the open group's. The panel and the floor both have one.

/** @import {SessionView} from "../lib/api-types.js" */
import { createBasemap, L } from "../lib/basemap.js";
import { byId, classes, h } from "../lib/dom.js";
import { formatPhone } from "../lib/format.js";
import { bestPoint } from "./logic/places.js";
import { isOpenAtMyAgency, isRinging } from "./logic/sessions.js";
import { agencyBounds, isBlank, onOverview } from "./map-overview.js";
import { headline, onChange, selectSession, state, user } from "./state.js";

const CLOSEST_ZOOM = 16;
const PIN_PX = 26;
const MOST_LABELS = 5;
const REDRAW_MS = 300; // hundreds of pins take too long to draw on every key press

const box = byId("sessions-map");
const { map, load } = createBasemap(box);
const markers = L.featureGroup().addTo(map);
let shown = "";
let fitted = "";
let isDue = false;

/** @param {SessionView} session */
function pinOf(session) {
  const { weapon, nature, place } = headline(session);
  return {
    id: session.id,
    point: bestPoint(session.location),
    rings: isRinging(session, user),
    label: [weapon, nature, place?.text ?? "the phone's position", formatPhone(session.caller)]
      .filter(Boolean)
      .join(" · "),
  };
}

/** @typedef {ReturnType<typeof pinOf>} Pin */

/**
 * Pins that would cover each other become one, which shows how many there are.
 * @param {Pin[]} pins
 */
function cluster(pins) {
  /** @type {{pixel: any, pins: Pin[]}[]} */
  const clusters = [];
  for (const pin of pins) {
    const pixel = map.project(pin.point);
    const near = clusters.find((each) => each.pixel.distanceTo(pixel) < PIN_PX);
    if (!near?.pins.push(pin)) clusters.push({ pixel, pins: [pin] });
  }
  return clusters.map((each) => each.pins);
}

/** @param {Pin[]} pins */
function addMarker(pins) {
  const [{ id, point }] = pins;
  const className = classes("pin", pins.some((pin) => pin.rings) && "rings");
  const icon = L.divIcon({
    className,
    html: h("span", {}, pins[1] && String(pins.length)),
    iconSize: [PIN_PX, PIN_PX],
  });
  const canZoom = pins.some((pin) => String(pin.point) !== String(point)) && map.getZoom() < map.getMaxZoom();
  L.marker(point, { icon, keyboard: false })
    .bindTooltip(h("div", {}, ...pins.slice(0, MOST_LABELS).map((pin) => h("p", {}, pin.label))))
    .on("click", () => (canZoom ? map.setView(point, map.getZoom() + 2) : selectSession(id)))
    .addTo(markers);
}

function draw() {
  isDue = false;
  if (!box.offsetParent) return;
  const pins = [...state.sessions.values()]
    .filter((session) => isOpenAtMyAgency(session, user) || isRinging(session, user))
    .filter((session) => state.openGroup?.includes(session.id) ?? true)
    .map(pinOf)
    .filter((pin) => pin.point);
  // Only a change in the area to show moves the map, so it stays where the user has dragged it.
  const bounds = pins.length ? L.latLngBounds(pins.map((pin) => pin.point)) : agencyBounds();
  if (fitted !== bounds.toBBoxString() + box.offsetWidth) {
    fitted = bounds.toBBoxString() + box.offsetWidth;
    map.invalidateSize().fitBounds(bounds, { maxZoom: CLOSEST_ZOOM, animate: false, padding: [28, 28] });
  }
  const showing = JSON.stringify([pins, map.getZoom()]);
  if (showing === shown) return;
  shown = showing;
  markers.clearLayers();
  cluster(pins).forEach(addMarker);
}

map.on("zoomend", draw);
onOverview((overview) => {
  box.hidden = isBlank(overview);
  shown = "";
  draw();
  load(overview);
});
onChange(() => {
  if (!isDue) setTimeout(draw, REDRAW_MS);
  isDue = true;
});
