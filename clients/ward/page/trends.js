import { chartFont, colour, freshCanvas, remPx } from "./dom.js";
import { VITALS } from "./vitals.js";
import { listed, minuteOf, weekdayOf } from "./words.js";

/** @import {VitalDefinition} from "./vitals.js" */

const HOUR_MS = 3_600_000;
const TICK_STEPS_MS = [1 / 20, 1 / 12, 1 / 6, 1 / 3, 1, 2, 4, 8, 24, 48].map((h) => h * HOUR_MS);

/**
 * @typedef {object} Plot
 * @property {CanvasRenderingContext2D} pen
 * @property {number} left
 * @property {number} right
 * @property {number} stepPx
 * @property {(TrendPoint & {x: number})[]} points
 */

/**
 * The mean over a band from least to greatest. A step with no value leaves a gap.
 * @param {Plot} plot @param {VitalDefinition} lane @param {Limits} limits
 * @param {number} top @param {number} height
 */
function drawLane(plot, lane, limits, top, height) {
  const { pen, left, right, stepPx, points } = plot;
  const rule = limits[lane.name];
  const set = rule?.enabled ? [rule[`low_${lane.unit}`] ?? 0, rule[`high_${lane.unit}`] ?? 0] : [];
  const bounds = set.filter((limit) => limit > 0 && limit < lane.greatest);
  const seen = points.flatMap((point) => point[lane.field] ?? []);
  // A limit takes the place of the usual value on its side, so that no two marks crowd.
  const marks = lane.usual.map((usual, side) => (bounds.includes(set[side]) ? set[side] : usual));
  const all = [...marks, ...lane.usual, ...seen.flatMap(({ min, max }) => [min, max])];
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const plotTop = top + 1.5 * remPx();
  const plotHeight = top + height - plotTop - 0.6 * remPx();
  const y = (/** @type {number} */ value) =>
    plotTop + (plotHeight * (most - value)) / (most - least);

  pen.textAlign = "right";
  for (const mark of [...marks, Math.round((Math.min(...marks) + Math.max(...marks)) / 2)]) {
    pen.fillStyle = colour("muted");
    pen.fillText(`${mark}`, left - 6, y(mark));
    pen.fillStyle = colour(bounds.includes(mark) ? "medium" : "line");
    for (let x = left; x < right; x += 8) pen.fillRect(x, y(mark), 3, 1);
  }
  pen.textAlign = "left";
  pen.fillStyle = pen.strokeStyle = colour(lane.key) || colour("text");
  pen.fillText(`${lane.label} ${lane.symbol}`, left, top + 0.6 * remPx());

  pen.beginPath();
  pen.globalAlpha = 0.25;
  let previousX = -Infinity;
  for (const { x, [lane.field]: summary } of points) {
    if (!summary) continue;
    pen.fillRect(x, y(summary.max), stepPx, y(summary.min) - y(summary.max));
    if (x - previousX > 1.5 * stepPx) pen.moveTo(x, y(summary.mean));
    pen.lineTo(x + stepPx / 2, y(summary.mean));
    previousX = x;
  }
  pen.globalAlpha = 1;
  pen.lineWidth = 2;
  pen.stroke();
  drawPastRange(plot, lane, top, plotTop, plotTop + plotHeight);
}

/**
 * A bar along the edge that the rate went past, since a gap would read as a lost signal.
 * @param {Plot} plot @param {VitalDefinition} lane
 * @param {number} top @param {number} upperY @param {number} lowerY
 */
function drawPastRange({ pen, right, stepPx, points }, lane, top, upperY, lowerY) {
  const sides = /** @type {const} */ ([
    ["below_ratio", lowerY, "Below range"],
    ["above_ratio", upperY, "Above range"],
  ]);
  pen.fillStyle = colour("high");
  const named = sides.map(([ratio, y, words]) => {
    const past = points.filter((point) => point.past_range?.[lane.name]?.[ratio]);
    for (const { x } of past) pen.fillRect(Math.floor(x), y - 2, Math.ceil(stepPx) + 1, 5);
    return past.length > 0 && words;
  });
  pen.textAlign = "right";
  pen.fillText(listed(...named), right, top + 0.6 * remPx());
}

/** @param {TrendPoint} point */
function inkOf({ apnea_ratio = 0, occupied_ratio = 0, vacant_ratio = 0 }) {
  if (apnea_ratio > 0) return "high";
  if (1 - occupied_ratio - vacant_ratio > Math.max(occupied_ratio, vacant_ratio)) return "medium";
  return occupied_ratio >= vacant_ratio ? "muted" : "line";
}

/** @param {Plot} plot @param {number} top */
function drawOccupancy({ pen, left, stepPx, points }, top) {
  const rem = remPx();
  let x = left;
  const legend = { muted: "In bed", line: "Vacant", medium: "Unknown", high: "Apnea" };
  for (const [ink, label] of Object.entries(legend)) {
    pen.fillStyle = colour(ink);
    pen.fillRect(x, top + 0.25 * rem, 0.7 * rem, 0.7 * rem);
    pen.fillStyle = colour("muted");
    pen.fillText(label, x + rem, top + 0.6 * rem);
    x += pen.measureText(label).width + 2 * rem;
  }
  for (const point of points) {
    pen.fillStyle = colour(inkOf(point));
    pen.fillRect(Math.floor(point.x), top + 1.4 * rem, Math.ceil(stepPx) + 1, 0.8 * rem);
  }
}

/**
 * @param {HTMLCanvasElement} canvas @param {Trends | undefined} trends @param {Limits} limits
 * @param {number} endMs @param {number} spanMs
 */
export function drawTrends(canvas, trends, limits, endMs, spanMs) {
  const { pen, width, height } = freshCanvas(canvas);
  const rem = remPx();
  const [left, right] = [2.2 * rem, width - 0.5 * rem];
  const x = (/** @type {number} */ time) => right - ((right - left) * (endMs - time)) / spanMs;
  const stepPx = right - x(endMs - 1000 * Number.parseFloat(trends?.step ?? "0"));
  const points = (trends?.points ?? [])
    .map((point) => ({ ...point, x: x(Date.parse(point.start_time)) }))
    .filter((point) => point.x >= left);
  const plot = { pen, left, right, stepPx, points };
  pen.font = chartFont();
  pen.textBaseline = "middle";

  const lanes = VITALS.filter(
    ({ isAlwaysShown, field }) => isAlwaysShown || trends?.points?.some((point) => point[field]),
  );
  const laneHeight = (height - 3.6 * rem) / lanes.length;
  for (const [index, lane] of lanes.entries()) {
    drawLane(plot, lane, limits, index * laneHeight, laneHeight);
  }
  drawOccupancy(plot, height - 3.6 * rem);

  const tickMs = TICK_STEPS_MS.find((step) => right - x(endMs - step) > 5.5 * rem) ?? spanMs;
  const zoneMs = new Date(endMs).getTimezoneOffset() * 60_000;
  const timeOf = spanMs > 24 * HOUR_MS ? weekdayOf : minuteOf;
  pen.fillStyle = colour("muted");
  pen.textAlign = "center";
  for (let time = endMs - ((endMs - zoneMs) % tickMs); x(time) > left; time -= tickMs) {
    if (x(time) < width - 2 * rem) pen.fillText(timeOf(time), x(time), height - 0.5 * rem);
  }
  const shown = lanes.map((lane) => lane.title.toLowerCase()).join(", ");
  canvas.setAttribute("aria-label", `${points.length} points of ${shown} and occupancy`);
}
