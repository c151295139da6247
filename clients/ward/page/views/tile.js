import {
  alarmsOf,
  isInDoubt,
  marksOfCare,
  occupancyOf,
  othersInView,
  sharedReason,
  standbyOf,
  stateOf,
} from "../logic/bed_words.js";
import { now } from "../logic/clock.js";
import {
  hasEnded,
  listed,
  marksOf,
  patientOf,
  priorityOf,
  spelledOut,
  titleOf,
  unreality,
} from "../logic/words.js";
import { SETTINGS, VITALS } from "../vitals.js";
import { colour, make, setAttribute, setText } from "./dom.js";
import { VitalView } from "./vital_view.js";

/** @import {Alarm, Bed, Board} from "../logic/board.js" */

// A longer name is set smaller, and wraps.
const LONGEST_LARGE_NAME = 12;

/** Sizes the tiles in an element. @param {HTMLElement} parent @param {{isWide: boolean, fontPx: number}} shape */
export function shapeTiles(parent, { isWide, fontPx }) {
  parent.classList.toggle("wide", isWide);
  parent.style.setProperty("--tile-font", `${fontPx.toFixed(1)}px`);
}

/** One bed at a glance. */
export class Tile {
  #name = make("span", "name");
  #state = make("span", "state");
  #patient = make("span", "patient");
  #views = VITALS.map((vital) => new VitalView(vital));
  #off = make("span", "off");
  #changed = make("span", "changed");
  #place = make("span", "place");
  #unreal = make("span", "unreal");
  #standbyLeft = make("strong");
  #standbyWhy = make("span");
  #standby = make("div", "standby", this.#standbyLeft, this.#standbyWhy);
  #banner = make("div", "banner");
  /** @type {Bed | undefined} */
  #bed;

  element = make(
    "a",
    "tile",
    make("header", "", this.#state, this.#name, this.#patient),
    make(
      "div",
      "body",
      make("div", "vitals", ...this.#views.map((view) => view.element)),
      make("div", "notes", this.#off, this.#changed, this.#place, this.#unreal),
      make("footer", "", this.#standby, this.#banner),
    ),
  );

  /** @param {Bed} bed @param {Alarm[]} alarms @param {Board} board */
  show(bed, alarms, board) {
    this.#bed = bed;
    const { vitals } = bed;
    const occupancy = occupancyOf(bed, VITALS);
    setAttribute(this.element, "href", bed.id ? `#bed/${bed.key}` : undefined);
    setAttribute(this.element, "data-state", occupancy);
    setText(this.#name, bed.name);
    this.#name.classList.toggle("long", bed.name.length > LONGEST_LARGE_NAME);
    setText(this.#state, stateOf(bed, VITALS));
    this.#state.classList.toggle("doubt", isInDoubt(vitals));

    for (const view of this.#views) view.show(bed, occupancy === "vacant");
    const rates = this.#views.filter((view) => view.definition.isAlwaysShown);
    const isBlank =
      (occupancy !== "occupied" || sharedReason(bed, VITALS) !== undefined) &&
      rates.every((view) => view.isMissingLike(rates[0]));
    this.element.classList.toggle("blank", isBlank);

    const wasOccupied = vitals.last_known_occupancy === "OCCUPANCY_OCCUPIED";
    const place = listed(
      !bed.id && "Its beds are not known",
      occupancy === "unknown" && wasOccupied && "Was in bed",
      othersInView(vitals),
      bed.id && board.daemons.length > 1 && bed.daemon,
    );
    setText(this.#place, place);
    setText(this.#unreal, unreality(vitals.provenance));
    this.#showCare(bed);
    this.#showAlarms(alarmsOf(bed, alarms));
  }

  /** @param {Bed} bed */
  #showCare(bed) {
    const { stay, profile = "PROFILE_ADULT" } = bed.care ?? {};
    const age = profile !== "PROFILE_ADULT" && spelledOut(profile.replace("PROFILE_", ""));
    setText(this.#patient, listed(bed.care && (patientOf(stay) || "Not admitted"), age));
    this.#patient.classList.toggle("nobody", !stay);
    const { off, changed } = marksOfCare(bed.care ?? {}, SETTINGS);
    setText(this.#off, off);
    setText(this.#changed, changed);
    const standby = standbyOf(bed, now());
    this.element.classList.toggle("in-standby", !!standby);
    this.#standby.hidden = !standby;
    setText(this.#standbyLeft, standby ? `ALARMS OFF ${standby.left}\u00a0left` : "");
    setText(this.#standbyWhy, standby ? `Standby: ${standby.why}` : "");
  }

  /** @param {Alarm[]} alarms */
  #showAlarms([first, ...others]) {
    const alert = first?.open.alert;
    setAttribute(this.element, "data-priority", alert && priorityOf(alert).name);
    setAttribute(this.element, "data-sounding", first && `${first.isSounding}`);
    this.element.classList.toggle("ended", !!alert && hasEnded(alert));
    this.#banner.hidden = !first;
    const more = others.length > 0 ? ` +${others.length}` : "";
    setText(this.#banner, alert ? `${marksOf(alert)} ${titleOf(alert)}${more}` : "");
  }

  /** @param {number} at */
  draw(at) {
    const { top, bottom } = this.element.getBoundingClientRect();
    if (bottom <= 0 || top >= innerHeight) return;
    for (const view of this.#views) {
      const trace = this.#bed?.traces[view.definition.key];
      if (trace) view.draw(trace, colour(view.definition.key), at);
    }
  }
}
