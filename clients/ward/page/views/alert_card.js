import { now } from "../logic/clock.js";
import { Settling } from "../logic/steadiness.js";
import {
  capitalised,
  countdown,
  duration,
  hasEnded,
  listed,
  marksOf,
  patientOf,
  priorityOf,
  titleOf,
  unreality,
} from "../logic/words.js";
import { failureOf, post } from "../server/api.js";
import { make, setAttribute, setText } from "./dom.js";

/** @import {Account} from "./account.js" */
/** @import {Board} from "../logic/board.js" */
/** @import {ListedAlarm} from "../logic/steadiness.js" */

/** @param {ListedAlarm} alarm @param {Board} board */
function answerTo({ open: { alert }, pause, isGone, isStranded }, board) {
  if (isGone) return "Closed";
  const earlier = alert.earlier_acknowledgements?.at(-1);
  return listed(
    alert.acknowledgement && `Acknowledged by ${alert.acknowledgement.actor}`,
    pause && `Paused by ${pause.actor}, ${countdown(pause.endTime - board.wallTime)} left`,
    !alert.acknowledgement && !pause && earlier && `Sounds again after ${earlier.actor}`,
    isStranded && alert.id !== undefined && "Last known state",
  );
}

/** One open alert. Its two buttons keep their places, whatever becomes of it. */
export class AlertCard {
  #marks = make("span", "marks");
  #title = make("span");
  #place = make("span", "place");
  #headline = make("span", "headline", this.#title, make("span", "joint", " · "), this.#place);
  #patient = make("span", "patient");
  #answer = make("span", "answer");
  #detail = make("span", "detail");
  #link = make("a", "", make("span", "top", this.#marks, " ", this.#headline));
  #pause = make("button");
  #acknowledge = make("button", "", "Acknowledge");
  element = make("li", "alert", this.#link, make("div", "buttons", this.#acknowledge, this.#pause));
  #settling = new Settling();
  #meaning = "";
  #isArmed = false;
  #isAsking = false;
  #refusal = "";

  constructor() {
    this.#link.append(this.#patient, this.#answer, this.#detail);
    this.#acknowledge.title = "Silence it until its reminder, or until it gets worse";
  }

  /** @param {ListedAlarm} alarm @param {Board} board @param {Account} account @param {boolean} isElsewhere */
  show(alarm, board, account, isElsewhere) {
    const { open, bed, pause, isSounding, isGone = false } = alarm;
    const { alert } = open;
    const meaning = JSON.stringify([alert.occurrence_count, !pause, isSounding]);
    if (meaning !== this.#meaning) this.#refusal = "";
    this.#meaning = meaning;

    setAttribute(this.element, "data-priority", priorityOf(alert).name);
    setAttribute(this.element, "data-sounding", `${isSounding}`);
    this.element.classList.toggle("gone", isGone);
    this.element.classList.toggle("ended", hasEnded(alert));
    setAttribute(this.#marks, "title", `${capitalised(priorityOf(alert).name)} priority`);
    setAttribute(this.#link, "href", bed && `#bed/${bed.key}`);
    setText(this.#marks, marksOf(alert));
    setText(this.#title, titleOf(alert));
    setText(this.#place, bed?.name ?? alert.bed_id ?? (open.daemon || "All beds"));
    setText(this.#patient, listed(isElsewhere && "Not your bed", patientOf(bed?.care?.stay)));
    setText(this.#answer, this.#refusal || answerTo(alarm, board));
    const age = `${duration(board.wallTime - Date.parse(alert.raise_time))} ago`;
    const detail = capitalised(alert.detail ?? "");
    setText(this.#detail, listed(alert.sensor_id, detail, age, unreality(alert.provenance)));

    const isOwn = board.isOwn(open);
    const mayPause =
      (isSounding || (pause && !alert.acknowledgement)) && (isOwn || account.isOperator);
    const mayAcknowledge = !alert.acknowledgement && !alarm.isStranded && account.isOperator;
    this.#pause.classList.toggle("absent", isGone || !mayPause);
    this.#acknowledge.classList.toggle("absent", isGone || !mayAcknowledge);
    setText(this.#pause, pause ? "End pause" : "Pause 2 min");
    this.#acknowledge.onclick = () => this.#isArmed && this.#ask("acknowledge", open, account);
    this.#pause.onclick = () => {
      if (!this.#isArmed) return;
      if (!isOwn) this.#ask(pause ? "resume-alert" : "pause", open, account);
      else if (pause) board.resumeHere(alarm);
      else board.pauseHere(alarm);
    };
  }

  /** Call it once the list is laid out. @param {string} place */
  settleAt(place) {
    this.#isArmed = this.#settling.isSettled(place + this.#meaning, now()) && !this.#isAsking;
    // With `disabled`, a button would lose the keyboard.
    for (const button of [this.#pause, this.#acknowledge]) {
      setAttribute(button, "aria-disabled", `${!this.#isArmed}`);
    }
  }

  /**
   * The card changes only when the daemon says that the alert has.
   * @param {string} action @param {OpenAlert} open @param {Account} account
   */
  async #ask(action, { daemon, outage, alert: { id, occurrence_count } }, { actor }) {
    this.#refusal = "";
    this.#isArmed = false;
    this.#isAsking = true;
    try {
      await post(action, { daemon, outage, id, occurrence: occurrence_count, actor });
    } catch (error) {
      this.#refusal = failureOf(error);
    }
    this.#isAsking = false;
  }
}
