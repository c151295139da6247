import assert from "node:assert/strict";
import { test } from "node:test";
import {
  alarmsOf,
  Board,
  HOLD_MS,
  LONGEST_HOVER_MS,
  loudestOf,
  now,
  OwnBeds,
  SETTLING_MS,
  Settling,
  SteadyOrder,
  timeAt,
} from "./page.js";

const LATCHED = { state: "ALERT_STATE_LATCHED" };
const keysOf = (alarms) => alarms.map(({ key }) => key.replace("d/", ""));

/** Each alert has a bed of the same id, and is younger than the one before. */
function boardWith(alerts) {
  const board = new Board();
  const snapshot = {
    snapshot: true,
    time: timeAt(1000),
    daemons: [{ name: "d", link: "live" }],
    beds: alerts.map(([id]) => ({
      daemon: "d",
      id,
      link: "live",
      vitals: {},
      care: { etag: "1" },
    })),
    alerts: alerts.map(([id, priority, others], index) => ({
      daemon: "d",
      alert: {
        id,
        bed_id: id,
        priority: `ALERT_PRIORITY_${priority}`,
        raise_time: timeAt(index),
        ...others,
      },
    })),
  };
  board.apply(snapshot, now());
  return board;
}

test("what sounds comes first, live before ended, and a test after the real ones", () => {
  const board = boardWith([
    ["answered", "HIGH", { acknowledgement: { actor: "Kim" } }],
    ["test", "HIGH", { test: true }],
    ["ended", "HIGH", LATCHED],
    ["medium", "MEDIUM"],
    ["older", "HIGH"],
    ["newer", "HIGH"],
  ]);
  assert.deepEqual(keysOf(board.alarms()), [
    "older",
    "newer",
    "medium",
    "ended",
    "test",
    "answered",
  ]);
});

test("the tone is that of the most urgent that sounds, wherever it is listed", () => {
  const paused = { pause: { actor: "Kim", end_time: timeAt(2000) } };
  assert.equal(
    loudestOf(
      boardWith([
        ["a", "LOW"],
        ["b", "HIGH", LATCHED],
      ]).alarms(),
    ),
    3,
  );
  assert.equal(
    loudestOf(
      boardWith([
        ["a", "LOW"],
        ["b", "HIGH", paused],
      ]).alarms(),
    ),
    1,
  );
  assert.equal(loudestOf([]), 0);
});

test("a bed keeps its patient between snapshots", () => {
  const board = boardWith([["a", "LOW"]]);
  board.apply(
    { time: timeAt(1001), beds: [{ daemon: "d", id: "a", link: "live", vitals: {} }] },
    now(),
  );
  assert.deepEqual(board.beds.get("d/a").care, { etag: "1" });
});

test("a screen that is cut off can pause an alert, and end that pause", () => {
  const board = boardWith([["a", "HIGH"]]);
  board.advance({ title: "Lost", detail: "" });
  const [alarm] = board.alarms();
  board.pauseHere(alarm);
  assert.equal(loudestOf(board.alarms()), 2);
  board.resumeHere(alarm);
  assert.equal(loudestOf(board.alarms()), 3);
});

test("a tile shows an answered apnea before a lesser alert that sounds", () => {
  const board = boardWith([
    ["a", "LOW"],
    ["ended", "HIGH", { ...LATCHED, bed_id: "a" }],
    ["apnea", "HIGH", { acknowledgement: { actor: "Kim" }, bed_id: "a" }],
    ["elsewhere", "HIGH"],
  ]);
  assert.deepEqual(keysOf(alarmsOf(board.beds.get("d/a"), board.alarms())), [
    "apnea",
    "ended",
    "a",
  ]);
});

const sounding = (keys) => [...keys].map((key) => ({ key, isSounding: true }));

test("after a press nothing moves: what is gone keeps its place, and what is new goes last", () => {
  const order = new SteadyOrder();
  order.arrange(sounding("abc"), 0);
  order.press(0);
  const held = order.arrange(sounding("ncb"), HOLD_MS - 1);
  assert.deepEqual(keysOf(held), [..."abcn"]);
  assert.deepEqual(held[0], { key: "a", isGone: true, isSounding: false });
  assert.deepEqual(keysOf(order.arrange(sounding("ncb"), HOLD_MS)), [..."ncb"]);
});

test("a restless mouse holds the list too, but not for long", () => {
  const order = new SteadyOrder();
  const firstAt = (at, keys) => {
    order.hover(at);
    return order.arrange(sounding(keys), at)[0].key;
  };
  order.arrange(sounding("a"), 0);
  for (let at = 0; at <= 20_000; at += 200) firstAt(at, "a");
  assert.equal(firstAt(20_200, "na"), "a");
  assert.equal(firstAt(20_000 + LONGEST_HOVER_MS, "na"), "n");
});

test("a button takes no tap until it has stood still", () => {
  const button = new Settling();
  const steps = [
    ["top", 0],
    ["top", SETTLING_MS],
    ["lower", 5000],
    ["lower", 5000 + SETTLING_MS],
  ];
  assert.deepEqual(
    steps.map((step) => button.isSettled(...step)),
    [false, true, false, true],
  );
});

function storage() {
  const items = new Map();
  return { getItem: (key) => items.get(key) ?? null, setItem: (key, text) => items.set(key, text) };
}

test("a nurse with own beds hears of high alerts, tests and outages from everywhere", () => {
  const board = boardWith([
    ["high", "HIGH"],
    ["outage", "MEDIUM", { bed_id: undefined }],
    ["other", "MEDIUM"],
    ["mine", "LOW"],
    ["test", "LOW", { test: true }],
  ]);
  const kept = storage();
  new OwnBeds(kept).choose(["d/mine"]);
  const select = (opened) =>
    new OwnBeds(kept).select([...board.beds.values()], board.alarms(), opened);
  assert.deepEqual(keysOf(select().beds), ["mine"]);
  assert.deepEqual(keysOf(select().alarms), ["high", "outage", "mine", "test"]);
  assert.ok(keysOf(select(board.beds.get("d/other")).alarms).includes("other"));
});

test("own beds that are all gone leave the nurse with every bed", () => {
  const board = boardWith([["a", "LOW"]]);
  const own = new OwnBeds(storage());
  own.choose(["d/gone"]);
  const { beds, alarms } = own.select([...board.beds.values()], board.alarms());
  assert.deepEqual([keysOf(beds), keysOf(alarms)], [["a"], ["a"]]);
});
