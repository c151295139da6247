import { changesIn, mistakeIn, requestOf, rowsOf, zoneWarning } from "../logic/limits.js";
import { listed, patientOf } from "../logic/words.js";
import { button, make } from "../views/dom.js";
import { SETTINGS, VITALS } from "../vitals.js";
import { input, tick } from "./fields.js";

/** @import {Field, Row, Value} from "../logic/limits.js" */
/** @import {Errand} from "../server/errand.js" */
/** @import {Form} from "./sheet.js" */

/**
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {HTMLInputElement[]} boxes
 * @property {() => Value} get
 * @property {(value: Value) => void} set
 */

/** @param {Row} row @param {Field} field @returns {Control} */
function switchOf({ title }, { usual, isFixed }) {
  const { box, element } = tick(title);
  element.append(make("small", "", isFixed ? "Always on" : `Default ${usual ? "on" : "off"}`));
  return {
    element,
    boxes: [box],
    get: () => box.checked,
    set: (value) => Object.assign(box, { checked: value }),
  };
}

/** @param {Row} row @param {Field} field @returns {Control} */
function numberOf({ title }, { label, unit, usual, least, most }) {
  const box = input({
    type: "number",
    step: "any",
    inputMode: "decimal",
    ariaLabel: `${title}: ${label}`,
  });
  const hints = [`Default ${usual}`, `${least} to ${most}`].map((text) => make("small", "", text));
  return {
    element: make(
      "label",
      "field",
      make("span", "", label === "After" ? `After, ${unit}` : label),
      box,
      ...hints,
    ),
    boxes: [box],
    get: () => box.valueAsNumber,
    set: (value) => Object.assign(box, { value }),
  };
}

/** @param {Row} row @param {Field} field @returns {Control} */
function hoursOf({ title }, { usual }) {
  const boxes = ["from", "until"].map((end) =>
    input({ type: "time", ariaLabel: `${title}: ${end}` }),
  );
  const hint = make("small", "", `Default ${usual || "all day"}`);
  // A time that is half typed has no value, and must not pass for none.
  const textOf = (/** @type {HTMLInputElement} */ box) => (box.validity.badInput ? "?" : box.value);
  return {
    element: make(
      "div",
      "field hours",
      make("span", "", "Only from, until"),
      make("div", "", ...boxes),
      hint,
    ),
    boxes,
    get: () => boxes.map(textOf).join("-").replace(/^-$/, ""),
    set(value) {
      for (const [index, box] of boxes.entries()) box.value = `${value}`.split("-")[index] ?? "";
    },
  };
}

/** @param {Row} row @param {Field} field */
function controlOf(row, field) {
  const kinds = { boolean: switchOf, number: numberOf, string: hoursOf };
  const control = kinds[/** @type {keyof kinds} */ (typeof field.value)](row, field);
  control.set(field.value);
  for (const box of control.boxes) box.disabled = !!field.isFixed;
  return { ...control, field };
}

/** @param {Errand} errand @returns {Promise<Form>} */
export async function limitsForm(errand) {
  const bed = await errand.settings();
  const rows = rowsOf(bed, SETTINGS, VITALS);
  const groups = rows.map((row) => row.fields.map((field) => controlOf(row, field)));
  const controls = groups.flat();
  const values = () => new Map(controls.map(({ field, get }) => [field.path, get()]));
  const reset = (/** @type {typeof controls} */ some) => {
    for (const { field, set } of some) if (!field.isFixed) set(field.usual);
  };
  const sections = groups.map((group, index) => {
    const [on, ...others] = group.map(({ element }) => element);
    const back = Object.assign(
      button("Default", () => reset(group)),
      {
        ariaLabel: `${rows[index].title}: back to default`,
      },
    );
    return make(
      "section",
      "limit",
      make("header", "", on, back),
      make("div", "numbers", ...others),
    );
  });
  return {
    title: "Limits",
    subject: listed(errand.bed.name, patientOf(bed.stay)),
    parts: [
      make("p", "problem", zoneWarning(bed, errand.board.wallTime)),
      ...sections,
      button("All back to default", () => reset(controls)),
    ],
    verb: "Save limits",
    update() {
      for (const { element, field, get } of controls) {
        element.classList.toggle("unusual", get() !== field.usual);
      }
      return listed(...changesIn(rows, values())) || "Nothing is changed yet.";
    },
    submit() {
      const mistake = rows.map((row) => mistakeIn(row, values())).find(Boolean);
      if (mistake) {
        controls.find(({ field }) => field.path === mistake.path)?.boxes[0].focus();
        throw new Error(mistake.text);
      }
      const request = requestOf(rows, values());
      return request.update_mask && errand.change("limits", { ...request, etag: bed.care_etag });
    },
  };
}
