// Polls the map's details, so that newly imported layers appear without a reload.

/** @import {Overview} from "../lib/api-types.js" */
import { apiGet } from "../lib/api.js";
import { L } from "../lib/basemap.js";
import { user } from "./state.js";

const CHECK_EVERY_MS = 10_000;
const UNITED_STATES = { south: 25, west: -125, north: 49, east: -67 };

/** @type {((overview: Overview) => void)[]} */
const listeners = [];
/** @type {Overview | undefined} */
let overview;

/** @param {(overview: Overview) => void} listener */
export const onOverview = (listener) => listeners.push(listener);

/** @param {Overview} overview */
export const isBlank = ({ layers, tile_url }) => !layers.length && !tile_url;

export function agencyBounds() {
  const { south, west, north, east } = overview?.extent ?? UNITED_STATES;
  return L.latLngBounds([south, west], [north, east]);
}

async function refresh() {
  const latest = await apiGet("/map").catch(() => overview);
  if (!latest || JSON.stringify(latest) === JSON.stringify(overview)) return;
  overview = latest;
  for (const listener of listeners) listener(latest);
}

if (user.role !== "admin") {
  refresh();
  setInterval(refresh, CHECK_EVERY_MS);
}
