import { priorityOf } from "./words.js";

/** @import {Alarm, Bed} from "./board.js" */

const ITEM = "own-beds";

/** The beds that the nurse at this screen has chosen. It keeps their ids, and never a name. */
export class OwnBeds {
  #storage;
  /** @type {Set<string>} */
  #keys;

  /** @param {Pick<Storage, "getItem" | "setItem">} storage */
  constructor(storage) {
    this.#storage = storage;
    this.#keys = new Set(storage.getItem(ITEM)?.split("\n"));
  }

  /** @param {string[]} keys None means all. */
  choose(keys) {
    this.#keys = new Set(keys);
    this.#storage.setItem(ITEM, keys.join("\n"));
  }

  /** @param {Bed} bed */
  has(bed) {
    return this.#keys.has(bed.key);
  }

  /**
   * A choice whose beds are all gone is no choice, since it would watch nobody.
   * @param {Bed[]} all @param {Alarm[]} alarms @param {Bed} [opened] Its page is open.
   */
  select(all, alarms, opened) {
    const beds = all.filter((bed) => this.has(bed));
    if (beds.length === 0) return { beds: all, alarms, isNarrowed: false };
    const concerns = (/** @type {Alarm} */ { bed, open }) =>
      !bed || this.has(bed) || bed === opened || open.alert.test || priorityOf(open.alert).rank > 2;
    return { beds, alarms: alarms.filter(concerns), isNarrowed: true };
  }
}
