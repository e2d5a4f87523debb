// Finds the sessions of one incident that have the same finding, so that one ruling can cover them.

/** @import {Finding, Hit, Lapse} from "../lib/api-types.js" */

/** @typedef {{hit: Hit, lapse: Lapse & {key: string}}} Match */

/**
 * A key can differ from card to card, so findings are compared by what they say.
 * @param {Finding} finding
 * @param {Hit[]} hits
 * @returns {Match[]} only finished sessions in which nobody has ruled on it
 */
export const sessionsSharing = ({ rule, title, verdict }, hits) =>
  hits.flatMap((hit) => {
    const lapse = hit.lapses.find(
      (each) => !each.ruled && each.rule === rule && each.title === title && each.verdict === verdict,
    );
    return lapse?.key && hit.outcome !== "open" ? [{ hit, lapse: { ...lapse, key: lapse.key } }] : [];
  });

/**
 * A sign-off takes a session out of every queue, so it is offered only where nothing else is left to review.
 * @param {Match} match
 */
export const isLastToReview = ({ hit, lapse }) =>
  !(hit.signed_off || hit.sampled || hit.high_acuity) &&
  hit.lapses.every((each) => each.ruled || each.key === lapse.key);
