import { openSocket } from "./api.js";
import { now } from "./clock.js";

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
  #newsAt = now();

  /** @param {(message: BoardMessage, sentAt: number) => void} onMessage */
  constructor(onMessage) {
    this.onMessage = onMessage;
  }

  get isLost() {
    return now() - this.#newsAt > LOST_AFTER_MS;
  }

  /** Call it often. */
  maintain() {
    const age = now() - this.#openedAt;
    const isClosed = !this.#socket || this.#socket.readyState === WebSocket.CLOSED;
    if (isClosed ? age > RETRY_MS : this.isLost && age > SLOWEST_OPENING_MS) this.#open();
  }

  #open() {
    if (this.#socket) this.#socket.onmessage = null;
    this.#socket?.close();
    this.#openedAt = now();
    this.#socket = openSocket("live");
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
