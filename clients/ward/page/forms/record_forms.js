// What can be done with the record of a stay.
import { dateOf, listed, patientOf } from "../logic/words.js";
import { save } from "../views/dom.js";
import { sentence } from "./fields.js";

/** @import {Errand} from "../server/errand.js" */
/** @import {Form} from "./sheet.js" */

/** @param {Stay} stay */
const subjectOf = (stay) =>
  listed(patientOf(stay), `admitted ${dateOf(Date.parse(stay.places[0].start_time))}`);

/** @param {Errand} errand @param {Stay} stay @returns {Form} */
export const exportForm = (errand, stay) => ({
  title: "Export this stay",
  subject: subjectOf(stay),
  parts: [
    sentence("The file holds the patient's name and ID, trends, alerts, episodes and actions."),
  ],
  verb: "Save the file",
  async submit() {
    const record = await errand.send("export-stay", { id: stay.id });
    save(`stay-${stay.id}.json`, "application/json", JSON.stringify(record, null, 1));
  },
});

/** @param {Errand} errand @param {Stay} stay @returns {Form} */
export const eraseForm = (errand, stay) => ({
  title: "Erase this identity?",
  subject: subjectOf(stay),
  parts: [
    sentence(
      "The name, the patient ID and the reasons for standby are erased. This cannot be undone.",
    ),
  ],
  verb: "Erase for good",
  isGrave: true,
  submit: () => errand.send("erase-stay", { id: stay.id }),
});
