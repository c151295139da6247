import { get } from "./api.js";
import { now } from "./clock.js";
import { find, KeyedList, part, setText } from "./dom.js";
import { saveHistory, showHistory } from "./history.js";
import { RangePicture } from "./range_picture.js";
import { SensorRow } from "./sensor_row.js";
import { Tile } from "./tile.js";
import { drawTrends } from "./trends.js";
import { problemOf } from "./words.js";

/** @import {Account} from "./account.js" */
/** @import {Alarm, Bed, Board} from "./board.js" */

/** Asks the ward server again and again. An answer to an earlier question is dropped. @template Reply */
class Poll {
  /** @type {Reply | undefined} */
  reply;
  problem = "";
  #question = "";
  #dueAt = 0;

  /** @param {string} route @param {number} periodMs */
  constructor(route, periodMs) {
    this.route = route;
    this.periodMs = periodMs;
  }

  /** Call it often. @param {Record<string, string>} query */
  async maintain(query) {
    const question = JSON.stringify(query);
    if (question !== this.#question) Object.assign(this, { reply: undefined, problem: "" });
    else if (now() < this.#dueAt) return;
    this.#question = question;
    this.#dueAt = Infinity;
    const outcome = await get(this.route, query).then(
      (reply) => ({ reply, problem: "" }),
      (error) => ({ problem: problemOf(error) }),
    );
    if (question !== this.#question) return;
    Object.assign(this, outcome);
    this.#dueAt = now() + this.periodMs;
  }
}

/** One bed in full. */
export class BedPage {
  element = part("bed");
  tiles = [new Tile()];
  /** @type {Poll<BedDetail>} */
  #detail = new Poll("bed", 1500);
  /** @type {Poll<Trends>} */
  #trends = new Poll("trends", 5000);
  /** @type {KeyedList<Sensor & {key: string}, SensorRow>} */
  #sensors = new KeyedList(part("sensor-list"), () => new SensorRow());
  /** @type {RangePicture | undefined} */
  #picture;
  #shownHistory = "";

  constructor() {
    part("bed-tile").append(this.tiles[0].element);
    addEventListener("hashchange", () => {
      this.#stopAiming();
      this.element.scrollTop = 0;
    });
  }

  /** @param {Bed} bed @param {Alarm[]} alarms @param {Board} board @param {Account} account */
  show(bed, alarms, board, account) {
    this.tiles[0].show(bed, alarms, board);
    const query = { daemon: bed.daemon, bed: bed.id };
    const spanS = find("trend-span", HTMLSelectElement).value;
    this.#detail.maintain(query);
    this.#trends.maintain({ ...query, span_s: spanS });
    setText(part("bed-problem"), this.#detail.problem || this.#trends.problem);

    const detail = this.#detail.reply;
    const chart = find("trend-chart", HTMLCanvasElement);
    drawTrends(
      chart,
      this.#trends.reply,
      detail?.limits ?? {},
      board.wallTime,
      1000 * Number(spanS),
    );
    this.#showHistory(bed, detail && (detail.alerts ?? []));
    // The past stays true, but "online" would not.
    const isCurrent = bed.link === "live" && !this.#detail.problem;
    this.#showSensors(bed, (isCurrent && detail?.sensors) || [], account);
    this.#picture?.show();
  }

  /** @param {Bed} bed @param {Alert[] | undefined} alerts */
  #showHistory(bed, alerts) {
    part("export").hidden = !alerts?.length;
    part("export").onclick = () => saveHistory(bed, alerts ?? []);
    const history = JSON.stringify({ alerts });
    if (history !== this.#shownHistory) showHistory(alerts);
    this.#shownHistory = history;
  }

  /** @param {Bed} bed @param {Sensor[]} sensors @param {Account} account */
  #showSensors(bed, sensors, account) {
    const keyed = sensors.map((sensor) => ({ ...sensor, key: sensor.id }));
    this.#sensors.show(keyed, (row, sensor) => {
      const isAimed = this.#picture?.query.sensor === sensor.id;
      const toggle = () => {
        this.#stopAiming();
        if (!isAimed) this.#picture = new RangePicture(bed.daemon, sensor.id);
      };
      row.show(sensor, isAimed, account.isOperator ? toggle : undefined);
    });
  }

  #stopAiming() {
    this.#picture?.close();
    this.#picture = undefined;
  }
}
