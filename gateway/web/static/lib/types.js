// Types that have no name in the OpenAPI description. All others are generated into api-types.d.ts.

/** @import {Place, Routes} from "./api-types.js" */

/**
 * @template T
 * @typedef {T extends unknown ? Omit<T, "id"> : never} WithoutId
 */

/**
 * @typedef {WithoutId<Routes["post"]["/sessions/{id}/commands"]["body"]>} Command a command before it is given its id
 * @typedef {WithoutId<Routes["post"]["/groups/commands"]["body"]["command"]>} GroupCommand
 * @typedef {Routes["get"]["/live"]["response"]} Frame one message of the live feed
 * @typedef {Pick<Place, "lat" | "lon" | "radius_m">} Located anything that may have a point on the map
 */

export {};
