import { eraseForm, exportForm } from "../forms/record_forms.js";
import { shapeOf } from "../logic/layout.js";
import { reportHashOf } from "../logic/nights.js";
import { scopeOf } from "../logic/scope.js";
import { get } from "../server/api.js";
import { Errand } from "../server/errand.js";
import { allOf } from "../server/lists.js";
import { fetchPast } from "../server/past.js";
import { Poll } from "../server/poll.js";
import { BedActions } from "./bed_actions.js";
import { find, KeyedList, part, remPx, setAttribute, setText } from "./dom.js";
import { History } from "./history.js";
import { RangePicture } from "./range_picture.js";
import { SensorRow } from "./sensor_row.js";
import { StayRow } from "./stay_row.js";
import { shapeTiles, Tile } from "./tile.js";
import { TrendChart } from "./trend_chart.js";

/** @import {Account} from "./account.js" */
/** @import {Alarm, Bed, Board} from "../logic/board.js" */
/** @import {Scope} from "../logic/scope.js" */
/** @import {Sheet} from "../forms/sheet.js" */

/** @typedef {Record<string, string>} Query */

/** One bed in full. */
export class BedPage {
  element = part("bed");
  /** @type {KeyedList<Bed, Tile>} */
  #tile = new KeyedList(part("bed-tile"), () => new Tile());
  /** @type {Poll<Query, BedDetail>} */
  #detail = new Poll((query) => get("bed", query), 1500);
  /** @type {Poll<{query: Query, stay: string | undefined}, Stay[]>} */
  #stays = new Poll(({ query }) => allOf("stays", query), 10_000);
  #wallTime = 0;
  /** @type {Poll<{scope: Scope, spanMs: number}, Awaited<ReturnType<typeof fetchPast>>>} */
  #past = new Poll(({ scope, spanMs }) => fetchPast(scope, spanMs, this.#wallTime), 5000);
  #chart = new TrendChart();
  #history = new History();
  /** @type {KeyedList<Sensor & {key: string}, SensorRow>} */
  #sensorRows = new KeyedList(part("sensor-list"), () => new SensorRow());
  /** @type {KeyedList<Stay & {key: string}, StayRow>} */
  #stayRows = new KeyedList(part("stay-list"), () => new StayRow());
  /** @type {RangePicture | undefined} */
  #picture;
  #scopeChoice = find("scope", HTMLSelectElement);
  #subject = "";

  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    this.actions = new BedActions(sheet);
    sheet.onDone = () => {
      for (const poll of [this.#stays, this.#history.poll]) poll.hurry();
    };
    addEventListener("hashchange", () => {
      this.#stopAiming();
      this.element.scrollTop = 0;
    });
  }

  get tiles() {
    return [...this.#tile.views.values()];
  }

  /**
   * With no bed, it keeps nothing of the last.
   * @param {Bed | undefined} bed @param {Alarm[]} alarms @param {Board} board @param {Account} account
   */
  show(bed, alarms, board, account) {
    const stay = bed?.care?.stay?.id;
    const subject = `${bed?.key} ${stay}`;
    if (subject === this.#subject && !bed) return;
    if (subject !== this.#subject) this.#scopeChoice.selectedIndex = 0;
    this.#subject = subject;

    const width = part("bed-tile").offsetWidth;
    shapeTiles(part("bed-tile"), shapeOf(width, Math.min(0.72 * width, 24 * remPx())));
    this.#tile.show(bed ? [bed] : [], (tile, shown) => tile.show(shown, alarms, board));
    this.actions.show(bed, board, account);
    setAttribute(part("bed-report"), "href", bed && reportHashOf(bed, bed.care?.stay));

    const query = bed && { daemon: bed.daemon, bed: bed.id };
    this.#detail.maintain(query);
    this.#stays.maintain(query && { query, stay });
    setText(part("bed-problem"), this.#detail.problem || this.#past.problem || this.#stays.problem);
    setText(this.#scopeChoice.options[0], stay ? "This stay" : "Since the last stay");
    const isWhole = this.#scopeChoice.selectedIndex > 0;
    this.#showPast(bed, bed && scopeOf(bed, this.#stays.reply, isWhole), board.wallTime);
    this.#showStays(bed, bed && account.isOperator ? new Errand(bed, board, account) : undefined);
    // The past stays true, but "online" would not.
    const isCurrent = bed?.link === "live" && !this.#detail.problem;
    this.#showSensors(bed, (isCurrent && this.#detail.reply?.sensors) || [], account);
  }

  /** @param {Bed | undefined} bed @param {Scope | undefined} scope @param {number} endMs */
  #showPast(bed, scope, endMs) {
    const spanMs = 1000 * Number(find("trend-span", HTMLSelectElement).value);
    this.#wallTime = endMs;
    this.#past.maintain(scope && { scope, spanMs });
    const past = this.#past.reply;
    const limits = bed?.care?.limits ?? {};
    this.#chart.show(past && { ...past, limits, endMs, spanMs });
    this.#history.show(bed, scope, past?.bands);
  }

  /** @param {Bed | undefined} bed @param {Errand | undefined} errand None for a viewer. */
  #showStays(bed, errand) {
    const stays = this.#stays.reply;
    setText(part("no-stays"), stays?.length === 0 ? "Nobody has been admitted to this bed." : "");
    this.#stayRows.show(stays?.map((stay) => ({ ...stay, key: stay.id })) ?? [], (row, stay) =>
      row.show(
        stay,
        () => bed && location.assign(reportHashOf(bed, stay)),
        errand && {
          export: () => this.sheet.open(() => exportForm(errand, stay)),
          erase: () => this.sheet.open(() => eraseForm(errand, stay)),
        },
      ),
    );
  }

  /** @param {Bed | undefined} bed @param {Sensor[]} sensors @param {Account} account */
  #showSensors(bed, sensors, account) {
    if (!bed || !account.isOperator) this.#stopAiming();
    const keyed = sensors.map((sensor) => ({ ...sensor, key: sensor.id }));
    this.#sensorRows.show(keyed, (row, sensor) => {
      const isAimed = this.#picture?.query.sensor === sensor.id;
      const toggle = () => {
        this.#stopAiming();
        if (bed && !isAimed) this.#picture = new RangePicture(bed.daemon, sensor.id);
      };
      row.show(sensor, isAimed, account.isOperator ? toggle : undefined);
    });
    this.#picture?.show();
  }

  #stopAiming() {
    this.#picture?.close();
    this.#picture = undefined;
  }
}
