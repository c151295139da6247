import { freshCanvas } from "./dom.js";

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

  /** @param {HTMLCanvasElement} canvas @param {string} ink @param {number} at */
  draw(canvas, ink, at) {
    const { pen, width, height } = freshCanvas(canvas);
    const shownMs = this.spanMs * Math.min(1, 0.35 + width / 800);
    pen.beginPath();
    let previousEnd = 0;
    for (const { start, end, samples } of this.#pieces) {
      if (end < at - shownMs) continue;
      samples.forEach((sample, index) => {
        const time = start + ((end - start) * index) / samples.length;
        const x = width * (1 - (at - time) / shownMs);
        const y = (height / 2) * (1 - 0.8 * Math.max(-1.15, Math.min(1.15, sample)));
        if (index === 0 && start !== previousEnd) pen.moveTo(x, y);
        else pen.lineTo(x, y);
      });
      previousEnd = end;
    }
    pen.strokeStyle = ink;
    pen.lineWidth = Math.min(3, 1.1 + height / 80);
    pen.lineJoin = "round";
    pen.stroke();
  }
}
