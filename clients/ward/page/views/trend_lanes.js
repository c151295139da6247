// Draws the parts of the trend chart.
import { limitsOf } from "../logic/bed_words.js";
import { IN_BED, KINDS, rowOf } from "../logic/episodes.js";
import { listed, localOffsetS, minuteOf, weekdayOf } from "../logic/words.js";
import { colour, remPx } from "./dom.js";

/** @import {Band} from "../logic/episodes.js" */
/** @import {VitalDefinition} from "../vitals.js" */

const HOUR_MS = 3_600_000;
const TICK_STEPS_MS = [1 / 20, 1 / 12, 1 / 6, 1 / 3, 1, 2, 4, 8, 24, 48].map((h) => h * HOUR_MS);
export const BAND_ROW_REM = 1.15;

/**
 * @typedef {object} Plot
 * @property {CanvasRenderingContext2D} pen
 * @property {number} left
 * @property {number} right
 * @property {(time: number) => number} xOf
 * @property {number} stepPx
 * @property {(TrendPoint & {x: number})[]} points
 */

/**
 * The mean over a band from least to greatest. A step with no value leaves a gap.
 * @param {Plot} plot @param {VitalDefinition} lane @param {Limits} limits
 * @param {number} top @param {number} height
 */
export function drawLane(plot, lane, limits, top, height) {
  const { pen, left, right, stepPx, points } = plot;
  const bounds = limitsOf(limits, lane);
  const seen = points.flatMap((point) => point[lane.field] ?? []);
  // A limit takes the place of the usual value on its side, so that no two marks crowd.
  const marks = lane.usual.map((usual, side) => bounds[side] ?? usual);
  const all = [...marks, ...lane.usual, ...seen.flatMap(({ min, max }) => [min, max])];
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const plotTop = top + 1.5 * remPx();
  const plotHeight = top + height - plotTop - 0.6 * remPx();
  const y = (/** @type {number} */ value) =>
    plotTop + (plotHeight * (most - value)) / (most - least);

  pen.textAlign = "right";
  for (const mark of marks) {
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
  pen.fillStyle = colour("danger");
  const named = sides.map(([ratio, y, words]) => {
    const past = points.filter((point) => point.past_range?.[lane.name]?.[ratio]);
    for (const { x } of past) pen.fillRect(Math.floor(x), y - 2, Math.ceil(stepPx) + 1, 5);
    return past.length > 0 && words;
  });
  pen.textAlign = "right";
  pen.fillText(listed(...named), right, top + 0.6 * remPx());
}

/** A kind that has no row of its own is a low bar. @param {Plot} plot @param {Band[]} bands @param {number} top */
export function drawBands({ pen, left, right, xOf }, bands, top) {
  const rowPx = BAND_ROW_REM * remPx();
  pen.textAlign = "right";
  for (const [row, { kind, title, ink }] of KINDS.entries()) {
    const y = top + row * rowPx;
    const own = bands.filter((band) => rowOf(band) === kind);
    pen.fillStyle = colour("raised");
    pen.fillRect(left, y + 2, right - left, rowPx - 4);
    pen.fillStyle = colour(own.length > 0 && kind !== IN_BED ? ink : "muted");
    pen.fillText(title, left - 6, y + rowPx / 2);
    for (const band of own) {
      const x = Math.max(left, xOf(band.start));
      const heightPx = (rowPx - 4) / (band.kind === kind ? 1 : 3);
      // The shortest must still be seen.
      pen.fillRect(x, y + rowPx - 2 - heightPx, Math.max(1, xOf(band.end) - x), heightPx);
    }
  }
}

/** @param {Plot} plot @param {number} endMs @param {number} spanMs @param {number} y */
export function drawTimes({ pen, left, right, xOf }, endMs, spanMs, y) {
  const hasDays = spanMs > 24 * HOUR_MS;
  const leastPx = (hasDays ? 6 : 4) * remPx();
  const tickMs = TICK_STEPS_MS.find((step) => right - xOf(endMs - step) > leastPx) ?? spanMs;
  pen.fillStyle = colour("muted");
  pen.textAlign = "center";
  const last = endMs - ((endMs + 1000 * localOffsetS(endMs)) % tickMs);
  for (let time = last; xOf(time) > left; time -= tickMs) {
    const label = (hasDays ? weekdayOf : minuteOf)(time);
    if (xOf(time) + pen.measureText(label).width / 2 < right) pen.fillText(label, xOf(time), y);
  }
}
