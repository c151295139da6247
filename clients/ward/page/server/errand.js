import { now } from "../logic/clock.js";
import { hasEnded, listed, patientOf } from "../logic/words.js";
import { change, get, Refusal } from "./api.js";

/** @import {Bed, Board} from "../logic/board.js" */

const LONGEST_ECHO_MS = 2000;

/** A change to a bed as the nurse saw it. It is refused if somebody else came first. */
export class Errand {
  /** @param {Bed} bed @param {Board} board @param {{actor: string}} account */
  constructor(bed, board, account) {
    this.bed = board.beds.get(bed.key) ?? bed;
    this.board = board;
    this.account = account;
  }

  /** Which bed, and who is in it. */
  get subject() {
    return listed(this.bed.name, patientOf(this.bed.care?.stay));
  }

  /** The bed as it is now. */
  get present() {
    return this.board.beds.get(this.bed.key) ?? this.bed;
  }

  /** The titles of the alerts about the patient that are active now. */
  activeAlerts() {
    return this.board
      .alarms()
      .filter(({ bed }) => bed?.key === this.bed.key)
      .map(({ open }) => open.alert)
      .filter((alert) => alert.category === "ALERT_CATEGORY_PHYSIOLOGICAL" && !hasEnded(alert))
      .map((alert) => alert.title);
  }

  async settings() {
    /** @type {BedDetail} */
    const detail = await get("bed", { daemon: this.bed.daemon, bed: this.bed.id });
    return detail.bed;
  }

  /** @param {string} why */
  checkUnchanged(why = "somebody else changed this bed since you looked") {
    if (this.present.care?.etag === this.bed.care?.etag) return;
    throw new Refusal(409, `${why}. Close this form to see how it is now`);
  }

  /** @template Reply @param {string} route @param {object} body @param {object} query @returns {Promise<Reply>} */
  send(route, body, query = {}) {
    const { daemon } = this.bed;
    return change(route, { daemon, ...query }, { actor: this.account.actor, ...body });
  }

  /** @param {string} route @param {object} body @param {object} query */
  async change(route, body = {}, query = {}) {
    const etag = this.bed.care?.etag;
    try {
      await this.send(route, { bed_id: this.bed.id, etag, ...body }, query);
    } catch (error) {
      if (error instanceof Refusal && error.status === 409) this.checkUnchanged(error.message);
      throw error;
    }
    // Until the screen shows this change, it would make the nurse's next one be refused.
    const giveUpAt = now() + LONGEST_ECHO_MS;
    while (this.present.care?.etag === etag && now() < giveUpAt) {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}
