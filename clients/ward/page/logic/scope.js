/** @import {Bed} from "./board.js" */

/**
 * @typedef {object} Scope Whose past a bed's page shows.
 * @property {Record<string, string>} query
 * @property {number} since Nothing older is shown.
 */

/**
 * The present stay, or without one the time since the last patient left, so that nobody inherits
 * another's night.
 * @param {Bed} bed @param {Stay[] | undefined} stays Those of the bed, once they are known.
 * @param {boolean} isWhole The nurse has asked for the whole past of the bed.
 * @returns {Scope | undefined}
 */
export function scopeOf({ daemon, id, care }, stays, isWhole) {
  if (isWhole) return { query: { daemon, bed: id }, since: 0 };
  if (care?.stay) {
    const since = Date.parse(care.stay.places[0].start_time);
    return { query: { daemon, stay: care.stay.id }, since };
  }
  const places = stays?.flatMap((stay) => stay.places).filter((place) => place.bed_id === id);
  const ends = places?.map(({ end_time }) => Date.parse(end_time ?? ""));
  if (!ends || ends.some(Number.isNaN)) return undefined;
  return { query: { daemon, bed: id }, since: Math.max(0, ...ends) };
}
