import { now } from "../logic/clock.js";
import { problemOf } from "../logic/words.js";

/**
 * Asks the ward server again and again. An answer to an earlier question is dropped.
 * @template Question, Reply
 */
export class Poll {
  /** @type {Reply | undefined} */
  reply;
  problem = "";
  #question = "";
  #asked = 0;
  #dueAt = 0;

  /** @param {(question: Question) => Promise<Reply>} ask @param {number} periodMs */
  constructor(ask, periodMs) {
    this.ask = ask;
    this.periodMs = periodMs;
  }

  /** Call it often. @param {Question | undefined} question With none, it forgets the last. */
  async maintain(question) {
    const text = JSON.stringify(question) ?? "";
    if (text !== this.#question) Object.assign(this, { reply: undefined, problem: "" });
    else if (now() < this.#dueAt) return;
    this.#question = text;
    this.#dueAt = Infinity;
    const asked = ++this.#asked;
    if (question === undefined) return;
    const outcome = await this.ask(question).then(
      (reply) => ({ reply, problem: "" }),
      (error) => ({ problem: problemOf(error) }),
    );
    if (asked !== this.#asked) return;
    Object.assign(this, outcome);
    this.#dueAt = now() + this.periodMs;
  }

  /** Asks again without waiting, and keeps the reply meanwhile. */
  hurry() {
    this.#dueAt = 0;
  }
}
