// A Leaflet map that draws the agency's layers for the visible area, on top of map tiles if any are configured.

/** @import {Overview} from "./api-types.js" */
// @ts-expect-error The gateway serves this from the XStatic-Leaflet package.
import * as leaflet from "/leaflet/leaflet-src.esm.js";
import { apiGet } from "./api.js";
import { h } from "./dom.js";

/** @type {any} */
export const L = leaflet;

/** @typedef {{name: string, lines: [number, number][][]}} LineFeature */
/** @typedef {{name: string, lat: number, lon: number}} PointFeature */
// The OpenAPI description does not give the shape of map features.
/** @typedef {{boundaries: LineFeature[], streets: LineFeature[], landmarks: PointFeature[], addresses: PointFeature[]}} Features */
/** @typedef {{x: number, y: number}} Pixel */

const LABELS_FROM_ZOOM = 15;
const LETTER_PX = 6;
const LINE_PX = 12;
const LANDMARK_OFFSETS_PX = [-9, 9, -21, 21, -33, 33];

/** @param {HTMLElement} box */
export function createBasemap(box) {
  const map = L.map(box, { minZoom: 3, maxZoom: 19, doubleClickZoom: false, boxZoom: false }).setView([0, 0], 3);
  map.attributionControl.setPrefix(false);
  // A separate pane keeps the features below the pins and circles, whatever the drawing order.
  map.createPane("ground").style.zIndex = "300";
  const featureLayer = L.layerGroup().addTo(map);
  const tileLayers = L.layerGroup().addTo(map);
  const labelLayer = L.layerGroup().addTo(map);
  let latestRequest = 0;
  /** @type {Features | undefined} */
  let features;

  /** Call this after the pins change, so that the names move out from under them. */
  function relabel() {
    labelLayer.clearLayers();
    if (!features || map.getZoom() < LABELS_FROM_ZOOM) return;
    for (const layer of drawLabels(map, features, pinAreas(box))) labelLayer.addLayer(layer);
  }

  async function redraw() {
    const view = map.getBounds();
    const clamp = (/** @type {number} */ degrees) => String(Math.max(-180, Math.min(180, degrees)));
    const [west, south, east, north] = [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()].map(clamp);
    if (west === east || south === north) return;
    const thisRequest = ++latestRequest;
    const found = await apiGet("/map/features", { query: { west, south, east, north } }).catch(() => null);
    if (!found || thisRequest !== latestRequest) return;
    featureLayer.clearLayers();
    features = /** @type {Features} */ (found);
    for (const layer of drawFeatures(map, features)) featureLayer.addLayer(layer);
    relabel();
  }

  /** @param {Overview} overview */
  function load({ layers, tile_url, attribution }) {
    // Leaflet treats the attribution as HTML, so the file names in it must be escaped.
    const credit = h(
      "span",
      {},
      [...new Set([attribution, ...layers.map((each) => each.source)])].filter(Boolean).join(" · "),
    );
    tileLayers.clearLayers().addLayer(L.layerGroup([], { attribution: credit.outerHTML }));
    if (tile_url) tileLayers.addLayer(L.tileLayer(tile_url, { maxZoom: 19 }));
    redraw();
  }

  map.on("moveend", redraw);
  new ResizeObserver(() => map.invalidateSize()).observe(box);
  return { map, load, relabel };
}

/** @param {HTMLElement} box */
function pinAreas(box) {
  const { x, y } = box.getBoundingClientRect();
  return [...box.querySelectorAll(".pin, .pin-label")]
    .map((pin) => pin.getBoundingClientRect())
    .map(({ left, top, right, bottom }) => L.bounds([left - x, top - y], [right - x, bottom - y]));
}

/**
 * @param {any} map
 * @param {Features} found
 */
function* drawFeatures(map, { boundaries, streets, landmarks, addresses }) {
  const style = (/** @type {string} */ className) => ({ className, pane: "ground", interactive: false, radius: 2 });
  yield L.polyline(
    streets.flatMap((each) => each.lines),
    { ...style("street"), weight: Math.max(1, map.getZoom() - 13) },
  );
  yield L.polyline(
    boundaries.flatMap((each) => each.lines),
    style("boundary"),
  );
  for (const { lat, lon } of [...addresses, ...landmarks]) yield L.circleMarker([lat, lon], style("spot"));
}

/**
 * @param {any} map
 * @param {Features} found
 * @param {any[]} pins the areas to keep clear
 */
function* drawLabels(map, { streets, landmarks, addresses }, pins) {
  const label = labelPlacer(map, pins);
  const pixel = (/** @type {[number, number]} */ point) => map.latLngToContainerPoint(point);
  for (const { name, lat, lon } of landmarks) {
    const aside = (name.length * LETTER_PX) / 2 + LINE_PX;
    const spots = LANDMARK_OFFSETS_PX.flatMap((down) =>
      [0, aside, -aside].map((across) => pixel([lat, lon]).add([across, down])),
    );
    yield* label(name, "landmark", spots);
  }
  for (const { name, lines } of streets) {
    const [from, to] = longestSegment(lines.map((line) => line.map(pixel)));
    const along = [0.2, 0.8, 0.35, 0.65].map((part) => L.point(to).subtract(from).multiplyBy(part).add(from));
    yield* label(name, "", along, Math.atan((to.y - from.y) / (to.x - from.x || 0.01)));
  }
  for (const { name, lat, lon } of addresses) yield* label(name, "", [pixel([lat, lon]).subtract([0, 8])]);
}

/** @param {Pixel[][]} lines */
function longestSegment(lines) {
  const length = (/** @type {Pixel[]} */ [a, b]) => Math.hypot(a.x - b.x, a.y - b.y);
  const segments = lines.flatMap((line) => line.slice(1).map((point, at) => [line[at], point]));
  return segments.reduce((best, each) => (length(each) > length(best) ? each : best));
}

/**
 * Returns a function that puts a label at the first position where it overlaps no pin or label, or omits it.
 * @param {any} map
 * @param {any[]} pins
 */
function labelPlacer(map, pins) {
  const occupied = [...pins];
  /** @type {(name: string, kind: string, positions: any[], angle?: number) => any[]} */
  return (name, kind, positions, angle = 0) => {
    const [across, down] = [Math.cos(angle), Math.sin(angle)].map((part) => Math.abs(part) * name.length * LETTER_PX);
    const half = L.point(Math.max(across, LINE_PX), Math.max(down, LINE_PX)).divideBy(2);
    const area = positions
      .map((spot) => L.bounds(spot.subtract(half), spot.add(half)))
      .find((each) => !occupied.some((other) => other.overlaps(each)));
    if (!area) return [];
    occupied.push(area);
    const words = h("span", {}, name);
    words.style.rotate = `${angle}rad`;
    const icon = L.divIcon({ className: `map-label ${kind}`, html: words, iconSize: [0, 0] });
    return [
      L.marker(map.containerPointToLatLng(area.getCenter()), {
        icon,
        pane: "shadowPane",
        interactive: false,
        keyboard: false,
      }),
    ];
  };
}
