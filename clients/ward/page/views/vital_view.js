import { breathingDanger, DANGERS, limitsOf, sharedReason } from "../logic/bed_words.js";
import { reasonFor } from "../logic/words.js";
import { VITALS } from "../vitals.js";
import { freshCanvas, make, setText } from "./dom.js";

/** @import {Bed} from "../logic/board.js" */
/** @import {Trace} from "../logic/trace.js" */
/** @import {VitalDefinition} from "../vitals.js" */

/** One vital of a tile: its value and its waveform, or why there is none. */
export class VitalView {
  #value = make("span", "value");
  #reason = make("span", "reason");
  #limits = make("span", "limits");
  #remark = make("span", "remark");
  #canvas = make("canvas");

  /** @param {VitalDefinition} definition */
  constructor(definition) {
    const { key, label, symbol, isAlwaysShown } = definition;
    const heading = make("span", "label", `${label} ${symbol}`);
    const reading = make("div", "reading", this.#value, this.#reason, this.#limits);
    this.element = make("div", `vital ${key}`, heading, reading);
    if (isAlwaysShown) this.element.append(make("div", "wave", this.#canvas, this.#remark));
    else this.element.classList.add("extra");
    this.definition = definition;
  }

  /** @param {Bed} bed @param {boolean} isVacant */
  show(bed, isVacant) {
    const { vitals } = bed;
    const { field, name, decimals, isAlwaysShown } = this.definition;
    const vital = vitals[field];
    this.element.hidden =
      !isAlwaysShown && (!vital || vital.status === "VITAL_STATUS_NOT_MEASURED");
    const danger = name === "respiration_rate" ? breathingDanger(vitals) : undefined;
    const value = danger ? undefined : vital?.value;
    const reason = danger ?? sharedReason(bed, VITALS) ?? reasonFor(vital, isVacant);
    setText(this.#value, value?.toFixed(decimals) ?? "");
    setText(this.#reason, value === undefined ? reason : "");
    const [low = "–", high = "–"] = limitsOf(bed.care?.limits, this.definition);
    setText(this.#limits, value !== undefined && bed.care?.limits ? `${high}\n${low}` : "");
    setText(this.#remark, name === "heart_rate" && vitals.irregular_pulse ? "Irregular" : "");
    this.element.classList.toggle("missing", value === undefined);
    this.element.classList.toggle("danger", !!danger || DANGERS.includes(vital?.status ?? ""));
  }

  /** @param {VitalView} other */
  isMissingLike(other) {
    const reason = this.#reason.textContent;
    return reason !== "" && reason === other.#reason.textContent;
  }

  /** @param {Trace} trace @param {string} ink @param {number} at */
  draw(trace, ink, at) {
    const { pen, width, height } = freshCanvas(this.#canvas);
    pen.beginPath();
    for (const run of trace.runs(at, trace.spanMs * Math.min(1, 0.35 + width / 800))) {
      for (const [index, { x, sample }] of run.entries()) {
        const y = (height / 2) * (1 - 0.8 * Math.max(-1.15, Math.min(1.15, sample)));
        if (index === 0) pen.moveTo(width * x, y);
        else pen.lineTo(width * x, y);
      }
    }
    pen.strokeStyle = ink;
    pen.lineWidth = Math.min(3, 1.1 + height / 80);
    pen.lineJoin = "round";
    pen.stroke();
  }
}
