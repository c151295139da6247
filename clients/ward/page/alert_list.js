import { post } from "./api.js";
import { KeyedList, make, part, setAttribute, setText } from "./dom.js";
import { capitalised, duration, listed, priorityOf, problemOf, unreality } from "./words.js";

/** @import {Account} from "./account.js" */
/** @import {Alarm, Board} from "./board.js" */

/** @param {Alarm} alarm @param {Board} board */
function detailOf({ open, isStranded, pausedUntil }, board) {
  const { alert } = open;
  const earlier = alert.earlier_acknowledgements?.at(-1);
  return listed(
    alert.acknowledgement && `Acknowledged by ${alert.acknowledgement.actor}`,
    !alert.acknowledgement && earlier && `Sounds again after ${earlier.actor} acknowledged it`,
    pausedUntil !== undefined && `Paused, ${duration(pausedUntil - board.wallTime)} left`,
    isStranded && alert.id !== undefined && "Last known state",
    alert.sensor_id,
    capitalised(alert.detail ?? ""),
    `Raised ${duration(board.wallTime - Date.parse(alert.raise_time))} ago`,
    unreality(alert.provenance),
  );
}

/** @param {Alert} alert */
export const titleOf = (alert) =>
  alert.state === "ALERT_STATE_LATCHED" ? `${alert.title}, ended` : alert.title;

class Card {
  #marks = make("span", "marks");
  #headline = make("span", "headline");
  #detail = make("span", "detail");
  #refusal = make("span", "refusal");
  #link = make("a", "", this.#headline, this.#detail, this.#refusal);
  #pause = make("button", "", "Pause");
  #acknowledge = make("button", "", "Acknowledge");
  element = make("li", "alert", this.#marks, this.#link, this.#pause, this.#acknowledge);

  constructor() {
    this.#pause.title = "Silence it for 2 minutes";
    this.#acknowledge.title = "Silence it until its reminder, or until it gets worse";
  }

  /** @param {Alarm} alarm @param {Board} board @param {Account} account */
  show(alarm, board, account) {
    const { open, bed } = alarm;
    const priority = priorityOf(open.alert);
    setAttribute(this.element, "data-priority", priority.name);
    setAttribute(this.element, "data-sounding", `${alarm.isSounding}`);
    setAttribute(this.#marks, "title", `${capitalised(priority.name)} priority`);
    setAttribute(this.#link, "href", bed && `#bed/${bed.key}`);
    setText(this.#marks, "!".repeat(priority.rank));
    setText(
      this.#headline,
      listed(titleOf(open.alert), bed?.name ?? open.alert.bed_id ?? open.daemon),
    );
    setText(this.#detail, detailOf(alarm, board));
    if (!alarm.isSounding) setText(this.#refusal, "");

    const isOwn = board.isOwn(open);
    this.#pause.hidden = !alarm.isSounding || !(isOwn || account.isOperator);
    this.#acknowledge.hidden =
      !!open.alert.acknowledgement || alarm.isStranded || !account.isOperator;
    this.#pause.onclick = () =>
      isOwn ? board.pauseHere(alarm) : this.#ask("pause", open, account);
    this.#acknowledge.onclick = () => this.#ask("acknowledge", open, account);
  }

  /**
   * The card changes only when the daemon says that the alert has.
   * @param {string} action @param {OpenAlert} open @param {Account} account
   */
  async #ask(action, { daemon, outage, alert }, { actor }) {
    setText(this.#refusal, "");
    this.#pause.disabled = this.#acknowledge.disabled = true;
    try {
      await post(action, {
        daemon,
        outage,
        id: alert.id,
        occurrence: alert.occurrence_count,
        actor,
      });
    } catch (error) {
      setText(this.#refusal, `Not done. ${problemOf(error)}`);
    }
    this.#pause.disabled = this.#acknowledge.disabled = false;
  }
}

/** The open alerts, above every view. */
export class AlertList {
  #section = part("alerts");
  /** @type {KeyedList<Alarm, Card>} */
  #cards = new KeyedList(part("alert-list"), () => new Card());
  #mostUrgent = "";

  /** @param {Alarm[]} alarms @param {Board} board @param {Account} account */
  show(alarms, board, account) {
    const { length } = alarms;
    const isKnown = board.daemons.length > 0 && board.daemons.every((d) => d.link === "live");
    this.#section.hidden = length === 0 && account.mustSignIn;
    this.#section.classList.toggle("calm", length === 0);
    const calm = isKnown ? "No alerts" : "Connecting…";
    setText(part("alert-count"), length > 0 ? `${length} alert${length > 1 ? "s" : ""}` : calm);
    this.#cards.show(alarms, (card, alarm) => card.show(alarm, board, account));

    const mostUrgent = alarms[0]?.key ?? "";
    if (mostUrgent !== this.#mostUrgent) this.#cards.parent.scrollTop = 0;
    this.#mostUrgent = mostUrgent;
  }
}
