// Helpers for places, shared by the location pane, its form and the map.

/** @import {CarrierLocation, NearestAddress, Place, Whereabouts as Location} from "../../lib/api-types.js" */
/** @import {Located} from "../../lib/types.js" */
import { formatDistance } from "../../lib/format.js";

const AT_THE_ADDRESS_M = 30;
const METERS_PER_DEGREE = 111_195;

/** @param {Place} place */
export const placeLabel = (place) => [place.address, ...place.details].join(", ");

/**
 * A place's fields for a location command. The gateway works out the jurisdiction.
 * @param {Place} place
 */
export const placeFields = (place) => ({
  text: placeLabel(place),
  lat: place.lat,
  lon: place.lon,
  radius_m: place.radius_m,
});

/**
 * The suggestions that have not become the location.
 * @param {Location} location
 */
export const unusedSuggestions = (location) =>
  location.suggestions.filter((place) => placeLabel(place) !== location.text || place.lat !== location.lat);

/**
 * @param {?Located} [located]
 * @returns {?[number, number]}
 */
export const pointOf = (located) => (located?.lat == null || located.lon == null ? null : [located.lat, located.lon]);

/**
 * A phone's position in a dispatcher's words. The accuracy always comes with it, since it can be miles.
 * @param {CarrierLocation} position
 * @param {?NearestAddress} nearest
 */
export function describePosition({ lat, radius_m, civic }, nearest) {
  const near = nearest && (nearest.meters < AT_THE_ADDRESS_M ? "near" : `${formatDistance(nearest.meters)} from`);
  const accuracy = radius_m === null ? "accuracy unknown" : `accurate to ${formatDistance(radius_m)}`;
  const point = lat !== null && [nearest && `${near} ${nearest.address}`, accuracy].filter(Boolean).join(", ");
  return [point, civic].filter(Boolean).join("; ");
}

/**
 * The location's point, or else that of the place the caller named, or else the phone's.
 * @param {Location} location
 */
export const bestPoint = (location) =>
  pointOf(location) ?? pointOf(location.suggestions[0]) ?? pointOf(location.lookup.location ?? location.carrier);

/**
 * Null unless both have a point. A city is small enough to treat as flat.
 * @param {Location} one
 * @param {Location} other
 */
export function metersBetween(one, other) {
  const [a, b] = [bestPoint(one), bestPoint(other)];
  return a && b && METERS_PER_DEGREE * Math.hypot(a[0] - b[0], (a[1] - b[1]) * Math.cos((a[0] * Math.PI) / 180));
}
