// What happened at a bed, as bands of time.
import { exactDuration, msOf, spelledOut } from "./words.js";

/**
 * @typedef {object} Band
 * @property {string} kind
 * @property {number} start
 * @property {number} end
 * @property {boolean} [goesOn]
 * @property {boolean} [isRough] It is known only as a share of a trend's step.
 */

export const IN_BED = "IN_BED";

/** @type {{kind: string, title: string, ink: string, ratioOf?: (point: TrendPoint) => number}[]} */
export const KINDS = [
  { kind: IN_BED, title: "In bed", ink: "muted" },
  { kind: "OUT_OF_BED", title: "Out of bed", ink: "text", ratioOf: (p) => p.vacant_ratio ?? 0 },
  {
    kind: "UNWATCHED",
    title: "Unwatched",
    ink: "medium",
    ratioOf: (point) => 1 - (point.occupied_ratio ?? 0) - (point.vacant_ratio ?? 0),
  },
  { kind: "STANDBY", title: "Standby", ink: "standby" },
  { kind: "APNEA", title: "Apnea", ink: "danger", ratioOf: (point) => point.apnea_ratio ?? 0 },
];

/** @type {Record<string, string>} */
const SHARED_ROWS = { BREATHING_UNWATCHED: "UNWATCHED", PERIODIC_BREATHING: "APNEA" };

/** The kind in whose row of the chart it is drawn. @param {Band} band */
export const rowOf = ({ kind }) => SHARED_ROWS[kind] ?? kind;

// A night has hundreds of these, which would bury the rest. The night report shows them.
const ONLY_IN_REPORT = ["ASLEEP", "TURN", "RESTLESS", "HYPOPNEA", "DESATURATION"];

// The trends and the episodes may put a change a moment apart.
const SLACK_MS = 3000;

/** Joins a band to the last if they touch. @param {Band[]} bands @param {Band} band */
function extend(bands, band) {
  const last = bands.at(-1);
  if (last && band.start - last.end < 1) last.end = band.end;
  else bands.push(band);
}

/** @param {Band} band @param {Band} hole */
const without = (band, hole) =>
  [
    { ...band, end: Math.min(band.end, hole.start) },
    { ...band, start: Math.max(band.start, hole.end) },
  ].filter(({ start, end }) => end > start);

/**
 * The episodes, and for times that have none what the trends say. The rest of the time in which
 * the bed was seen to be occupied is in bed.
 * @param {Episode[]} episodes @param {Trends} trends
 * @param {number} since What had ended by then is another patient's. @param {number} until
 * @returns {Band[]} In the order of their starts.
 */
export function bandsOf(episodes, { points = [], step }, since, until) {
  const stepMs = msOf(step);
  /** @type {Band[]} */
  const bands = episodes.map(({ kind, start_time, end_time }) => ({
    kind: kind.replace("EPISODE_KIND_", ""),
    start: Date.parse(start_time),
    end: end_time ? Date.parse(end_time) : until,
    goesOn: !end_time,
  }));
  for (const { kind, ratioOf } of KINDS) {
    const known = bands.filter((band) => band.kind === kind);
    /** @type {Band[]} */
    const rough = [];
    for (const point of points) {
      const [start, ratio] = [Date.parse(point.start_time), ratioOf?.(point) ?? 0];
      const isNear = (/** @type {Band} */ band) =>
        band.start < start + stepMs + SLACK_MS && band.end > start - SLACK_MS;
      if (ratio < 1e-6 || known.some(isNear)) continue;
      extend(rough, { kind, start, end: Math.min(until, start + ratio * stepMs), isRough: true });
    }
    bands.push(...rough);
  }

  /** @type {Band[]} */
  let inBed = [];
  for (const point of points.filter(({ occupied_ratio }) => occupied_ratio)) {
    const start = Date.parse(point.start_time);
    extend(inBed, { kind: IN_BED, start, end: Math.min(until, start + stepMs) });
  }
  for (const hole of bands.filter(({ kind }) => kind === "OUT_OF_BED" || kind === "UNWATCHED")) {
    inBed = inBed.flatMap((band) => without(band, hole));
  }
  return [...bands, ...inBed]
    .filter(({ kind, end }) => end > since && !ONLY_IN_REPORT.includes(kind))
    .sort((one, other) => one.start - other.start);
}

/** @param {Band} band */
export const titleOfBand = (band) =>
  KINDS.find(({ kind }) => kind === band.kind)?.title ?? spelledOut(band.kind);

/** @param {Band} band */
export const lengthOf = ({ start, end, goesOn, isRough }) =>
  `${isRough ? "about " : ""}${exactDuration(end - start)}${goesOn ? " so far" : ""}`;

/**
 * Those at that time. Of each kind, the nearest within reach stands in, since a finger is wider
 * than an apnea.
 * @param {Band[]} bands @param {number} time @param {number} reachMs
 */
export function bandsAt(bands, time, reachMs) {
  const distanceOf = (/** @type {Band} */ { start, end }) => Math.max(start - time, time - end, 0);
  const near = bands
    .filter((band) => distanceOf(band) <= (band.kind === IN_BED ? 0 : reachMs))
    .sort((one, other) => distanceOf(one) - distanceOf(other));
  return near.filter((band) => band === near.find(({ kind }) => kind === band.kind));
}
