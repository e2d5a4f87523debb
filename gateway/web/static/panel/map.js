// The map: the location, the places that the caller named, and where the phone seems to be.

/** @import {CarrierLocation, Overview, SessionView} from "../lib/api-types.js" */
/** @import {Located} from "../lib/types.js" */
import { apiGet } from "../lib/api.js";
import { createBasemap, L } from "../lib/basemap.js";
import { byId, h } from "../lib/dom.js";
import { dropPin, fillJurisdictions, proposedPin } from "./location-form.js";
import { pointOf, unusedSuggestions } from "./logic/places.js";
import { isMine } from "./logic/sessions.js";
import { onChange, selectedSession, user } from "./state.js";

const CHECK_EVERY_MS = 10_000;
const CLOSEST_ZOOM = 16;

const box = byId("map");
const { map, load } = createBasemap(box);
const markers = L.featureGroup().addTo(map);
/** @type {Overview | undefined} */
let overview;
let shown = "";
let lastBounds = "";

/**
 * @param {?Located} located
 * @param {string} kind
 * @param {string} label
 */
function addPin(located, kind, label = "") {
  const point = pointOf(located);
  if (!point) return;
  const icon = L.divIcon({ className: `pin ${kind}`, html: h("span", {}, label), iconSize: [20, 20] });
  L.marker(point, { icon, interactive: false, keyboard: false }).addTo(markers);
  if (located?.radius_m) L.circle(point, { radius: located.radius_m, className: "uncertainty" }).addTo(markers);
}

/** @param {?CarrierLocation} phone */
function addPhone(phone) {
  const point = pointOf(phone);
  if (!phone || !point) return;
  const style = { className: "phone-area" };
  if (phone.outline.length) L.polygon(phone.outline, style).addTo(markers);
  else if (phone.radius_m) L.circle(point, { ...style, radius: phone.radius_m }).addTo(markers);
  L.circleMarker(point, { ...style, radius: 3 }).addTo(markers);
}

/**
 * Fits the first of these that has coordinates: the proposed pin, a moving caller's trail, the location,
 * the suggested places, the phone.
 * @param {SessionView} session
 */
function boundsToShow({ location }) {
  const rivals = location.suggestions.filter((place, index) => index === 0 || place.rival);
  const candidates = [
    [proposedPin()],
    location.trail.slice(-4),
    [location],
    rivals,
    [location.lookup.location ?? location.carrier],
  ];
  const around = candidates.map((each) => each.filter(pointOf)).find((each) => each.length) ?? [];
  const boxes = around.map((each) => L.latLng(pointOf(each)).toBounds(2 * (each?.radius_m ?? 0) + 100));
  if (boxes.length) return boxes.reduce((all, each) => all.extend(each));
  const { south, west, north, east } = overview?.extent ?? { south: 25, west: -125, north: 49, east: -67 };
  return L.latLngBounds([south, west], [north, east]);
}

function draw() {
  const session = selectedSession();
  if (!session || box.hidden) return;
  const { location } = session;
  const showing = JSON.stringify([session.id, location, proposedPin(), overview?.extent]);
  if (showing === shown) return;
  shown = showing;
  // Only a change of place moves the map, so it stays where the dispatcher has dragged it.
  const bounds = boundsToShow(session);
  if (lastBounds !== session.id + bounds.toBBoxString()) {
    map.invalidateSize().fitBounds(bounds, { maxZoom: CLOSEST_ZOOM, animate: false, padding: [16, 16] });
  }
  lastBounds = session.id + bounds.toBBoxString();
  markers.clearLayers();
  const trail = location.trail.map(pointOf).filter((point) => point !== null);
  if (trail.length > 1) L.polyline(trail, { className: "trail", interactive: false }).addTo(markers);
  addPhone(location.carrier);
  addPhone(location.lookup.location);
  for (const [index, place] of unusedSuggestions(location).entries()) addPin(place, "suggested", String(index + 1));
  addPin(location, location.confirmed ? "verified" : "unverified");
  addPin(proposedPin(), "proposed");
}

/** Polls the map's details, so that newly imported layers appear without a reload. */
async function refreshOverview() {
  const latest = await apiGet("/map").catch(() => overview);
  if (!latest || JSON.stringify(latest) === JSON.stringify(overview)) return;
  overview = latest;
  box.hidden = !overview.layers.length && !overview.tile_url;
  fillJurisdictions(overview.jurisdictions);
  draw();
  load(overview);
}

map.on("click", (/** @type {any} */ { latlng }) => {
  const session = selectedSession();
  const { lat, lng } = latlng.wrap();
  if (session && isMine(session, user)) dropPin(session, lat, lng);
});
onChange(draw);
if (user.role !== "admin") {
  refreshOverview();
  setInterval(refreshOverview, CHECK_EVERY_MS);
}
