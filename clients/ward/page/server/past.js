import { bandsOf } from "../logic/episodes.js";
import { get } from "./api.js";

/** @import {Scope} from "../logic/scope.js" */

/**
 * The trends and the episodes of a span of time. One that goes on ends at `endMs`, so it does not
 * grow while the daemon is away.
 * @param {Scope} scope @param {number} spanMs @param {number} endMs
 */
export async function fetchPast({ query, since }, spanMs, endMs) {
  const span = { ...query, span_s: `${spanMs / 1000}` };
  /** @type {[Trends, {episodes?: Episode[]}]} */
  const [trends, { episodes = [] }] = await Promise.all([
    get("trends", span),
    get("episodes", span),
  ]);
  // The daemon itself cuts a stay's trends to that stay.
  const from = Math.max(endMs - spanMs, query.stay ? 0 : since);
  trends.points = trends.points?.filter((point) => Date.parse(point.start_time) >= from);
  return { trends, bands: bandsOf(episodes, trends, since, endMs) };
}
