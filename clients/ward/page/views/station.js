import { keyOf } from "../logic/board.js";
import { layoutOf } from "../logic/layout.js";
import { KeyedList, part } from "./dom.js";
import { shapeTiles, Tile } from "./tile.js";

/** @import {Alarm, Bed, Board} from "../logic/board.js" */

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

  /** @param {Bed[]} chosen @param {Alarm[]} alarms @param {Board} board */
  show(chosen, alarms, board) {
    const withBeds = new Set([...board.beds.values()].map((bed) => bed.daemon));
    const unknown = board.daemons.filter(
      ({ name, link }) => link !== "live" && !withBeds.has(name),
    );
    const beds = [...chosen, ...unknown.map(placeholderFor)];
    // Not the client's size, which a scroll bar would change.
    const { offsetWidth, offsetHeight, style } = this.element;
    const gap = Number.parseFloat(getComputedStyle(this.element).rowGap);
    const layout = layoutOf(beds.length, offsetWidth, offsetHeight - 1, gap);
    style.setProperty("--columns", `${layout.columns}`);
    style.setProperty("--tile-height", `${layout.heightPx}px`);
    shapeTiles(this.element, layout);
    this.#tiles.show(beds, (tile, bed) => tile.show(bed, alarms, board));
  }

  forget() {
    this.#tiles.show([], () => {});
  }

  get tiles() {
    return [...this.#tiles.views.values()];
  }
}
