// The limits form without its screen: which fields it has, and what to ask of the daemon.
import { localOffsetS, offsetOf } from "./words.js";

/** @import {SettingDefinition, VitalDefinition} from "../vitals.js" */

/**
 * @typedef {object} Field
 * @property {string} path Such as "heart_rate.high_bpm".
 * @property {string} label
 * @property {Value} value The one in force. A number is in `unit`.
 * @property {Value} usual The one that is in force when no operator has changed it.
 * @property {string} [unit]
 * @property {number} [least]
 * @property {number} [most]
 * @property {boolean} [isFixed] The site does not let it be changed.
 */

/** @typedef {boolean | number | string} Value A switch, a number, or hours such as "22:00-06:00". */
/** @typedef {{key: string, title: string, fields: Field[]}} Row */

const SIDES = {
  critical_low: "Critical low",
  low: "Low",
  high: "High",
  critical_high: "Critical high",
};
// A delay that may be longer than this is given in minutes.
const LONGEST_IN_SECONDS = 3600;

/** @param {Limits | undefined} limits @param {string} path @returns {Value | undefined} */
function valueAt(limits, path) {
  const [key, name] = path.split(".");
  return /** @type {Record<string, Value> | undefined} */ (limits?.[key])?.[name];
}

/** @param {string | undefined} unit */
const scaleOf = (unit) => (unit === "min" ? 60 : 1);

/** @param {BedSettings} bed @param {SettingDefinition} setting @param {VitalDefinition | undefined} vital @returns {Row} */
function rowOf(bed, { key, title, delaysS, mayHaveHours }, vital) {
  const bounds = bed.bounds ?? [];
  const isFixed = bounds.some((bound) => bound.setting.split(".")[0] === key && bound.always_on);
  /** @param {string} name @param {string} label @param {Value} unset */
  const field = (name, label, unset) => {
    const path = `${key}.${name}`;
    const usual = valueAt(bed.config?.alerts, path) ?? valueAt(bed.default_alerts, path) ?? unset;
    return { path, label, value: valueAt(bed.effective_alerts, path) ?? unset, usual };
  };
  /** @param {string} name @param {string} label @param {string} unit @param {number[]} range */
  const number = (name, label, unit, [least, most]) => {
    const { path, value, usual } = field(name, label, 0);
    const own = bounds.filter((bound) => bound.setting === path);
    const shown = (/** @type {Value} */ amount) => +(Number(amount) / scaleOf(unit)).toFixed(2);
    return {
      ...{ path, label, unit, value: shown(value), usual: shown(usual) },
      least: shown(Math.max(least, ...own.flatMap((bound) => bound.least ?? []))),
      most: shown(Math.min(most, ...own.flatMap((bound) => bound.most ?? []))),
    };
  };
  const on = field("enabled", "On", true);
  const fields = [
    { ...on, isFixed: isFixed && on.value === true },
    ...(vital ? Object.entries(SIDES) : []).map(([side, label]) =>
      number(`${side}_${vital?.unit}`, label, vital?.symbol ?? "", [0, vital?.greatest ?? 0]),
    ),
    number("delay_s", "After", delaysS[1] > LONGEST_IN_SECONDS ? "min" : "s", delaysS),
    ...(mayHaveHours ? [{ ...field("hours", "Hours", ""), isFixed }] : []),
  ];
  return { key, title, fields };
}

/**
 * The vitals first, then what is set for most patients, and then the rest.
 * @param {BedSettings} bed @param {SettingDefinition[]} settings @param {VitalDefinition[]} vitals
 */
export function rowsOf(bed, settings, vitals) {
  const vitalOf = (/** @type {SettingDefinition} */ { key }) => vitals.find((v) => v.name === key);
  const rankOf = (/** @type {SettingDefinition} */ setting) =>
    [vitalOf(setting), setting.key === "apnea", setting.mayHaveHours, true].findIndex(Boolean);
  return settings
    .filter((setting) => setting.isAboutPatient)
    .sort((one, other) => rankOf(one) - rankOf(other))
    .map((setting) => rowOf(bed, setting, vitalOf(setting)));
}

/** @param {Row} row @param {Map<string, Value>} values */
const changedIn = (row, values) =>
  row.fields.filter(({ path, value }) => values.get(path) !== value);

/** The first thing that is wrong with what was changed. @param {Row} row @param {Map<string, Value>} values */
export function mistakeIn(row, values) {
  for (const { path, label, least = 0, most = 0, unit } of changedIn(row, values)) {
    const value = values.get(path);
    if (typeof value === "number" && !(value >= least && value <= most)) {
      const text = `${row.title}: "${label}" must be from ${least} to ${most} ${unit}`;
      return { path, text };
    }
    if (typeof value === "string" && !/^(\d\d:\d\d-\d\d:\d\d)?$/.test(value)) {
      return { path, text: `${row.title}: give both times, or neither for all day` };
    }
  }
  const [low, high] = ["Low", "High"].map((side) => row.fields.find((f) => f.label === side));
  if (!low || !high || Number(values.get(low.path)) < Number(values.get(high.path)))
    return undefined;
  return { path: low.path, text: `${row.title}: the low limit must be below the high one` };
}

/** What will change, in words. @param {Row[]} rows @param {Map<string, Value>} values */
export const changesIn = (rows, values) =>
  rows.flatMap((row) =>
    changedIn(row, values).map(({ path, label, value: old, unit }) => {
      const value = values.get(path);
      if (typeof value === "boolean") return `${row.title} ${value ? "on" : "OFF"}`;
      if (typeof value === "string") return `${row.title} ${value || "all day"}`;
      const typed = Number.isNaN(value) ? "?" : value;
      return `${row.title}, ${label.toLowerCase()} ${old} → ${typed} ${unit}`;
    }),
  );

/**
 * Only what was changed is sent. What is back at its default is sent unset, so that it follows the
 * site's defaults again.
 * @param {Row[]} rows @param {Map<string, Value>} values
 */
export function requestOf(rows, values) {
  /** @type {Record<string, Record<string, Value | undefined>>} */
  const limits = {};
  const changed = rows.flatMap((row) => changedIn(row, values));
  for (const { path, usual, unit } of changed) {
    const value = values.get(path);
    if (value === usual) continue;
    const [key, name] = path.split(".");
    const scaled = unit === "min" ? Math.round(Number(value) * scaleOf(unit)) : value;
    limits[key] = { ...limits[key], [name]: scaled };
  }
  const paths = changed.map(({ path }) => path.replace(/_(.)/g, (_, next) => next.toUpperCase()));
  return { limits, update_mask: paths.join(",") };
}

/** Empty while the daemon and this screen keep the same time. @param {BedSettings} bed @param {number} time */
export function zoneWarning({ utc_offset_s = 0 }, time) {
  if (utc_offset_s === localOffsetS(time)) return "";
  const there = new Date(time + 1000 * utc_offset_s).toISOString().slice(11, 16);
  return `Hours go by the daemon's clock (UTC${offsetOf(utc_offset_s)}), where it is now ${there}. This screen's differs.`;
}
