import { exactDuration, minuteOf, msOf } from "../logic/words.js";
import { choice, textField } from "./fields.js";

/** @import {Errand} from "../server/errand.js" */
/** @import {Form} from "./sheet.js" */

const REASONS = ["Washing", "Care at the bed", "Examination", "Toilet", "Off the ward"];
const LENGTHS_MS = [5, 15, 30, 60, 120].map((minutes) => minutes * 60_000);
const UNTIL_BACK = 0;

/** @param {Errand} errand @returns {Promise<Form>} */
export async function standbyForm(errand) {
  const longestMs = msOf((await errand.settings()).longest_standby);
  const lengths = [...new Set(LENGTHS_MS.map((ms) => Math.min(ms, longestMs)))];
  /** @type {[string, number][]} */
  const options = lengths.map((ms) => [exactDuration(ms), ms]);
  const length = choice("For how long", [...options, ["Away until back", UNTIL_BACK]], lengths[0]);
  const preset = choice(
    "Why",
    REASONS.map((reason) => [reason, reason]),
  );
  const other = textField("Or another reason");
  return {
    title: "Standby",
    subject: errand.subject,
    parts: [preset.element, other.element, length.element],
    verb: "Turn alarms off",
    isGrave: true,
    update() {
      const ms = length.value();
      const end = ms
        ? `until ${minuteOf(errand.board.wallTime + ms)}`
        : "until the patient is seen in bed again, and for 4 hours at most";
      const active = errand.activeAlerts().join(", ");
      return `This bed raises NO alarms ${end}.${active && ` That also ends: ${active}.`}`;
    },
    submit() {
      const reason = other.value() || preset.value();
      if (!reason) throw new Error("choose a reason");
      const ms = length.value();
      const end = ms ? { duration: `${ms / 1000}s` } : { until_back: true };
      return errand.change("standby", { reason, ...end });
    },
  };
}
