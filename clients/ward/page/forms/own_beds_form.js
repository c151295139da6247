import { counted, listed, patientOf } from "../logic/words.js";
import { button, make } from "../views/dom.js";
import { sentence, tick } from "./fields.js";

/** @import {Bed} from "../logic/board.js" */
/** @import {OwnBeds} from "../logic/own_beds.js" */
/** @import {Form} from "./sheet.js" */

/** @param {OwnBeds} own @param {Bed[]} beds @returns {Form} */
export function ownBedsForm(own, beds) {
  const ticks = beds.map((bed) => tick(listed(bed.name, patientOf(bed.care?.stay)), own.has(bed)));
  const chosen = () => beds.filter((_, index) => ticks[index].box.checked).map((bed) => bed.key);
  const clear = button("Clear, to show all beds", () => {
    for (const { box } of ticks) box.checked = false;
  });
  return {
    title: "My beds",
    subject: "",
    parts: [
      sentence("High alerts still sound from every bed. Other alerts sound only from yours."),
      make("div", "choices even", ...ticks.map(({ element }) => element)),
      clear,
    ],
    verb: "Show",
    isForAnyone: true,
    update: () => (chosen().length > 0 ? counted(chosen().length, "bed") : "All beds"),
    submit: () => own.choose(chosen()),
  };
}
