import { now } from "../logic/clock.js";
import { part } from "./dom.js";

/** By priority: when each tone of a burst starts. The more urgent has more, faster and higher. */
const BURSTS = [
  undefined,
  { startsS: [0, 0.35], pitchHz: 440, lengthS: 0.22, periodMs: 20_000 },
  { startsS: [0, 0.35, 0.7], pitchHz: 587, lengthS: 0.2, periodMs: 7000 },
  {
    startsS: [0, 0.18, 0.36, 0.72, 0.9, 1.7, 1.88, 2.06, 2.42, 2.6],
    pitchHz: 880,
    lengthS: 0.12,
    periodMs: 5500,
  },
];

/** Sounds the alarm, and says so while the browser will not let it. */
export class Sound {
  #audio = new AudioContext();
  #notice = part("sound-notice");
  #rank = 0;
  #nextBurstAt = 0;
  /** @type {GainNode | undefined} */
  #playing;

  constructor() {
    for (const gesture of ["click", "keydown"])
      addEventListener(gesture, () => this.#audio.resume());
    part("test-sound").onclick = () => this.#rank || this.#play(2);
  }

  /** Call it often. @param {number} rank That of the most urgent alert to sound, or 0. */
  signal(rank) {
    const isBlocked = this.#audio.state !== "running";
    this.#notice.hidden = !isBlocked;
    const audible = isBlocked ? 0 : rank;
    if (audible !== this.#rank || (audible > 0 && now() >= this.#nextBurstAt)) this.#play(audible);
    this.#rank = audible;
  }

  /** @param {number} rank */
  #play(rank) {
    this.#playing?.disconnect();
    const burst = BURSTS[rank];
    if (!burst) return;
    this.#nextBurstAt = now() + burst.periodMs;
    const volume = new GainNode(this.#audio, { gain: 0 });
    const begin = this.#audio.currentTime + 0.05;
    for (const start of burst.startsS) {
      volume.gain.setTargetAtTime(0.5, begin + start, 0.008);
      volume.gain.setTargetAtTime(0, begin + start + burst.lengthS, 0.008);
    }
    // Overtones make it easier to hear, and to find.
    const periodicWave = new PeriodicWave(this.#audio, { imag: [0, 1, 0.6, 0.5, 0.3, 0.25] });
    const tone = new OscillatorNode(this.#audio, { frequency: burst.pitchHz, periodicWave });
    tone.connect(volume).connect(this.#audio.destination);
    tone.start(begin);
    tone.stop(begin + Math.max(...burst.startsS) + 2 * burst.lengthS);
    this.#playing = volume;
  }
}
