// The parts of the page that need no browser, and what the ward server would give them.
export * from "../../../clients/ward/page/logic/bed_words.js";
export * from "../../../clients/ward/page/logic/board.js";
export * from "../../../clients/ward/page/logic/clock.js";
export * from "../../../clients/ward/page/logic/csv.js";
export * from "../../../clients/ward/page/logic/entries.js";
export * from "../../../clients/ward/page/logic/episodes.js";
export * from "../../../clients/ward/page/logic/layout.js";
export * from "../../../clients/ward/page/logic/limits.js";
export * from "../../../clients/ward/page/logic/nights.js";
export * from "../../../clients/ward/page/logic/own_beds.js";
export * from "../../../clients/ward/page/logic/readout.js";
export * from "../../../clients/ward/page/logic/scope.js";
export * from "../../../clients/ward/page/logic/steadiness.js";
export * from "../../../clients/ward/page/logic/trace.js";
export * from "../../../clients/ward/page/logic/words.js";

export const HEART = {
  name: "heart_rate",
  field: "heart_rate_bpm",
  unit: "bpm",
  symbol: "/min",
  label: "Heart",
  decimals: 0,
  greatest: 300,
  isAlwaysShown: true,
};

const setting = (key, title, delaysS, others) => ({
  key,
  title,
  delaysS,
  isAboutPatient: true,
  ...others,
});

export const SETTINGS = [
  setting("apnea", "Apnea", [10, 60]),
  setting("out_of_bed", "Out of bed too long", [0, 21_600], { mayHaveHours: true }),
  setting("heart_rate", "Heart rate", [0, 3600]),
  setting("sensor_offline", "Sensor offline", [0, 3600], { isAboutPatient: false }),
];

export const timeAt = (seconds) => new Date(1000 * seconds).toISOString();
