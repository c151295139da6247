import { now } from "../logic/clock.js";
import { openSocket } from "./api.js";

const LOST_AFTER_MS = 3500;
const RETRY_MS = 1000;
const SLOWEST_OPENING_MS = 8000;
// How fast the two clocks may drift apart without its passing for delay.
const DRIFT_RATIO = 0.001;

/** The connection to the ward server. It is lost when its news is old, even if news still comes. */
export class Link {
  /** @type {WebSocket | undefined} */
  #socket;
  #openedAt = -Infinity;
  /** @type {number | undefined} */
  #closedAt = -Infinity;
  #newsAt = now();

  /** @param {(message: BoardMessage, sentAt: number) => void} onMessage */
  constructor(onMessage) {
    this.onMessage = onMessage;
  }

  get isLost() {
    return now() - this.#newsAt > LOST_AFTER_MS;
  }

  get isInDoubt() {
    return this.isLost || this.#closedAt !== undefined;
  }

  /**
   * Call it often. A browser delays a WebSocket the longer, the more of them have failed. So none
   * is tried until the ward server has answered a plain request.
   * @param {number} answeredAt When it last did.
   */
  maintain(answeredAt) {
    const age = now() - this.#openedAt;
    if (this.#closedAt === undefined) {
      if (this.isLost && age > SLOWEST_OPENING_MS) this.close();
    } else if (answeredAt > this.#closedAt && age > RETRY_MS) {
      this.#open();
    }
  }

  close() {
    this.#closedAt = now();
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }

  #open() {
    this.#closedAt = undefined;
    this.#openedAt = now();
    this.#socket = openSocket("live");
    this.#socket.onclose = () => this.close();
    // The quickest message so far relates the server's clock to ours.
    let lead = Infinity;
    let previousClock = 0;
    this.#socket.onmessage = (event) => {
      const message = /** @type {BoardMessage} */ (JSON.parse(event.data));
      const clock = message.clock_ms ?? 0;
      lead = Math.min(now() - clock, lead + (clock - previousClock) * DRIFT_RATIO);
      previousClock = clock;
      // In this order, so that a message which the page chokes on does not count as news.
      this.onMessage(message, clock + lead);
      this.#newsAt = clock + lead;
    };
  }
}
