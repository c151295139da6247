import { hasEnded, listed, marksOf, priorityOf, titleOf } from "../logic/words.js";
import { KeyedList, make, part, setAttribute, setText } from "./dom.js";

/** @import {Alarm} from "../logic/board.js" */

const PLACES = 9;
// A bed with a longer name goes by its id here.
const LONGEST_NAME = 12;

/** @param {Alarm} alarm */
function labelOf({ bed, open: { alert, daemon } }) {
  const place = bed && bed.name.length <= LONGEST_NAME ? bed.name : (alert.bed_id ?? daemon);
  return `${marksOf(alert)} ${place}\n${titleOf(alert)}`;
}

/** A button for each alert whose card is out of view, so that none is hidden. */
export class AlertStrip {
  element = part("alert-strip");
  /** @type {KeyedList<Alarm, {element: HTMLButtonElement}>} */
  #chips = new KeyedList(this.element, () => ({ element: make("button") }));

  /** @param {Alarm[]} alarms Most urgent first. @param {(alarm: Alarm) => void} reveal */
  show(alarms, reveal) {
    const rest = alarms.length > PLACES ? alarms.slice(PLACES - 1) : [];
    this.#chips.show(alarms.slice(0, PLACES), ({ element }, alarm) => {
      const { alert } = alarm.open;
      const more = `+${rest.length} more\n${rest.filter((a) => a.isSounding).length} sounding`;
      setText(element, alarm === rest[0] ? more : labelOf(alarm));
      setAttribute(element, "title", listed(titleOf(alert), alarm.bed?.name));
      setAttribute(element, "data-priority", priorityOf(alert).name);
      setAttribute(element, "data-sounding", `${alarm.isSounding}`);
      element.classList.toggle("ended", hasEnded(alert));
      element.onclick = () => reveal(alarm);
    });
  }
}
