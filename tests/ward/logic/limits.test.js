import assert from "node:assert/strict";
import { test } from "node:test";
import { changesIn, HEART, mistakeIn, requestOf, rowsOf, SETTINGS, zoneWarning } from "./page.js";

process.env.TZ = "Asia/Kolkata";

const DEFAULTS = {
  heart_rate: {
    enabled: true,
    low_bpm: 40,
    high_bpm: 130,
    critical_low_bpm: 35,
    critical_high_bpm: 160,
  },
  apnea: { enabled: true, delay_s: 20 },
  out_of_bed: { enabled: false, delay_s: 900 },
};
const BED = {
  default_alerts: DEFAULTS,
  config: { alerts: { apnea: { delay_s: 15 } } },
  effective_alerts: {
    ...DEFAULTS,
    heart_rate: { ...DEFAULTS.heart_rate, high_bpm: 147 },
    apnea: { enabled: true, delay_s: 15 },
  },
  bounds: [
    { setting: "heart_rate.high_bpm", most: 150 },
    { setting: "apnea", always_on: true },
  ],
};
const rows = rowsOf(BED, SETTINGS, [HEART]);
const fields = rows.flatMap((row) => row.fields);
const fieldAt = (path) => fields.find((field) => field.path === path);
const typed = (changes) =>
  new Map([...fields.map((f) => [f.path, f.value]), ...Object.entries(changes)]);
const mistakeOf = (changes) =>
  rows.map((row) => mistakeIn(row, typed(changes))).find(Boolean)?.text;

test("the form has the patient's alerts, with the bed's defaults and the site's bounds", () => {
  assert.deepEqual(
    rows.map(({ key }) => key),
    ["heart_rate", "apnea", "out_of_bed"],
  );
  const { value, usual, least, most } = fieldAt("heart_rate.high_bpm");
  assert.deepEqual([value, usual, least, most], [147, 130, 0, 150]);
  assert.equal(fieldAt("apnea.delay_s").usual, 15);
  assert.equal(fieldAt("apnea.enabled").isFixed, true);
});

test("only what was changed is sent, and a default is sent unset", () => {
  assert.deepEqual(requestOf(rows, typed({})), { limits: {}, update_mask: "" });
  const values = typed({
    "heart_rate.high_bpm": 130,
    "out_of_bed.enabled": true,
    "out_of_bed.delay_s": 10,
    "out_of_bed.hours": "22:00-06:00",
  });
  assert.deepEqual(requestOf(rows, values), {
    limits: { out_of_bed: { enabled: true, delay_s: 600, hours: "22:00-06:00" } },
    update_mask: "heartRate.highBpm,outOfBed.enabled,outOfBed.delayS,outOfBed.hours",
  });
  assert.deepEqual(changesIn(rows, values).slice(0, 2), [
    "Heart rate, high 147 → 130 /min",
    "Out of bed too long on",
  ]);
});

test("a mistake is named", () => {
  assert.equal(mistakeOf({ "heart_rate.high_bpm": 150 }), undefined);
  assert.match(mistakeOf({ "heart_rate.high_bpm": 151 }), /"High" must be from 0 to 150/);
  assert.match(mistakeOf({ "heart_rate.low_bpm": Number.NaN }), /"Low" must be from/);
  assert.match(mistakeOf({ "heart_rate.low_bpm": 147 }), /low limit must be below the high/);
  assert.match(mistakeOf({ "out_of_bed.hours": "22:00-" }), /give both times/);
});

test("a daemon in another time zone is warned of", () => {
  assert.equal(zoneWarning({ utc_offset_s: 19_800 }, 0), "");
  assert.match(zoneWarning({ utc_offset_s: -3600 }, 0), /UTC-01:00.*23:00/);
});
