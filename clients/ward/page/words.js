/** @type {Record<string, string>} */
const REASONS = {
  VITAL_STATUS_WARMING_UP: "Warming up",
  VITAL_STATUS_MOTION: "Moving",
  VITAL_STATUS_WEAK_SIGNAL: "Weak signal",
  VITAL_STATUS_APNEA: "No breath",
  VITAL_STATUS_SENSOR_OFFLINE: "Sensor offline",
  VITAL_STATUS_NOT_MEASURED: "Not measured",
  VITAL_STATUS_PROBE_OFF: "Probe off",
  VITAL_STATUS_NO_FACE: "No face seen",
  VITAL_STATUS_TOO_DARK: "Too dark",
  VITAL_STATUS_NO_PULSE: "No pulse",
  VITAL_STATUS_TOO_SLOW: "Very slow",
  VITAL_STATUS_SOMEONE_ELSE: "Unsure whose",
  VITAL_STATUS_SENSOR_MOVED: "Sensor moved",
  VITAL_STATUS_BELOW_RANGE: "Below\nrange",
  VITAL_STATUS_ABOVE_RANGE: "Above\nrange",
};

/** @type {Record<string, string>} */
const UNREAL = { PROVENANCE_SIMULATION: "Simulated", PROVENANCE_REPLAY: "Replay" };

/**
 * That one sensor sees nobody must not read as an empty bed.
 * @param {Vital | undefined} vital @param {boolean} isVacant
 */
export function reasonFor(vital, isVacant) {
  if (vital?.status === "VITAL_STATUS_NOBODY_THERE") return isVacant ? "Nobody there" : "No signal";
  return REASONS[vital?.status ?? ""] ?? "No data";
}

/** Empty for a real measurement. @param {string | undefined} provenance */
export const unreality = (provenance) => UNREAL[provenance ?? ""] ?? "";

/** One that this page does not know counts as high. @param {Alert} alert */
export function priorityOf(alert) {
  if (alert.priority === "ALERT_PRIORITY_LOW") return { name: "low", rank: 1 };
  if (alert.priority === "ALERT_PRIORITY_MEDIUM") return { name: "medium", rank: 2 };
  return { name: "high", rank: 3 };
}

/** @param {number} ms */
export function duration(ms) {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 120) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h`;
}

/** @param {Intl.DateTimeFormatOptions} options */
const format = (options) =>
  new Intl.DateTimeFormat(undefined, {
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
    ...options,
  }).format;

export const minuteOf = format({});
export const secondOf = format({ second: "2-digit" });
export const weekdayOf = format({ weekday: "short" });
export const dateOf = format({ month: "short", day: "numeric", second: "2-digit" });

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Those that are there, on one line. @param {(string | false | undefined)[]} parts */
export const listed = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {unknown} error */
export const problemOf = (error) =>
  capitalised(error instanceof Error ? error.message : `${error}`);
