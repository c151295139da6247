// What a tile says of a bed.
import { countdown, duration, hasEnded, listed, msOf, priorityOf, spelledOut } from "./words.js";

/** @import {Alarm, Bed} from "./board.js" */
/** @import {SettingDefinition, VitalDefinition} from "../vitals.js" */

export const DANGERS = [
  "VITAL_STATUS_NO_PULSE",
  "VITAL_STATUS_TOO_SLOW",
  "VITAL_STATUS_BELOW_RANGE",
  "VITAL_STATUS_ABOVE_RANGE",
];

const STATE_WORDS = { occupied: "In bed", vacant: "Vacant", unknown: "Unknown" };

/** Those that say more than the occupancy. @type {Record<string, string>} */
const PHASE_WORDS = {
  BED_PHASE_ATTENDED: "Attended",
  BED_PHASE_LEAVING: "Getting up",
  BED_PHASE_MAYBE_GONE: "Unsure",
  BED_PHASE_UNSEEN: "Not seen",
};

/** @param {BedVitals} vitals @param {VitalDefinition[]} table */
export const hasValue = (vitals, table) =>
  table.some(({ field }) => vitals[field]?.value !== undefined);

/** @param {BedVitals} vitals */
export const isInDoubt = ({ phase }) =>
  phase === "BED_PHASE_MAYBE_GONE" || phase === "BED_PHASE_UNSEEN";

/** Only a live word of "vacant" is shown as vacant. @param {Bed} bed @param {VitalDefinition[]} table */
export function occupancyOf({ vitals }, table) {
  if (isInDoubt(vitals) && !hasValue(vitals, table)) return "unknown";
  if (vitals.occupancy === "OCCUPANCY_OCCUPIED") return "occupied";
  return vitals.occupancy === "OCCUPANCY_VACANT" ? "vacant" : "unknown";
}

/** @param {Bed} bed @param {VitalDefinition[]} table */
export function stateOf(bed, table) {
  if (bed.link === "unreachable") return "Unreachable";
  if (bed.link === "unwatched") return "Unwatched";
  return PHASE_WORDS[bed.vitals.phase ?? ""] ?? STATE_WORDS[occupancyOf(bed, table)];
}

/** @param {BedVitals} vitals */
export function othersInView({ others_in_view = 0, occupancy }) {
  if (others_in_view === 0) return false;
  if (occupancy === "OCCUPANCY_VACANT") return "Someone nearby";
  return others_in_view === 1 ? "Someone else in view" : `${others_in_view} others in view`;
}

/** What stands in place of the breathing rate, if anything. @param {BedVitals} vitals */
export function breathingDanger({ breathing = {} }) {
  if (breathing.apnea) return `No breath\n${duration((breathing.pause_s ?? 0) * 1000)}`;
  return breathing.paradoxical ? "Effort,\nno air" : undefined;
}

/** What hides both rates at once, in words for the whole tile. @param {Bed} bed @param {VitalDefinition[]} table */
export function sharedReason({ link, vitals }, table) {
  if (link === "unwatched") return "No sensor watches this bed";
  const rates = table.filter((vital) => vital.isAlwaysShown);
  const statuses = rates.map(({ field }) => vitals[field]?.status ?? "");
  if (hasValue(vitals, table) || breathingDanger(vitals)) return undefined;
  if (statuses.some((status) => DANGERS.includes(status))) return undefined;
  if (vitals.phase === "BED_PHASE_MAYBE_GONE") return "May have left";
  const isMasked = statuses.every((status) => status === "VITAL_STATUS_SOMEONE_ELSE");
  return isMasked ? "Cannot tell whose breathing" : undefined;
}

/** The gravest first, answered or not. @param {Bed} bed @param {Alarm[]} alarms */
export function alarmsOf(bed, alarms) {
  const gravityOf = (/** @type {Alarm} */ { open: { alert } }) =>
    alert.test ? 0 : priorityOf(alert).rank - (hasEnded(alert) ? 0.5 : 0);
  return alarms
    .filter((alarm) => alarm.bed?.key === bed.key)
    .sort((one, other) => gravityOf(other) - gravityOf(one));
}

/** @param {Bed} bed @param {number} at */
export function standbyOf({ vitals: { standby }, heardAt }, at) {
  if (!standby) return undefined;
  return {
    left: countdown(msOf(standby.remaining) - (at - heardAt)),
    why: listed(standby.reason, standby.until_back && "until back", standby.actor),
  };
}

/** How its alerts differ from the site's defaults. @param {Care} care @param {SettingDefinition[]} settings */
export function marksOfCare({ alerts_off: off = [], changed_alerts = [], limits = {} }, settings) {
  const nameOf = (/** @type {string} */ key) => {
    const title = settings.find((setting) => setting.key === key)?.title ?? spelledOut(key);
    return limits[key]?.enabled && key !== "bed_exit" ? `${title} low` : title;
  };
  const exit = limits.bed_exit;
  const isExitOn = !!exit?.enabled;
  const isChanged = changed_alerts.some(
    (key) => !off.includes(key) && !(key === "bed_exit" && isExitOn),
  );
  // An alert on apnea that is off is the one that must never hide behind a number.
  const [first] = off.includes("apnea") ? ["apnea"] : off;
  return {
    off: first ? `${nameOf(first)}${off.length > 1 ? ` +${off.length - 1}` : ""} OFF` : "",
    changed: listed(isChanged && "Limits changed", isExitOn && `Exit alert ${exit.hours || "on"}`),
  };
}

/** The warning limits that are in force, low and high. @param {Limits | undefined} limits @param {VitalDefinition} vital */
export function limitsOf(limits, { name, unit, greatest }) {
  const rule = limits?.[name];
  return [rule?.[`low_${unit}`] ?? 0, rule?.[`high_${unit}`] ?? 0].map((limit) =>
    rule?.enabled && limit > 0 && limit < greatest ? limit : undefined,
  );
}
