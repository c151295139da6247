import { titleOf } from "./alert_list.js";
import { colour, make, setAttribute, setText } from "./dom.js";
import { VITALS } from "./vitals.js";
import { duration, listed, priorityOf, reasonFor, unreality } from "./words.js";

/** @import {Alarm, Bed, Board} from "./board.js" */
/** @import {VitalDefinition} from "./vitals.js" */

const DANGERS = ["VITAL_STATUS_NO_PULSE", "VITAL_STATUS_TOO_SLOW"];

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

  /** @param {VitalDefinition} definition */
  constructor(definition) {
    const { key, label, symbol } = definition;
    const heading = make("span", "label", `${label} ${symbol}`);
    const reading = make("div", "reading", this.#value, this.#reason);
    this.element = make("div", `vital ${key}`, heading, reading, this.canvas);
    this.definition = definition;
    this.ink = colour(key);
  }

  /** @param {BedVitals} vitals @param {boolean} isVacant */
  show(vitals, isVacant) {
    const vital = vitals[this.definition.field];
    const isApnea = this.definition.name === "respiration_rate" && !!vitals.breathing?.apnea;
    const apneaS = vitals.breathing?.pause_s ?? 0;
    const value = isApnea ? undefined : vital?.value;
    const reason = isApnea ? `No breath\n${duration(apneaS * 1000)}` : reasonFor(vital, isVacant);
    setText(this.#value, value?.toFixed(this.definition.decimals) ?? "");
    setText(this.#reason, value === undefined ? reason : "");
    this.element.classList.toggle("missing", value === undefined);
    const isDanger = isApnea || DANGERS.includes(vital?.status ?? "");
    this.element.classList.toggle("danger", isDanger);
  }

  /** @param {VitalView} other */
  isMissingLike(other) {
    const reason = this.#reason.textContent;
    return reason !== "" && reason === other.#reason.textContent;
  }
}

/** Those that have no place of their own on a tile. @param {BedVitals} vitals */
function otherValues(vitals) {
  return VITALS.map(({ isAlwaysShown, field, label, decimals, symbol }) => {
    const value = vitals[field]?.value;
    return !isAlwaysShown && value !== undefined && `${label} ${value.toFixed(decimals)} ${symbol}`;
  });
}

/** One bed at a glance. */
export class Tile {
  #name = make("span", "name");
  #state = make("span", "state");
  #views = VITALS.filter((vital) => vital.isAlwaysShown).map((vital) => new VitalView(vital));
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
      ...this.#views.map((view) => view.element),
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
    for (const view of this.#views) view.show(vitals, occupancy === "vacant");
    const isBlank =
      occupancy !== "occupied" && this.#views.every((view) => view.isMissingLike(this.#views[0]));
    this.element.classList.toggle("blank", isBlank);
    setText(this.#unreal, unreality(vitals.provenance));

    const wasOccupied = vitals.last_known_occupancy === "OCCUPANCY_OCCUPIED";
    const place = listed(
      !bed.id && "Its beds are not known",
      occupancy === "unknown" && wasOccupied && "Was in bed",
      ...otherValues(vitals),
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
    for (const { definition, canvas, ink } of this.#views) {
      this.#bed?.traces[definition.key]?.draw(canvas, ink, at);
    }
  }
}
