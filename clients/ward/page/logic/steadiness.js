// A tap must reach the alert that it was meant for. So the list stands still while it is in use,
// and a button that has just moved or changed takes no tap.

/** @import {Alarm} from "./board.js" */

export const HOLD_MS = 2500;
export const LONGEST_HOVER_MS = 6000;
export const SETTLING_MS = 800;

/** @typedef {Alarm & {isGone?: boolean}} ListedAlarm One that is gone only keeps its place. */

export class SteadyOrder {
  /** @type {ListedAlarm[]} */
  #shown = [];
  #heldUntil = -Infinity;
  #freeAt = -Infinity;

  /** @param {number} at */
  isHeld(at) {
    return at < this.#heldUntil;
  }

  /** @param {number} at */
  press(at) {
    this.#heldUntil = at + HOLD_MS;
  }

  /** A mouse that keeps moving cannot keep a new alert down for long. @param {number} at */
  hover(at) {
    const until = Math.min(at + HOLD_MS, this.#freeAt + LONGEST_HOVER_MS);
    this.#heldUntil = Math.max(this.#heldUntil, until);
  }

  /** While it is held, new alarms go last. @param {Alarm[]} alarms @param {number} at */
  arrange(alarms, at) {
    if (!this.isHeld(at)) {
      this.#freeAt = at;
      this.#shown = alarms;
      return this.#shown;
    }
    const fresh = new Map(alarms.map((alarm) => [alarm.key, alarm]));
    const kept = this.#shown.map(
      (old) => fresh.get(old.key) ?? { ...old, isGone: true, isSounding: false },
    );
    for (const { key } of kept) fresh.delete(key);
    this.#shown = [...kept, ...fresh.values()];
    if (this.#shown.every(({ key }, index) => key === alarms[index]?.key)) this.#freeAt = at;
    return this.#shown;
  }
}

export class Settling {
  #state = "";
  #changedAt = 0;

  /** @param {string} state Where a button is, and what it does. @param {number} at */
  isSettled(state, at) {
    if (state !== this.#state) this.#changedAt = at;
    this.#state = state;
    return at - this.#changedAt >= SETTLING_MS;
  }
}
