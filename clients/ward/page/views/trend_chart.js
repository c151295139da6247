import { IN_BED, KINDS } from "../logic/episodes.js";
import { readoutAt } from "../logic/readout.js";
import { msOf } from "../logic/words.js";
import { VITALS } from "../vitals.js";
import { chartFont, colour, find, freshCanvas, part, remPx, setAttribute, setText } from "./dom.js";
import { BAND_ROW_REM, drawBands, drawLane, drawTimes } from "./trend_lanes.js";

/** @import {Band} from "../logic/episodes.js" */

/** @typedef {{trends: Trends, bands: Band[], limits: Limits, endMs: number, spanMs: number}} Past */

const GUTTER_REM = 5.6;
const FINGER_PX = 8;
const HINT = "Touch the chart, or use the arrow keys, to read it.";

/** The trends of the vitals over the episodes, with a readout under the finger. */
export class TrendChart {
  #canvas = find("trend-chart", HTMLCanvasElement);
  /** @type {Past | undefined} */
  #past;
  /** @type {number | undefined} The time that is read out. */
  #cursor;

  constructor() {
    const point = (/** @type {PointerEvent} */ { offsetX }) => {
      const left = GUTTER_REM * remPx();
      const ago = 1 - (offsetX - left) / (this.#canvas.clientWidth - left);
      if (this.#past) this.#moveTo(this.#past.endMs - ago * this.#past.spanMs);
    };
    this.#canvas.onpointerdown = this.#canvas.onpointermove = point;
    this.#canvas.onkeydown = (event) => this.#onKey(event);
  }

  /** @param {Past | undefined} past */
  show(past) {
    this.#past = past;
    const { pen, width, height } = freshCanvas(this.#canvas);
    if (!past) {
      this.#cursor = undefined;
      setAttribute(this.#canvas, "aria-label", "No trends yet");
      return setText(part("trend-readout"), HINT);
    }
    const { trends, bands, limits, endMs, spanMs } = past;
    const rem = remPx();
    const [left, right] = [GUTTER_REM * rem, width];
    const xOf = (/** @type {number} */ time) => right - ((right - left) * (endMs - time)) / spanMs;
    /** @type {(TrendPoint & {x: number})[]} */
    const points = (trends.points ?? [])
      .map((point) => ({ ...point, x: xOf(Date.parse(point.start_time)) }))
      .filter((point) => point.x >= left);
    const plot = { pen, left, right, xOf, points, stepPx: right - xOf(endMs - msOf(trends.step)) };
    pen.font = chartFont();
    pen.textBaseline = "middle";

    const lanes = VITALS.filter((v) => v.isAlwaysShown || points.some((point) => point[v.field]));
    const bandsTop = height - (KINDS.length * BAND_ROW_REM + 1.3) * rem;
    const laneHeight = bandsTop / lanes.length;
    for (const [index, lane] of lanes.entries()) {
      drawLane(plot, lane, limits, index * laneHeight, laneHeight);
    }
    drawBands(plot, bands, bandsTop);
    drawTimes(plot, endMs, spanMs, height - 0.5 * rem);
    const shown = lanes.map((lane) => lane.title.toLowerCase()).join(", ");
    setAttribute(this.#canvas, "aria-label", `${points.length} points of ${shown} and episodes`);

    if (this.#cursor === undefined || xOf(this.#cursor) < left) {
      return setText(part("trend-readout"), HINT);
    }
    pen.fillStyle = colour("text");
    pen.fillRect(xOf(this.#cursor) - 0.5, 0, 1, height - 1.3 * rem);
    const reachMs = (FINGER_PX * spanMs) / (right - left);
    setText(part("trend-readout"), readoutAt({ trends, bands, lanes }, this.#cursor, reachMs));
  }

  /** Left and right go by steps, and up and down by episodes. @param {KeyboardEvent} event */
  #onKey(event) {
    if (!this.#past) return;
    const { trends, bands, endMs } = this.#past;
    const at = this.#cursor ?? endMs;
    const episodes = bands.filter(({ kind }) => kind !== IN_BED);
    const middles = episodes.map(({ start, end, goesOn }) => (goesOn ? start : (start + end) / 2));
    /** @type {Record<string, number>} */
    const targets = {
      ArrowLeft: at - msOf(trends.step),
      ArrowRight: at + msOf(trends.step),
      ArrowUp: Math.max(...middles.filter((time) => time < at)),
      ArrowDown: Math.min(...middles.filter((time) => time > at)),
    };
    if (!(event.key in targets)) return;
    event.preventDefault();
    if (Number.isFinite(targets[event.key])) this.#moveTo(targets[event.key]);
  }

  /** @param {number} time */
  #moveTo(time) {
    if (!this.#past) return;
    const { endMs, spanMs } = this.#past;
    this.#cursor = Math.max(endMs - spanMs, Math.min(endMs, time));
    this.show(this.#past);
  }
}
