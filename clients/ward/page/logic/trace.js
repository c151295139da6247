// Samples come a second at a time, and are played out just behind their arrival.
const SLACK_MS = 300;
const LARGEST_SLIP_MS = 700;

/** The recent past of one waveform. */
export class Trace {
  /** @type {{start: number, end: number, samples: number[]}[]} */
  #pieces = [];

  /** @param {number} spanMs The most that is ever shown. */
  constructor(spanMs) {
    this.spanMs = spanMs;
  }

  /** @param {Waveform | undefined} wave @param {number} at */
  add(wave, at) {
    if (!wave?.samples || !wave.rate_hz) return;
    const due = at + SLACK_MS;
    this.#pieces = this.#pieces.filter(({ end }) => end > at - this.spanMs);
    this.#makeRoomAt(due);
    const follows = this.#pieces.at(-1)?.end ?? -Infinity;
    const start = due - follows < LARGEST_SLIP_MS ? follows : due;
    const end = start + (wave.samples.length * 1000) / wave.rate_hz;
    this.#pieces.push({ start, end, samples: wave.samples });
  }

  /**
   * Samples that come faster than they are played push the earlier ones into the past.
   * @param {number} due
   */
  #makeRoomAt(due) {
    const overlap = (this.#pieces.at(-1)?.end ?? due) - due;
    if (overlap < LARGEST_SLIP_MS) return;
    for (const piece of this.#pieces) {
      piece.start -= overlap;
      piece.end -= overlap;
    }
  }

  clear() {
    this.#pieces = [];
  }

  /**
   * The unbroken runs of the last `shownMs`. Each x is 0 at their start, and 1 at `at`.
   * @param {number} at @param {number} shownMs
   */
  runs(at, shownMs) {
    /** @type {{x: number, sample: number}[][]} */
    const runs = [];
    let previousEnd;
    for (const { start, end, samples } of this.#pieces) {
      if (end < at - shownMs) continue;
      if (start !== previousEnd) runs.push([]);
      for (const [index, sample] of samples.entries()) {
        const time = start + ((end - start) * index) / samples.length;
        runs.at(-1)?.push({ x: 1 - (at - time) / shownMs, sample });
      }
      previousEnd = end;
    }
    return runs;
  }
}
