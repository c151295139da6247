/**
 * A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. One that
 * splits rows at semicolons sees a new cell after each.
 * @param {string | undefined} text
 */
const cellOf = (text = "") =>
  `"${text.replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'").replaceAll('"', '""')}"`;

/** @param {Record<string, string | undefined>[]} records All have the same keys. */
export function csvOf(records) {
  const rows = records.map((record) => Object.values(record).map(cellOf).join(","));
  // Without the byte-order mark, Excel misreads names that are not ASCII.
  return `\uFEFF${[Object.keys(records[0] ?? {}).join(","), ...rows].join("\r\n")}\r\n`;
}
