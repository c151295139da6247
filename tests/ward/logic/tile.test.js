import assert from "node:assert/strict";
import { test } from "node:test";
import { HEART, layoutOf, marksOfCare, occupancyOf, SETTINGS, standbyOf, Trace } from "./page.js";

test("a patient who may be there is never vacant", () => {
  const vitals = { occupancy: "OCCUPANCY_VACANT", phase: "BED_PHASE_MAYBE_GONE" };
  assert.equal(occupancyOf({ vitals }, [HEART]), "unknown");
  assert.equal(occupancyOf({ vitals: {} }, [HEART]), "unknown");
});

test("a standby counts down from the daemon's word, and stops at zero", () => {
  const standby = { actor: "Kim", reason: "Toilet", remaining: "3700s", until_back: true };
  const bed = { heardAt: 1000, vitals: { standby } };
  assert.deepEqual(standbyOf(bed, 3000), { left: "1:01:38", why: "Toilet · until back · Kim" });
  assert.equal(standbyOf(bed, 9e6).left, "0:00");
});

test("a tile names an alert that is off, and apnea before any other", () => {
  const marks = (alerts_off, limits) =>
    marksOfCare({ alerts_off, changed_alerts: alerts_off, limits }, SETTINGS);
  assert.deepEqual(marks(["heart_rate", "apnea"]), { off: "Apnea +1 OFF", changed: "" });
  assert.equal(marks(["heart_rate"], { heart_rate: { enabled: true } }).off, "Heart rate low OFF");
  assert.equal(marksOfCare({ changed_alerts: ["spo2"] }, SETTINGS).changed, "Limits changed");
});

test("tiles are never too small to read, and 40 fit a wall screen", () => {
  for (const count of [0, 1, 12, 40, 200]) {
    for (const [width, height] of [
      [308, 300],
      [378, 570],
      [930, 735],
      [1480, 1010],
    ]) {
      const { columns, fontPx } = layoutOf(count, width, height, 6);
      assert.ok(fontPx >= 12 && width / columns >= 14 * fontPx, `${count} in ${width}`);
    }
  }
  const { columns, heightPx } = layoutOf(40, 1480, 1010, 6);
  assert.ok(Math.ceil(40 / columns) * (heightPx + 6) - 6 <= 1010);
});

test("a trace fills its span unbroken, whether samples come on time or faster", () => {
  for (const everyMs of [1000, 500, 200]) {
    const trace = new Trace(9000);
    for (let at = 0; at <= 20_000; at += everyMs)
      trace.add({ rate_hz: 4, samples: [0, 1, 0, -1] }, at);
    const runs = trace.runs(20_000, 6000);
    assert.equal(runs.length, 1, `${everyMs}`);
    assert.ok(runs[0][0].x <= 0 && runs[0].at(-1).x >= 1, `${everyMs}`);
  }
});
