// Ending the alarms of an empty bed, and raising one as a test.
import { hasValue } from "../logic/bed_words.js";
import { spelledOut } from "../logic/words.js";
import { VITALS } from "../vitals.js";
import { choice, sentence } from "./fields.js";

/** @import {Errand} from "../server/errand.js" */
/** @import {Form} from "./sheet.js" */

/** @param {Errand} errand @returns {Form} */
export const bedEmptyForm = (errand) => ({
  title: "Is the bed empty?",
  subject: errand.subject,
  parts: [
    sentence(
      "Go and look first. To a sensor, a patient who does not breathe is as still as an empty bed.",
    ),
  ],
  verb: "I have looked: it is empty",
  isGrave: true,
  update() {
    const active = errand.activeAlerts().join(", ");
    const alive = hasValue(errand.present.vitals, VITALS)
      ? "A sensor measures someone there now. "
      : "";
    return `${alive}${active && `This ends: ${active}.`}`;
  },
  submit() {
    errand.checkUnchanged(); // this request takes no etag
    return errand.send("bed-empty", { id: errand.bed.id });
  },
});

/** @param {Errand} errand @returns {Form} */
export function testAlarmForm(errand) {
  const priority = choice(
    "Priority",
    ["HIGH", "MEDIUM", "LOW"].map((name) => [spelledOut(name), `ALERT_PRIORITY_${name}`]),
    "ALERT_PRIORITY_HIGH",
  );
  return {
    title: "Test alarm",
    subject: errand.subject,
    parts: [
      sentence("It sounds on every screen and pager, marked TEST, until it is acknowledged."),
      priority.element,
    ],
    verb: "Raise TEST alarm",
    submit: () => errand.send("test-alarm", { bed_id: errand.bed.id, priority: priority.value() }),
  };
}
