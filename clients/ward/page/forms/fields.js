import { make } from "../views/dom.js";

const LONGEST_TEXT = 100;
let groups = 0;

/** @param {object} properties @returns {HTMLInputElement} */
export const input = (properties) => Object.assign(make("input"), properties);

/** The browser must not offer one patient's name to the next user. @param {string} label */
export function textField(label, value = "") {
  const box = input({ type: "text", value, maxLength: LONGEST_TEXT, autocomplete: "off" });
  box.spellcheck = false;
  return { box, element: make("label", "field", label, box), value: () => box.value.trim() };
}

/** @param {Node | string} label */
export function tick(label, checked = false) {
  const box = input({ type: "checkbox", checked });
  return { box, element: make("label", "choice", box, make("span", "", label)) };
}

/**
 * One of several, each a large target.
 * @template Value
 * @param {string} legend @param {[string, Value][]} options @param {Value} [chosen]
 */
export function choice(legend, options, chosen) {
  const name = `choice-${++groups}`;
  const boxes = options.map(([, value]) =>
    input({ type: "radio", name, checked: value === chosen }),
  );
  const labels = options.map(([text], at) =>
    make("label", "choice", boxes[at], make("span", "", text)),
  );
  return {
    element: make("fieldset", "", make("legend", "", legend), make("div", "choices", ...labels)),
    value: () => options.find((_, index) => boxes[index].checked)?.[1],
  };
}

/** @param {string} text */
export const sentence = (text) => make("p", "", text);
