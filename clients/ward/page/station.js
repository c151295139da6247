import { keyOf } from "./board.js";
import { KeyedList, part, remPx } from "./dom.js";
import { Tile } from "./tile.js";

/** @import {Alarm, Bed, Board} from "./board.js" */

const LEAST_WIDTH_PX = 160;
const LEAST_HEIGHT_PX = 116;
const BEST_ASPECT = 1.45;
const HEADINGS_REM = 9;

/**
 * The number that gives the largest tiles. It ignores the alerts above them, so that a bed keeps
 * its place on the screen.
 * @param {number} count
 */
function columnsFor(count) {
  const height = innerHeight - HEADINGS_REM * remPx();
  const most = Math.max(1, Math.floor(innerWidth / LEAST_WIDTH_PX));
  const sizeWith = (/** @type {number} */ columns) =>
    Math.min(innerWidth / columns, (BEST_ASPECT * height) / Math.ceil(count / columns));
  let best = 1;
  for (let columns = 2; columns <= Math.min(most, count); columns++) {
    if (sizeWith(columns) > sizeWith(best)) best = columns;
  }
  return best;
}

/** Stands for the beds of a daemon that has never answered. @param {Daemon} daemon @returns {Bed} */
const placeholderFor = ({ name, link }) => ({
  key: keyOf(name, ""),
  daemon: name,
  id: "",
  name,
  link: link === "unreachable" ? link : "stale",
  vitals: {},
  heardAt: 0,
  traces: {},
});

/** Every bed's tile. */
export class Station {
  element = part("station");
  /** @type {KeyedList<Bed, Tile>} */
  #tiles = new KeyedList(this.element, () => new Tile());

  /** @param {Alarm[]} alarms @param {Board} board */
  show(alarms, board) {
    const beds = [...board.beds.values()];
    for (const daemon of board.daemons) {
      const hasBeds = beds.some((bed) => bed.daemon === daemon.name);
      if (daemon.link !== "live" && !hasBeds) beds.push(placeholderFor(daemon));
    }
    this.element.style.setProperty("--columns", `${columnsFor(beds.length)}`);
    this.element.style.setProperty("--least-height", `${LEAST_HEIGHT_PX}px`);
    this.#tiles.show(beds, (tile, bed) => tile.show(bed, alarms, board));
  }

  get tiles() {
    return [...this.#tiles.views.values()];
  }
}
