import { capitalised, listed, unreality } from "../logic/words.js";
import { make, setText } from "./dom.js";

/** @type {Record<string, string>} */
const KINDS = {
  SENSOR_KIND_UWB: "UWB radar",
  SENSOR_KIND_PPG: "Pulse sensor",
  SENSOR_KIND_SONAR: "Sonar",
  SENSOR_KIND_DOPPLER: "Doppler radar",
  SENSOR_KIND_CAMERA: "Camera",
  SENSOR_KIND_CHEST: "Chest trace",
};

/** @type {Record<string, string>} */
const STATES = { SENSOR_STATE_STARTING: "Starting", SENSOR_STATE_ONLINE: "Online" };

/** @param {Sensor} sensor */
function healthOf({ counters = {}, vitals = {} }) {
  const distance = vitals.distance_m?.value;
  const { score_db, threshold_db } = vitals.presence ?? {};
  const count = (text = "0") => Number(text).toLocaleString();
  return listed(
    distance !== undefined && `Chest at ${distance.toFixed(2)} m`,
    score_db !== undefined &&
      !!threshold_db &&
      `Signs of life ${score_db.toFixed(0)} dB (needs ${threshold_db.toFixed(0)})`,
    `Frames ${count(counters.frames)}, lost ${count(counters.frames_lost)}`,
    `Outages ${count(counters.outages)}`,
  );
}

/** How one sensor is doing. */
export class SensorRow {
  #name = make("strong");
  #state = make("strong");
  #health = make("p", "hint");
  #problem = make("p", "problem");
  #aim = make("button");
  element = make(
    "li",
    "",
    make("div", "", make("p", "", this.#name, " ", this.#state), this.#health, this.#problem),
    this.#aim,
  );

  /** @param {Sensor} sensor @param {boolean} isAimed @param {(() => void) | undefined} onAim */
  show(sensor, isAimed, onAim) {
    setText(this.#name, `${listed(sensor.id, KINDS[sensor.kind], unreality(sensor.provenance))} ·`);
    setText(this.#state, STATES[sensor.state] ?? "Offline");
    this.#state.className = sensor.state === "SENSOR_STATE_ONLINE" ? "online" : "problem";
    setText(this.#health, healthOf(sensor));
    setText(this.#problem, capitalised(sensor.problem ?? ""));
    const seesRange = sensor.kind === "SENSOR_KIND_UWB" || sensor.kind === "SENSOR_KIND_SONAR";
    this.#aim.hidden = !seesRange || !onAim;
    this.#aim.onclick = onAim ?? null;
    setText(this.#aim, isAimed ? "Done" : "Aim");
  }
}
