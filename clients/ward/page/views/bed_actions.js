import { bedEmptyForm, testAlarmForm } from "../forms/alarm_forms.js";
import { limitsForm } from "../forms/limits_form.js";
import { standbyForm } from "../forms/standby_form.js";
import { dischargeForm, patientForm, transferForm } from "../forms/stay_forms.js";
import { Errand } from "../server/errand.js";
import { make, part, setText } from "./dom.js";

/** @import {Account} from "./account.js" */
/** @import {Bed, Board} from "../logic/board.js" */
/** @import {Form, Sheet} from "../forms/sheet.js" */

/** @param {Bed} bed */
const isWatched = (bed) => bed.link !== "unwatched";
/** @param {Bed} bed */
const hasStay = (bed) => !!bed.care?.stay;

/**
 * One that gives no form is done at once.
 * @type {{label: (bed: Bed) => string, isPossible: (bed: Bed) => boolean,
 *   begin: (errand: Errand) => Form | Promise<Form | undefined>}[]}
 */
const ACTIONS = [
  { label: () => "Standby", isPossible: isWatched, begin: standbyForm },
  {
    label: () => "Resume",
    isPossible: (bed) => !!bed.vitals.standby,
    begin: (errand) => errand.change("resume").then(() => undefined),
  },
  { label: () => "Limits", isPossible: () => true, begin: limitsForm },
  { label: () => "Bed empty", isPossible: () => true, begin: bedEmptyForm },
  {
    label: (bed) => (hasStay(bed) ? "Patient" : "Admit"),
    isPossible: (bed) => hasStay(bed) || isWatched(bed),
    begin: patientForm,
  },
  { label: () => "Transfer", isPossible: hasStay, begin: transferForm },
  {
    label: () => "Discharge",
    isPossible: (bed) => hasStay(bed) || !!bed.care?.changed_alerts?.length,
    begin: dischargeForm,
  },
  { label: () => "Test alarm", isPossible: () => true, begin: testAlarmForm },
];

/** What a nurse can do with a bed. A button that is of no use now keeps its place. */
export class BedActions {
  #buttons = ACTIONS.map(() => make("button"));

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    part("actions").append(...this.#buttons);
  }

  /** @param {Bed | undefined} bed @param {Board} board @param {Account} account */
  show(bed, board, account) {
    part("actions").hidden = !account.isOperator;
    for (const [index, { label, isPossible, begin }] of ACTIONS.entries()) {
      const button = this.#buttons[index];
      setText(button, bed ? label(bed) : "");
      button.disabled = !bed || bed.link === "unreachable" || !isPossible(bed);
      button.onclick = bed
        ? () => this.sheet.open(() => begin(new Errand(bed, board, account)))
        : null;
    }
  }
}
