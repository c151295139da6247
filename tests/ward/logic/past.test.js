import assert from "node:assert/strict";
import { test } from "node:test";
import {
  actionEntry,
  alertEntry,
  bandsAt,
  bandsOf,
  csvOf,
  HEART,
  localTimeOf,
  nightAfter,
  readoutAt,
  reportHashOf,
  rowOf,
  scopeOf,
  subjectIn,
  timeAt,
} from "./page.js";

process.env.TZ = "America/St_Johns";

const episode = (kind, start, end) => ({
  kind: `EPISODE_KIND_${kind}`,
  start_time: timeAt(start),
  end_time: end && timeAt(end),
});
const minutes = (...points) => ({
  step: "60s",
  points: points.flatMap((point, at) => (point ? { start_time: timeAt(60 * at), ...point } : [])),
});
const IN_BED = { occupied_ratio: 1 };
const told = (bands) =>
  bands.map(({ kind, start, end }) => `${kind} ${start / 1000}-${end / 1000}`);

test("apneas in one step stay apart, each with its own length", () => {
  const apneas = [episode("APNEA", 5, 17), episode("APNEA", 25, 56)];
  const bands = bandsOf(apneas, minutes({ ...IN_BED, apnea_ratio: 0.4 }), 0, 60_000);
  assert.deepEqual(told(bands), ["IN_BED 0-60", "APNEA 5-17", "APNEA 25-56"]);
  assert.deepEqual(told(bandsAt(bands, 22_000, 10_000)), ["IN_BED 0-60", "APNEA 25-56"]);
});

test("time out of bed is not in bed, even if it is the lesser part of a step", () => {
  const trends = minutes({ occupied_ratio: 0.75, vacant_ratio: 0.25 });
  const bands = bandsOf([episode("OUT_OF_BED", 20, 35)], trends, 0, 60_000);
  assert.deepEqual(told(bands), ["IN_BED 0-20", "OUT_OF_BED 20-35", "IN_BED 35-60"]);
});

test("without episodes the trends stand in, and a gap in them stays a gap", () => {
  const trends = minutes(
    { ...IN_BED, apnea_ratio: 0.25 },
    { vacant_ratio: 1 },
    { vacant_ratio: 1 },
    undefined,
    {},
  );
  const bands = bandsOf([], trends, 0, 300_000);
  assert.deepEqual(told(bands), [
    "APNEA 0-15",
    "IN_BED 0-60",
    "OUT_OF_BED 60-180",
    "UNWATCHED 240-300",
  ]);
  assert.match(readoutAt({ trends, bands, lanes: [] }, 5000, 0), /Apnea about 15 s/);
});

test("an episode that goes on ends now, and those that ended before the stay are left out", () => {
  const episodes = [episode("APNEA", 5, 17), episode("APNEA", 20, 45), episode("STANDBY", 40)];
  assert.deepEqual(told(bandsOf(episodes, minutes(), 30_000, 90_000)), [
    "APNEA 20-45",
    "STANDBY 40-90",
  ]);
});

test("what a night has hundreds of is left to its report", () => {
  const kinds = ["ASLEEP", "HYPOPNEA", "TURN", "PERIODIC_BREATHING", "BREATHING_UNWATCHED"];
  const episodes = kinds.map((kind) => episode(kind, 5, 17));
  const bands = bandsOf(episodes, minutes(), 0, 90_000);
  assert.deepEqual(told(bands), ["PERIODIC_BREATHING 5-17", "BREATHING_UNWATCHED 5-17"]);
  assert.deepEqual(bands.map(rowOf), ["APNEA", "UNWATCHED"]);
});

test("a past stay's report opens at the last night that began in it", () => {
  const nightOf = (end_time) => {
    const stay = { id: "s", places: [{ end_time }] };
    return subjectIn(reportHashOf({ daemon: "d", key: "d/a" }, stay)).query.night;
  };
  assert.equal(nightOf("2027-01-01T19:59:00-03:30"), "2026-12-31");
  assert.equal(nightOf("2027-01-01T20:01:00-03:30"), "2027-01-01");
  assert.equal(nightOf(undefined), undefined);
  assert.deepEqual([nightAfter("2028-03-01", -1), nightAfter("", 1)], ["2028-02-29", ""]);
});

test("the readout gives the values of its own step only", () => {
  const trends = minutes(
    { heart_rate_bpm: { mean: 71.6, min: 70, max: 75 } },
    { past_range: { heart_rate: { above_ratio: 1 } } },
  );
  const read = (seconds) => readoutAt({ trends, bands: [], lanes: [HEART] }, 1000 * seconds, 9000);
  assert.match(read(59), /Heart 72 \/min \(70–75\)$/);
  assert.match(read(60), /Heart above range$/);
  assert.match(read(121), /Heart no value$/);
});

test("a time is local, to the second, with the offset of its own date", () => {
  assert.equal(localTimeOf(Date.parse("2027-01-01T02:00:05.987Z")), "2026-12-31T22:30:05-03:30");
  assert.equal(localTimeOf(Date.parse("2027-07-01T02:00:05Z")), "2027-06-30T23:30:05-02:30");
});

test("a saved alert names its sensor, and no cell is a formula", () => {
  const { record } = alertEntry({
    title: "Sensor offline",
    priority: "ALERT_PRIORITY_MEDIUM",
    sensor_id: "radar-1",
    detail: ' =A1;+"b"',
    raise_time: "2027-01-01T12:00:00.123456789Z",
    acknowledgement: { actor: "@Lee", time: "2027-01-01T12:01:00Z" },
  });
  assert.deepEqual(csvOf([record]).split("\r\n"), [
    "\uFEFFraise_time,end_time,priority,title,detail,sensor,acknowledge_time,acknowledged_by,provenance",
    `"2027-01-01T08:30:00-03:30","","medium","Sensor offline","' =A1;'+""b""","radar-1","2027-01-01T08:31:00-03:30","'@Lee",""`,
    "",
  ]);
});

test("an action says who did it, even if its kind is new", () => {
  const { title, detail } = actionEntry({ kind: "ACTION_KIND_FED", time: timeAt(0), actor: "Kim" });
  assert.deepEqual([title, detail], ["Fed", "By Kim"]);
});

test("a bed shows its present stay, or else the time since the last one left it", () => {
  const places = [
    { bed_id: "a", start_time: timeAt(10), end_time: timeAt(20) },
    { bed_id: "b", start_time: timeAt(20) },
  ];
  const stay = { id: "s", places };
  const [left, taken] = [
    { daemon: "d", id: "a" },
    { daemon: "d", id: "b", care: { stay } },
  ];
  assert.deepEqual(scopeOf(taken, undefined, false), {
    query: { daemon: "d", stay: "s" },
    since: 10_000,
  });
  assert.deepEqual(scopeOf(left, [stay], false), {
    query: { daemon: "d", bed: "a" },
    since: 20_000,
  });
  assert.equal(scopeOf(left, undefined, false), undefined);
  assert.deepEqual(scopeOf(taken, [stay], true), { query: { daemon: "d", bed: "b" }, since: 0 });
});
