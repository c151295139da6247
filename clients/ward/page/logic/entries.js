// The three histories of a bed, each entry as a line on the screen and as a record in a file.
import { lengthOf, titleOfBand } from "./episodes.js";
import {
  capitalised,
  exactDuration,
  listed,
  localTimeOf,
  marksOf,
  priorityOf,
  secondOf,
  spelledOut,
  titleOf,
  unreality,
} from "./words.js";

/** @import {Band} from "./episodes.js" */

/**
 * @typedef {object} Entry
 * @property {number} time
 * @property {string} title
 * @property {string} detail
 * @property {string} [priority]
 * @property {Record<string, string | undefined>} record
 */

/** @param {string | undefined} time */
const local = (time) => time && localTimeOf(Date.parse(time));

/** @param {Alert} alert @returns {Entry} */
export function alertEntry(alert) {
  const time = Date.parse(alert.raise_time);
  const { earlier_acknowledgements: earlier = [], acknowledgement } = alert;
  const answers = acknowledgement ? [...earlier, acknowledgement] : earlier;
  const last = answers.at(-1);
  const answerers = [...new Set(answers.map(({ actor }) => actor))].join(", ");
  return {
    time,
    title: `${marksOf(alert)} ${titleOf(alert)}`,
    priority: priorityOf(alert).name,
    detail: listed(
      capitalised(alert.detail ?? ""),
      alert.sensor_id,
      alert.end_time ? `Lasted ${exactDuration(Date.parse(alert.end_time) - time)}` : "Active",
      last && `Acknowledged by ${answerers} at ${secondOf(Date.parse(last.time))}`,
      unreality(alert.provenance),
    ),
    record: {
      raise_time: local(alert.raise_time),
      end_time: local(alert.end_time),
      priority: priorityOf(alert).name,
      title: alert.test ? titleOf(alert) : alert.title,
      detail: alert.detail,
      sensor: alert.sensor_id,
      acknowledge_time: local(last?.time),
      acknowledged_by: answerers,
      provenance: alert.provenance?.replace("PROVENANCE_", "").toLowerCase(),
    },
  };
}

/** @param {Action} action @returns {Entry} */
export function actionEntry({ time, kind, actor, detail, reason }) {
  const title = spelledOut(kind.replace("ACTION_KIND_", "")).replace(/^Test/, "TEST");
  return {
    time: Date.parse(time),
    title,
    detail: listed(actor ? `By ${actor}` : "By itself", reason, detail),
    record: { time: local(time), action: title, by: actor, reason, detail },
  };
}

/** @param {Band} band @returns {Entry} */
export const episodeEntry = (band) => ({
  time: band.start,
  title: titleOfBand(band),
  detail: capitalised(lengthOf(band)),
  record: {
    start_time: localTimeOf(band.start),
    end_time: band.goesOn ? "" : localTimeOf(band.end),
    episode: titleOfBand(band),
    length_s: `${Math.round((band.end - band.start) / 1000)}`,
    precision: band.isRough ? "rough" : "exact",
  },
});
