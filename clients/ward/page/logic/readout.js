import { bandsAt, IN_BED, lengthOf, titleOfBand } from "./episodes.js";
import { dateOf, listed, msOf, secondOf, unreality } from "./words.js";

/** @import {Band} from "./episodes.js" */
/** @import {VitalDefinition} from "../vitals.js" */

/** @param {TrendPoint | undefined} point @param {VitalDefinition} vital */
function valueIn(point, { field, name, label, symbol, decimals }) {
  const { below_ratio, above_ratio } = point?.past_range?.[name] ?? {};
  const past = [below_ratio && "below range", above_ratio && "above range"].filter(Boolean);
  const summary = point?.[field];
  if (!summary) return `${label} ${past.join(" and ") || "no value"}`;
  const [mean, min, max] = [summary.mean, summary.min, summary.max].map((v) => v.toFixed(decimals));
  const notes = [min !== max && `${min}–${max}`, ...past].filter(Boolean).join(", ");
  return `${label} ${mean} ${symbol}${notes && ` (${notes})`}`;
}

/**
 * What the trends hold at one time. It never borrows a value from a neighbouring step.
 * @param {{trends: Trends, bands: Band[], lanes: VitalDefinition[]}} chart
 * @param {number} time @param {number} reachMs
 */
export function readoutAt({ trends, bands, lanes }, time, reachMs) {
  const point = trends.points?.find(({ start_time }) => {
    const into = time - Date.parse(start_time);
    return into >= 0 && into < msOf(trends.step);
  });
  const events = bandsAt(bands, time, reachMs).map((band) =>
    band.kind === IN_BED
      ? titleOfBand(band)
      : `${titleOfBand(band)} ${lengthOf(band)} from ${secondOf(band.start)}`,
  );
  const values = lanes.map((vital) => valueIn(point, vital));
  return listed(dateOf(time), ...events, ...values, unreality(point?.provenance));
}
