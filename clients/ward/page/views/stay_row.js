import { dateOf, listed, patientOf } from "../logic/words.js";
import { make, setText } from "./dom.js";

/** One present or past stay of a bed. */
export class StayRow {
  #who = make("strong");
  #when = make("p", "hint");
  #report = make("button", "", "Night report");
  #export = make("button", "", "Export");
  #erase = make("button", "", "Erase identity");
  #buttons = make("div", "buttons", this.#report, this.#export, this.#erase);
  element = make("li", "", make("div", "", this.#who, this.#when), this.#buttons);

  /**
   * @param {Stay} stay @param {() => void} openReport
   * @param {{export: () => void, erase: () => void} | undefined} actions
   */
  show(stay, openReport, actions) {
    const end = stay.places.at(-1)?.end_time;
    const start = dateOf(Date.parse(stay.places[0].start_time));
    const beds = stay.places.length > 1 && stay.places.map(({ bed_id }) => bed_id).join(" → ");
    setText(this.#who, listed(patientOf(stay), stay.name && stay.patient_id));
    setText(
      this.#when,
      listed(end ? `${start} to ${dateOf(Date.parse(end))}` : `Since ${start}`, beds),
    );
    this.#report.onclick = openReport;
    this.#export.hidden = this.#erase.hidden = !actions;
    this.#export.onclick = actions?.export ?? null;
    this.#erase.onclick = actions?.erase ?? null;
    this.#erase.disabled = !!stay.identity_erased;
  }
}
