import { now } from "../logic/clock.js";
import { SteadyOrder } from "../logic/steadiness.js";
import { counted, listed } from "../logic/words.js";
import { AlertCard } from "./alert_card.js";
import { AlertStrip } from "./alert_strip.js";
import { KeyedList, part, setText } from "./dom.js";

/** @import {Account} from "./account.js" */
/** @import {Alarm, Bed, Board} from "../logic/board.js" */
/** @import {ListedAlarm} from "../logic/steadiness.js" */

const BACK_TO_TOP_MS = 8000;
const SLACK_PX = 3;

/** The open alerts. They have a part of the screen of their own, which nothing covers or resizes. */
export class AlertList {
  #section = part("alerts");
  #list = part("alert-list");
  /** @type {KeyedList<ListedAlarm, AlertCard>} */
  #cards = new KeyedList(this.#list, () => new AlertCard());
  #strip = new AlertStrip();
  #order = new SteadyOrder();
  #usedAt = 0;
  /** The most urgent alarm when the list was last free to move. */
  #first = "";

  constructor() {
    const press = () => {
      this.#usedAt = now();
      this.#order.press(now());
      // A line that is added to one card must not push the next.
      const cards = [...this.#cards.views.values()].map(({ element }) => element);
      const heights = cards.map((card) => card.getBoundingClientRect().height);
      for (const [index, card] of cards.entries()) card.style.height = `${heights[index]}px`;
    };
    for (const use of ["pointerdown", "pointerup", "touchmove", "wheel", "keydown"]) {
      this.#section.addEventListener(use, press, { passive: true });
    }
    this.#section.onpointermove = () => this.#order.hover(now());
  }

  /** Drops even those that only keep their places. */
  forget() {
    this.#order = new SteadyOrder();
  }

  /**
   * @param {{alarms: Alarm[], beds: Bed[]}} own @param {number} othersCount Alerts that are not listed.
   * @param {Board} board @param {Account} account
   */
  show({ alarms, beds }, othersCount, board, account) {
    this.#section.hidden = alarms.length === 0 && account.mustSignIn;
    const arranged = this.#order.arrange(alarms, now());
    this.#section.classList.toggle("calm", arranged.length === 0);
    const isKnown = board.daemons.length > 0 && board.daemons.every((d) => d.link === "live");
    const calm = isKnown ? `No alerts${othersCount > 0 ? " at your beds" : ""}` : "Connecting…";
    const count = alarms.length > 0 ? counted(alarms.length, "alert") : calm;
    setText(part("alert-count"), listed(count, othersCount > 0 && `${othersCount} at other beds`));

    const hadKeyboard = this.#section.contains(document.activeElement);
    this.#cards.show(arranged, (card, alarm) =>
      card.show(alarm, board, account, !!alarm.bed && !beds.includes(alarm.bed)),
    );
    if (hadKeyboard && document.activeElement === document.body) this.#section.focus();
    if (!this.#order.isHeld(now())) this.#letGo(alarms[0]?.key ?? "");
    this.#showWhatIsOutOfView(alarms);
  }

  /** @param {string} first */
  #letGo(first) {
    for (const { element } of this.#cards.views.values()) element.style.height = "";
    if (first !== this.#first || now() - this.#usedAt > BACK_TO_TOP_MS) this.#list.scrollTop = 0;
    this.#first = first;
  }

  /** @param {Alarm[]} alarms */
  #showWhatIsOutOfView(alarms) {
    this.#strip.element.hidden = this.#list.scrollHeight <= part("alert-space").clientHeight;
    const view = this.#list.getBoundingClientRect();
    const inView = new Set();
    for (const [key, card] of this.#cards.views) {
      const { top, left, height } = card.element.getBoundingClientRect();
      const bottom = top + Math.min(0.8 * height, view.height);
      if (top > view.top - SLACK_PX && bottom < view.bottom + SLACK_PX) inView.add(key);
      card.settleAt(`${Math.round(left)} ${Math.round(top)} ${inView.has(key)}`);
    }
    this.#strip.show(
      alarms.filter(({ key }) => !inView.has(key)),
      ({ key }) => this.#cards.views.get(key)?.element.scrollIntoView({ block: "start" }),
    );
  }
}
