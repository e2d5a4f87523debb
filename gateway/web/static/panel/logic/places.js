// Helpers for places, shared by the location pane, its form and the map.

/** @import {Place, Whereabouts as Location} from "../../lib/api-types.js" */
/** @import {Located} from "../../lib/types.js" */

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
