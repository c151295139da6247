// Which report is shown. A night is known by the date on which it began, such as "2026-03-01".
import { localTimeOf } from "./words.js";

const DAY_MS = 86_400_000;
const NIGHT_BEGINS_MS = 20 * 3_600_000;

/** @typedef {{route: string, query: Record<string, string>}} Subject */

/** The last that had begun by then, on this screen's clock. @param {number} time */
export const lastNightBy = (time) => localTimeOf(time - NIGHT_BEGINS_MS).slice(0, 10);

/** Empty if `night` is no date. @param {string} night @param {number} days */
export const nightAfter = (night, days) =>
  new Date(Date.parse(night) + days * DAY_MS).toJSON()?.slice(0, 10) ?? "";

/** @param {string} hash @returns {Subject | undefined} */
export function subjectIn(hash) {
  const [, route, query] = /^#(report|handover)(?:\?(.*))?$/.exec(hash) ?? [];
  return route ? { route, query: Object.fromEntries(new URLSearchParams(query)) } : undefined;
}

/** @param {Subject} subject */
export const hashOf = ({ route, query }) => `#${route}?${new URLSearchParams(query)}`;

/** @param {Subject} subject @param {Record<string, string>} options */
export function targetOf({ route, query: { from: _, ...query } }, options) {
  return `${route}?${new URLSearchParams({ ...query, ...options })}`;
}

/**
 * It is of the stay, so that it is never another patient's. One that is over opens at its last night.
 * @param {{daemon: string, id: string, key: string}} bed @param {Stay | undefined} stay
 */
export function reportHashOf({ daemon, id, key }, stay) {
  const end = stay?.places.at(-1)?.end_time;
  /** @type {Record<string, string>} */
  const query = stay ? { daemon, stay: stay.id } : { daemon, bed: id };
  if (end) query.night = lastNightBy(Date.parse(end));
  return hashOf({ route: "report", query: { ...query, from: `bed/${key}` } });
}
