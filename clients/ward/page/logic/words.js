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

/** The priority, for whoever cannot see its colour. @param {Alert} alert */
export const marksOf = (alert) => "!".repeat(priorityOf(alert).rank);

/** @param {Alert} alert */
export const hasEnded = (alert) => alert.state === "ALERT_STATE_LATCHED";

/** @param {Alert} alert */
export function titleOf(alert) {
  if (alert.test) return "TEST alarm";
  return hasEnded(alert) ? `${alert.title}, ended` : alert.title;
}

/** @param {Stay | undefined} stay */
export function patientOf(stay) {
  if (!stay) return "";
  return stay.name || stay.patient_id || (stay.identity_erased ? "Identity erased" : "No name");
}

/** @param {number} ms */
export function duration(ms) {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 120) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h`;
}

/** @param {number} number */
const twoDigits = (number) => `${number}`.padStart(2, "0");

/** Such as "4:05" or "1:04:05". @param {number} ms */
export function countdown(ms) {
  const seconds = Math.max(0, Math.ceil(ms / 1000));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

/** In the two largest units, such as "4 min 5 s". @param {number} ms */
export function exactDuration(ms) {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 120) return `${seconds} s`;
  const [large, small, units] =
    seconds < 3600
      ? [Math.floor(seconds / 60), seconds % 60, ["min", "s"]]
      : [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, ["h", "min"]];
  return `${large} ${units[0]}${small > 0 ? ` ${small} ${units[1]}` : ""}`;
}

/** Reads a protobuf duration, such as "1.5s". @param {string | undefined} text */
export const msOf = (text) => 1000 * Number.parseFloat(text ?? "0");

/** Such as "+05:30". @param {number} seconds Ahead of UTC. */
export function offsetOf(seconds) {
  const minutes = Math.round(Math.abs(seconds) / 60);
  return `${seconds < 0 ? "-" : "+"}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** How far this screen's time is ahead of UTC at that moment. @param {number} time */
export const localOffsetS = (time) => -60 * new Date(time).getTimezoneOffset();

/** Such as "2027-01-01T08:00:05+05:30". @param {number} time */
export function localTimeOf(time) {
  const offsetS = localOffsetS(time);
  return new Date(time + 1000 * offsetS).toISOString().slice(0, 19) + offsetOf(offsetS);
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

/** Makes "Bed exit" of "bed_exit". @param {string} name */
export const spelledOut = (name) => capitalised(name.toLowerCase().replaceAll("_", " "));

/** @param {number} count @param {string} thing */
export const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;

/** Those that are there, on one line. @param {(string | false | undefined)[]} parts */
export const listed = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {unknown} error */
export const problemOf = (error) =>
  capitalised(error instanceof Error ? error.message : `${error}`);
