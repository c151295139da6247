// Admission, correction, transfer and discharge.
import { spelledOut } from "../logic/words.js";
import { setText } from "../views/dom.js";
import { choice, sentence, textField, tick } from "./fields.js";

/** @import {Errand} from "../server/errand.js" */
/** @import {Form} from "./sheet.js" */

/** @type {[string, string][]} */
const PROFILES = ["ADULT", "CHILD", "INFANT"].map((age) => [spelledOut(age), `PROFILE_${age}`]);

/** Admits a patient, or corrects the one who is there. @param {Errand} errand @returns {Form} */
export function patientForm(errand) {
  const { stay, profile: present = "PROFILE_ADULT" } = errand.bed.care ?? {};
  const name = textField("Name", stay?.name);
  const id = textField("Patient ID", stay?.patient_id);
  const profile = choice("Age", PROFILES, present);
  return {
    title: stay ? "Correct the patient's details" : "Admit a patient",
    subject: errand.subject,
    parts: [name.element, id.element, profile.element],
    verb: stay ? "Save" : "Admit",
    update: () => {
      if (!stay) return "The bed starts from the default limits.";
      return profile.value() === present ? "" : "The limits of both rates go back to the defaults.";
    },
    submit: () =>
      errand.change(stay ? "correct" : "admit", {
        name: name.value(),
        patient_id: id.value(),
        profile: profile.value(),
      }),
  };
}

/** What a transfer and a discharge both ask. @param {Errand} errand */
function departure(errand) {
  const empty = tick("I have looked, and the bed is empty");
  const words = document.createTextNode("");
  const force = tick(words);
  force.element.classList.add("warning");
  return {
    parts: [empty.element, force.element],
    update() {
      const active = errand.activeAlerts().join(", ");
      const text = active && `Go ahead, although this is active: ${active}`;
      // Consent to one alert is not consent to the next.
      if (text !== words.data) force.box.checked = false;
      setText(words, text);
      force.element.hidden = !active;
      return "";
    },
    request() {
      if (!force.element.hidden && !force.box.checked) {
        throw new Error("an alert is active. See to the patient, or tick the box to go ahead");
      }
      return { force: force.box.checked, bed_is_empty: empty.box.checked };
    },
  };
}

/** @param {Errand} errand @returns {Form} */
export function transferForm(errand) {
  const free = [...errand.board.beds.values()].filter(
    (bed) => bed.link === "live" && bed.care && !bed.care.stay,
  );
  const about = { title: "Transfer", subject: errand.subject };
  if (free.length === 0) return { ...about, parts: [sentence("No watched bed is free.")] };
  const target = choice(
    "To",
    free.map((bed) => [bed.name, bed]),
  );
  const { parts, update, request } = departure(errand);
  return {
    ...about,
    parts: [sentence("The name and the limits go with the patient."), target.element, ...parts],
    verb: "Transfer",
    update,
    async submit() {
      const to = target.value();
      if (!to) throw new Error("choose a bed");
      const query = to.daemon === errand.bed.daemon ? {} : { to_daemon: to.daemon };
      await errand.change("transfer", { to_bed_id: to.id, ...request() }, query);
      location.hash = `#bed/${to.key}`;
    },
  };
}

/** @param {Errand} errand @returns {Form} */
export function dischargeForm(errand) {
  const { parts, update, request } = departure(errand);
  return {
    title: "Discharge",
    subject: errand.subject,
    parts: [sentence("The bed goes back to the default limits, and is still watched."), ...parts],
    verb: "Discharge",
    isGrave: true,
    update,
    submit: () => errand.change("discharge", request()),
  };
}
