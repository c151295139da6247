import { now } from "./clock.js";
import { Trace } from "./trace.js";
import { hasEnded, listed, priorityOf } from "./words.js";

// With the wait for the next tick, it comes to less than 3 s.
const STALE_AFTER_MS = 2700;
const PAUSE_MS = 120_000;

/** @typedef {BedMessage & {key: string, name: string, heardAt: number, traces: Record<string, Trace>}} Bed */

/**
 * @typedef {object} Alarm An open alert, as this screen signals it.
 * @property {string} key
 * @property {OpenAlert} open
 * @property {Bed | undefined} bed
 * @property {boolean} isStranded Whoever raised it is unreachable, so it may be out of date.
 * @property {{actor: string, endTime: number} | undefined} pause On the ward server's wall clock.
 * @property {boolean} isSounding
 */

/** Two daemons may each have a bed or an alert of the same id. @param {string} daemon @param {string} id */
export const keyOf = (daemon, id) => `${encodeURIComponent(daemon)}/${id}`;

const countingOrder = new Intl.Collator("en", { numeric: true }).compare;

/** @param {Alarm} one @param {Alarm} other */
const mostUrgentFirst = (one, other) =>
  Number(other.isSounding) - Number(one.isSounding) ||
  Number(!!one.open.alert.test) - Number(!!other.open.alert.test) ||
  Number(hasEnded(one.open.alert)) - Number(hasEnded(other.open.alert)) ||
  priorityOf(other.open.alert).rank - priorityOf(one.open.alert).rank ||
  Date.parse(one.open.alert.raise_time) - Date.parse(other.open.alert.raise_time);

/** The rank of the most urgent that sounds, or 0. @param {Alarm[]} alarms */
export const loudestOf = (alarms) =>
  Math.max(0, ...alarms.filter((a) => a.isSounding).map((a) => priorityOf(a.open.alert).rank));

/** All that this screen knows of the ward. */
export class Board {
  title = "Nurse station";
  /** What is wrong with the ward server itself. */
  warning = "";
  /** @type {Daemon[]} */
  daemons = [];
  /** @type {Map<string, Bed>} In the order in which they are shown. */
  beds = new Map();
  /** @type {OpenAlert[]} */
  #alerts = [];
  /** @type {OpenAlert | undefined} */
  #loss;
  /** @type {Map<string, number>} Those made while the ward server is lost. */
  #ownPauses = new Map();
  #wallLead = Date.now() - now();

  /** On the ward server's wall clock, since a tablet's own may be wrong. */
  get wallTime() {
    return now() + this.#wallLead;
  }

  get isCutOff() {
    return this.#loss !== undefined;
  }

  /** @param {BoardMessage} message @param {number} sentAt */
  apply(message, sentAt) {
    this.#wallLead = Date.parse(message.time) - sentAt;
    const countBefore = this.beds.size;
    const told = new Set(message.beds?.map((bed) => this.#updateBed(bed, sentAt)));
    if (message.snapshot) this.#replace(message, told);
    this.#nameBeds();
    if (!message.snapshot && this.beds.size === countBefore) return;
    const rank = new Map(this.daemons.map(({ name }, index) => [name, index]));
    const rankOf = (/** @type {Bed} */ bed) => rank.get(bed.daemon) ?? 0;
    this.beds = new Map(
      [...this.beds].sort(([, a], [, b]) => rankOf(a) - rankOf(b) || countingOrder(a.id, b.id)),
    );
  }

  /** @param {BedMessage} message @param {number} sentAt */
  #updateBed(message, sentAt) {
    const key = keyOf(message.daemon, message.id);
    const earlier = this.beds.get(key);
    const traces = earlier?.traces ?? { heart: new Trace(9000), breath: new Trace(36_000) };
    const { heart, breath } = traces;
    heart.add(message.vitals.waveforms?.heart, sentAt);
    breath.add(message.vitals.waveforms?.breath, sentAt);
    if (message.vitals.occupancy === "OCCUPANCY_VACANT") breath.clear();
    const heardAt = sentAt - (message.age_ms ?? 0);
    const care = message.care ?? earlier?.care;
    this.beds.set(key, { ...message, care, key, name: message.id, heardAt, traces });
    return key;
  }

  // A name that two beds share must not send anyone to the wrong one.
  #nameBeds() {
    const givenName = (/** @type {Bed} */ bed) => bed.display_name ?? bed.id;
    /** @type {Map<string, Bed[]>} */
    const namesakes = new Map();
    for (const bed of this.beds.values()) {
      namesakes.set(givenName(bed), [...(namesakes.get(givenName(bed)) ?? []), bed]);
    }
    for (const [name, beds] of namesakes) {
      for (const bed of beds) {
        const others = beds.filter((other) => other !== bed);
        const needsDaemon = others.some((other) => other.daemon !== bed.daemon);
        const needsId = others.some((other) => other.daemon === bed.daemon);
        bed.name = listed(name, needsDaemon && bed.daemon, needsId && bed.id);
      }
    }
  }

  /** @param {BoardMessage} snapshot @param {Set<string>} told */
  #replace(snapshot, told) {
    this.title = snapshot.title ?? this.title;
    this.warning = snapshot.warning ?? "";
    this.daemons = snapshot.daemons ?? [];
    // A ward server that has restarted may know less of a daemon than this screen does.
    const unknown = new Set(this.daemons.filter((d) => d.never_reached).map((d) => d.name));
    for (const bed of this.beds.values()) {
      if (told.has(bed.key)) continue;
      if (unknown.has(bed.daemon)) bed.link = "unreachable";
      else this.beds.delete(bed.key);
    }
    const kept = this.#alerts.filter((open) => unknown.has(open.daemon) && !open.outage);
    const alerts = [...kept, ...(snapshot.alerts ?? [])];
    this.#alerts = [...new Map(alerts.map((open) => [alertKey(open), open])).values()];
  }

  /**
   * Withdraws what has grown old.
   * @param {{title: string, detail: string, priority?: string} | undefined} loss Why nothing comes
   * from the ward server.
   */
  advance(loss) {
    const raiseTime = this.#loss?.alert.raise_time ?? new Date(this.wallTime).toISOString();
    const alert = { priority: "ALERT_PRIORITY_MEDIUM", state: "ALERT_STATE_ACTIVE" };
    if (this.#loss && !loss) this.#ownPauses.clear();
    this.#loss = loss && { daemon: "", alert: { ...alert, ...loss, raise_time: raiseTime } };
    for (const bed of this.beds.values()) {
      if (loss) bed.link = "unreachable";
      else if (bed.link === "live" && now() - bed.heardAt > STALE_AFTER_MS) bed.link = "stale";
      if (bed.link === "live") continue;
      const { provenance, last_known_occupancy } = bed.vitals;
      bed.vitals = { provenance, last_known_occupancy };
      for (const trace of Object.values(bed.traces)) trace.clear();
    }
  }

  /** Whether only this screen can pause it. @param {OpenAlert} open */
  isOwn(open) {
    const daemon = this.daemons.find(({ name }) => name === open.daemon);
    return this.isCutOff || (!open.outage && daemon?.never_reached === true);
  }

  /** @param {Alarm} alarm */
  pauseHere(alarm) {
    this.#ownPauses.set(alarm.key, now() + PAUSE_MS);
  }

  /** @param {Alarm} alarm */
  resumeHere(alarm) {
    this.#ownPauses.delete(alarm.key);
  }

  /** @returns {Alarm[]} What sounds comes first, and in that what is live. */
  alarms() {
    const live = new Set(this.daemons.filter((d) => d.link === "live").map((d) => d.name));
    const all = this.#loss ? [this.#loss, ...this.#alerts] : this.#alerts;
    const alarms = all.map((open) => {
      const key = alertKey(open);
      const pause = this.#pauseOf(open);
      return {
        key,
        open,
        bed: this.beds.get(keyOf(open.daemon, open.alert.bed_id ?? "")),
        isStranded: this.isCutOff || (!open.outage && !live.has(open.daemon)),
        pause,
        isSounding: !open.alert.acknowledgement && !pause,
      };
    });
    return alarms.sort(mostUrgentFirst);
  }

  /** @param {OpenAlert} open */
  #pauseOf(open) {
    // The end of the ward server's own pause would never be heard of.
    const { pause } = open.alert;
    if (!this.isOwn(open)) return pause && { ...pause, endTime: Date.parse(pause.end_time) };
    const end = this.#ownPauses.get(alertKey(open)) ?? -Infinity;
    return end > now() ? { actor: "this screen", endTime: end + this.#wallLead } : undefined;
  }
}

/** @param {OpenAlert} open */
const alertKey = (open) => keyOf(open.daemon, open.alert.id ?? "outage");
