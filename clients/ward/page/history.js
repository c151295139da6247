import { make, part, setText } from "./dom.js";
import { capitalised, dateOf, duration, listed, priorityOf, unreality } from "./words.js";

/** @import {Bed} from "./board.js" */

/** Everybody who has acknowledged it, each once. @param {Alert} alert */
function answerersOf({ earlier_acknowledgements: earlier = [], acknowledgement }) {
  const all = acknowledgement ? [...earlier, acknowledgement] : earlier;
  return [...new Set(all.map(({ actor }) => actor))].join(", ");
}

/** @param {Alert} alert */
function rowOf(alert) {
  const raised = Date.parse(alert.raise_time);
  const title = make("td", "", alert.title);
  title.dataset.priority = priorityOf(alert).name;
  return make(
    "tr",
    "",
    make("td", "", dateOf(raised)),
    title,
    make(
      "td",
      "",
      listed(alert.sensor_id, capitalised(alert.detail ?? ""), unreality(alert.provenance)),
    ),
    make("td", "", alert.end_time ? duration(Date.parse(alert.end_time) - raised) : "Active"),
    make("td", "", answerersOf(alert)),
  );
}

/** @param {Alert[] | undefined} alerts Undefined while they are not known. */
export function showHistory(alerts) {
  part("history-rows").replaceChildren(...(alerts ?? []).map(rowOf));
  setText(part("history-empty"), alerts?.length === 0 ? "This bed has had no alerts." : "");
}

/**
 * A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. One that
 * splits rows at semicolons sees a new cell after each.
 * @param {string | undefined} text
 */
const cellOf = (text = "") =>
  `"${text.replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'").replaceAll('"', '""')}"`;

/** @param {Bed} bed @param {Alert[]} alerts */
export function saveHistory(bed, alerts) {
  const headings =
    "daemon,bed,name,raise_time,end_time,priority,title,detail,acknowledged_by,provenance";
  const rows = alerts.map((alert) => [
    bed.daemon,
    bed.id,
    bed.display_name,
    alert.raise_time,
    alert.end_time,
    priorityOf(alert).name,
    alert.title,
    alert.detail,
    answerersOf(alert),
    alert.provenance?.replace("PROVENANCE_", "").toLowerCase(),
  ]);
  const lines = [headings, ...rows.map((row) => row.map(cellOf).join(","))];
  const link = make("a");
  // Without the byte-order mark, Excel misreads names that are not ASCII.
  link.href = URL.createObjectURL(
    new Blob([`\uFEFF${lines.join("\r\n")}\r\n`], { type: "text/csv" }),
  );
  link.download = `alerts-${bed.id}.csv`;
  link.click();
  URL.revokeObjectURL(link.href);
}
