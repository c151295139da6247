import { titleOf } from "./alert_list.js";
import { colour, make, setAttribute, setText } from "./dom.js";
import { VITALS } from "./vitals.js";
import { duration, listed, priorityOf, reasonFor, unreality } from "./words.js";

/** @import {Alarm, Bed, Board} from "./board.js" */
/** @import {VitalDefinition} from "./vitals.js" */

const DANGERS = [
  "VITAL_STATUS_NO_PULSE",
  "VITAL_STATUS_TOO_SLOW",
  "VITAL_STATUS_BELOW_RANGE",
  "VITAL_STATUS_ABOVE_RANGE",
];

const PHASES_OF_DOUBT = ["BED_PHASE_MAYBE_GONE", "BED_PHASE_UNSEEN"];

/** @param {BedVitals} vitals */
const hasValue = (vitals) => VITALS.some(({ field }) => vitals[field]?.value !== undefined);

/** Only a live word of "vacant" is shown as vacant. @param {Bed} bed */
export function occupancyOf({ vitals }) {
  if (PHASES_OF_DOUBT.includes(vitals.phase ?? "") && !hasValue(vitals)) return "unknown";
  if (vitals.occupancy === "OCCUPANCY_OCCUPIED") return "occupied";
  return vitals.occupancy === "OCCUPANCY_VACANT" ? "vacant" : "unknown";
}

const STATE_WORDS = { occupied: "In bed", vacant: "Vacant", unknown: "Unknown" };

/**
 * Those that say more than the occupancy. They are short, to leave room for the bed's name.
 * @type {Record<string, string>}
 */
const PHASE_WORDS = {
  BED_PHASE_ATTENDED: "Attended",
  BED_PHASE_LEAVING: "Getting up",
  BED_PHASE_MAYBE_GONE: "Unsure",
  BED_PHASE_UNSEEN: "Not seen",
};

/** @param {Bed} bed */
function stateOf(bed) {
  if (bed.link === "unreachable") return "Unreachable";
  return PHASE_WORDS[bed.vitals.phase ?? ""] ?? STATE_WORDS[occupancyOf(bed)];
}

/** @param {BedVitals} vitals */
function othersInView({ others_in_view = 0, occupancy }) {
  if (others_in_view === 0) return false;
  if (occupancy === "OCCUPANCY_VACANT") return "Someone nearby";
  return others_in_view === 1 ? "Someone else in view" : `${others_in_view} others in view`;
}

/** What stands in place of the breathing rate, if anything. @param {BedVitals} vitals */
function breathingDanger({ breathing = {} }) {
  if (breathing.apnea) return `No breath\n${duration((breathing.pause_s ?? 0) * 1000)}`;
  return breathing.paradoxical ? "Effort,\nno air" : undefined;
}

/** What hides both rates at once, in words for the whole tile. @param {BedVitals} vitals */
function sharedReason(vitals) {
  const rates = VITALS.filter((vital) => vital.isAlwaysShown);
  const statuses = rates.map(({ field }) => vitals[field]?.status ?? "");
  if (hasValue(vitals) || breathingDanger(vitals)) return undefined;
  if (statuses.some((status) => DANGERS.includes(status))) return undefined;
  if (vitals.phase === "BED_PHASE_MAYBE_GONE") return "May have left";
  const isMasked = statuses.every((status) => status === "VITAL_STATUS_SOMEONE_ELSE");
  return isMasked ? "Cannot tell whose breathing" : undefined;
}

class VitalView {
  #value = make("span", "value");
  #reason = make("span", "reason");
  #remark = make("span", "remark");
  canvas = make("canvas");

  /** @param {VitalDefinition} definition */
  constructor(definition) {
    const { key, label, symbol } = definition;
    const heading = make("span", "label", `${label} ${symbol}`, this.#remark);
    const reading = make("div", "reading", this.#value, this.#reason);
    this.element = make("div", `vital ${key}`, heading, reading, this.canvas);
    this.definition = definition;
    this.ink = colour(key);
  }

  /** @param {BedVitals} vitals @param {boolean} isVacant */
  show(vitals, isVacant) {
    const vital = vitals[this.definition.field];
    const danger =
      this.definition.name === "respiration_rate" ? breathingDanger(vitals) : undefined;
    const value = danger ? undefined : vital?.value;
    const reason = danger ?? sharedReason(vitals) ?? reasonFor(vital, isVacant);
    setText(this.#value, value?.toFixed(this.definition.decimals) ?? "");
    setText(this.#reason, value === undefined ? reason : "");
    const isIrregular = this.definition.name === "heart_rate" && vitals.irregular_pulse;
    setText(this.#remark, isIrregular ? "Irregular" : "");
    this.element.classList.toggle("missing", value === undefined);
    const isDanger = !!danger || DANGERS.includes(vital?.status ?? "");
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
    setText(this.#state, stateOf(bed));
    this.#state.classList.toggle("doubt", PHASES_OF_DOUBT.includes(vitals.phase ?? ""));
    for (const view of this.#views) view.show(vitals, occupancy === "vacant");
    const isBlank =
      (occupancy !== "occupied" || sharedReason(vitals) !== undefined) &&
      this.#views.every((view) => view.isMissingLike(this.#views[0]));
    this.element.classList.toggle("blank", isBlank);
    setText(this.#unreal, unreality(vitals.provenance));

    const wasOccupied = vitals.last_known_occupancy === "OCCUPANCY_OCCUPIED";
    const place = listed(
      !bed.id && "Its beds are not known",
      occupancy === "unknown" && wasOccupied && "Was in bed",
      ...otherValues(vitals),
      othersInView(vitals),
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
