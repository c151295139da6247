import { titleOf } from "./alert_list.js";
import { colour, make, setAttribute, setText } from "./dom.js";
import { duration, listed, priorityOf, reasonFor, unreality } from "./words.js";

/** @import {Alarm, Bed, Board} from "./board.js" */

/** Only a live word of "vacant" is shown as vacant. @param {Bed} bed */
export function occupancyOf({ vitals }) {
  if (vitals.occupancy === "OCCUPANCY_OCCUPIED") return "occupied";
  return vitals.occupancy === "OCCUPANCY_VACANT" ? "vacant" : "unknown";
}

const STATE_WORDS = { occupied: "In bed", vacant: "Vacant", unknown: "Unknown" };

class VitalView {
  #value = make("span", "value");
  #reason = make("span", "reason");
  canvas = make("canvas");

  /** @param {string} kind @param {string} label */
  constructor(kind, label) {
    const reading = make("div", "reading", this.#value, this.#reason);
    this.element = make("div", `vital ${kind}`, make("span", "label", label), reading, this.canvas);
    this.ink = colour(kind);
  }

  /** @param {Vital | undefined} vital @param {boolean} isVacant @param {number} [apneaS] */
  show(vital, isVacant, apneaS) {
    const isApnea = apneaS !== undefined;
    const value = isApnea ? undefined : vital?.value;
    const reason = isApnea ? `No breath\n${duration(apneaS * 1000)}` : reasonFor(vital, isVacant);
    setText(this.#value, value?.toFixed(0) ?? "");
    setText(this.#reason, value === undefined ? reason : "");
    this.element.classList.toggle("missing", value === undefined);
    this.element.classList.toggle("apnea", isApnea);
  }

  /** @param {VitalView} other */
  isMissingLike(other) {
    const reason = this.#reason.textContent;
    return reason !== "" && reason === other.#reason.textContent;
  }
}

/** One bed at a glance. */
export class Tile {
  #name = make("span", "name");
  #state = make("span", "state");
  #heart = new VitalView("heart", "Heart /min");
  #breath = new VitalView("breath", "Breaths /min");
  #banner = make("span", "banner");
  #place = make("span", "place");
  #unreal = make("span", "unreal");
  /** @type {Bed | undefined} */
  #bed;

  element = make(
    "a",
    "tile",
    make(
      "div",
      "face",
      make("header", "", this.#name, this.#state),
      this.#heart.element,
      this.#breath.element,
      make("footer", "", this.#banner, this.#place, this.#unreal),
    ),
  );

  /** @param {Bed} bed @param {Alarm[]} alarms @param {Board} board */
  show(bed, alarms, board) {
    this.#bed = bed;
    const { vitals } = bed;
    const occupancy = occupancyOf(bed);
    setAttribute(this.element, "href", bed.id ? `#bed/${bed.key}` : undefined);
    setAttribute(this.element, "title", bed.name);
    setAttribute(this.element, "data-state", occupancy);
    setText(this.#name, bed.name);
    setText(this.#state, bed.link === "unreachable" ? "Unreachable" : STATE_WORDS[occupancy]);
    this.#heart.show(vitals.heart_rate_bpm, occupancy === "vacant");
    const apneaS = vitals.breathing?.apnea ? (vitals.breathing.pause_s ?? 0) : undefined;
    this.#breath.show(vitals.respiration_rate_bpm, occupancy === "vacant", apneaS);
    const isBlank = occupancy !== "occupied" && this.#breath.isMissingLike(this.#heart);
    this.element.classList.toggle("blank", isBlank);
    setText(this.#unreal, unreality(vitals.provenance));

    const wasOccupied = vitals.last_known_occupancy === "OCCUPANCY_OCCUPIED";
    const spo2 = vitals.spo2_percent?.value;
    const place = listed(
      !bed.id && "Its beds are not known",
      occupancy === "unknown" && wasOccupied && "Was in bed",
      spo2 !== undefined && `SpO₂ ${spo2.toFixed(0)} %`,
      bed.id && board.daemons.length > 1 && bed.daemon,
      bed.display_name && bed.id,
    );
    setText(this.#place, place);
    this.#showAlarms(alarms.filter((alarm) => alarm.bed?.key === bed.key));
  }

  /** @param {Alarm[]} alarms */
  #showAlarms([first, ...others]) {
    setAttribute(this.element, "data-priority", first && priorityOf(first.open.alert).name);
    setAttribute(this.element, "data-sounding", first && `${first.isSounding}`);
    this.#banner.hidden = !first;
    this.#place.hidden = !!first;
    const more = others.length > 0 ? ` +${others.length}` : "";
    setText(this.#banner, first ? titleOf(first.open.alert) + more : "");
  }

  /** @param {number} at */
  draw(at) {
    const { top, bottom } = this.element.getBoundingClientRect();
    if (bottom <= 0 || top >= innerHeight) return;
    this.#bed?.heart.draw(this.#heart.canvas, this.#heart.ink, at);
    this.#bed?.breath.draw(this.#breath.canvas, this.#breath.ink, at);
  }
}
