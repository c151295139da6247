import { now } from "../logic/clock.js";
import { SETTLING_MS } from "../logic/steadiness.js";
import { failureOf } from "../server/api.js";
import { find, part, setAttribute, setText } from "../views/dom.js";

/**
 * @typedef {object} Form
 * @property {string} title
 * @property {string} subject Whom it is about.
 * @property {Node[]} parts
 * @property {string} [verb] On the button that does it. Without it there is only something to read.
 * @property {() => unknown} [submit] It throws if it was not done.
 * @property {() => string} [update] Called often. It gives a line to stand by that button.
 * @property {boolean} [isGrave] It ends an alert, or loses something.
 * @property {boolean} [isForAnyone] Otherwise it is for operators.
 */

/** Shows one form at a time. It covers the beds and never the alerts, which can still be answered. */
export class Sheet {
  #element = part("sheet");
  #verb = find("sheet-verb", HTMLButtonElement);
  /** @type {Form | undefined} */
  #form;
  /** @type {Element | null} */
  #opener = null;
  #openedAt = 0;
  /** Counts openings and closings, so that a late answer is not taken for the present form's. */
  #turn = 0;
  #isBusy = false;
  onDone = () => {};

  constructor() {
    part("sheet-form").onsubmit = (event) => {
      event.preventDefault();
      if (this.#isArmed) this.#submit();
    };
    // The second tap of two must not undo the first.
    part("sheet-cancel").onclick = () => now() - this.#openedAt >= SETTLING_MS && this.close();
    addEventListener("keydown", (event) => event.key === "Escape" && this.close());
    addEventListener("hashchange", () => this.close());
  }

  get #isArmed() {
    return !this.#isBusy && now() - this.#openedAt >= SETTLING_MS;
  }

  /** @param {() => Form | Promise<Form | undefined>} begin */
  async open(begin) {
    if (this.#isBusy) return;
    const turn = ++this.#turn;
    this.#opener = document.activeElement;
    this.#isBusy = true;
    let form;
    let problem = "";
    try {
      form = await begin();
    } catch (error) {
      form = { title: "That did not work", subject: "", parts: [] };
      problem = failureOf(error);
    }
    if (turn !== this.#turn) return;
    this.#isBusy = false;
    if (!form) return this.onDone();
    this.#fill(form, problem);
    const first = form.isGrave ? null : part("sheet-parts").querySelector("input[type=text]");
    /** @type {HTMLElement} */ (first ?? this.#element).focus();
  }

  close() {
    this.#turn++;
    this.#isBusy = false;
    if (!this.#form) return;
    this.#fill(undefined, "");
    if (this.#opener instanceof HTMLElement) this.#opener.focus();
  }

  /** Call it often. @param {boolean} isOperator */
  show(isOperator) {
    if (this.#form && !this.#form.isForAnyone && !isOperator) this.close();
    setText(part("sheet-summary"), this.#form?.update?.() ?? "");
    setAttribute(this.#verb, "aria-disabled", `${!this.#isArmed}`);
    setAttribute(part("sheet-cancel"), "aria-disabled", `${now() - this.#openedAt < SETTLING_MS}`);
  }

  /** @param {Form | undefined} form @param {string} problem */
  #fill(form, problem) {
    this.#form = form;
    this.#openedAt = now();
    this.#element.hidden = !form;
    part("views").inert = !!form;
    setText(part("sheet-title"), form?.title ?? "");
    setText(part("sheet-subject"), form?.subject ?? "");
    part("sheet-parts").replaceChildren(...(form?.parts ?? []));
    part("sheet-parts").scrollTop = 0;
    setText(part("sheet-problem"), problem);
    setText(part("sheet-cancel"), form?.verb ? "Cancel" : "Close");
    setText(this.#verb, form?.verb ?? "");
    this.#verb.hidden = !form?.verb;
    this.#verb.className = form?.isGrave ? "grave" : "primary";
    this.show(true);
  }

  async #submit() {
    const turn = this.#turn;
    this.#isBusy = true;
    setText(part("sheet-problem"), "");
    try {
      await this.#form?.submit?.();
      this.onDone();
      if (turn === this.#turn) this.close();
    } catch (error) {
      if (turn !== this.#turn) return;
      this.#isBusy = false;
      setText(part("sheet-problem"), failureOf(error));
    }
  }
}
