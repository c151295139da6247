import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { launch, open, shows, tile } from "./browser.js";
import { radar, Site } from "./programs.js";

const missing = (status) => ({
  heart_rate_bpm: { status: `VITAL_STATUS_${status}` },
  respiration_rate_bpm: { status: `VITAL_STATUS_${status}` },
});

// What each bed is made to say, in place of what its simulated radar does.
const BEDS = {
  visited: { phase: "BED_PHASE_ATTENDED", others_in_view: 1 },
  masked: { phase: "BED_PHASE_ATTENDED", others_in_view: 2, ...missing("SOMEONE_ELSE") },
  rising: { phase: "BED_PHASE_LEAVING", ...missing("MOTION") },
  unsure: { phase: "BED_PHASE_MAYBE_GONE", ...missing("WEAK_SIGNAL") },
  knocked: { phase: "BED_PHASE_UNSEEN", ...missing("SENSOR_MOVED") },
  choking: { phase: "BED_PHASE_IN_BED", breathing: { paradoxical: true } },
  uneven: { irregular_pulse: true, heart_rate_bpm: { value: 128, status: "VITAL_STATUS_OK" } },
  racing: missing("ABOVE_RANGE"),
  crawling: { heart_rate_bpm: { status: "VITAL_STATUS_BELOW_RANGE" } },
};

const site = new Site();
let browser, page;

before(async () => {
  const sensors = Object.keys(BEDS).map((bed) => radar(bed, { speed: 3 }));
  const daemon = await site.daemon("north", { sensors });
  browser = await launch();
  page = await open(browser, (await site.ward(["--daemon", daemon.address])).url);
  await page.routeWebSocket(/\/api\/live/, (socket) => {
    socket.connectToServer().onMessage((text) => {
      const message = JSON.parse(text);
      for (const bed of message.beds ?? []) Object.assign(bed.vitals, BEDS[bed.id]);
      socket.send(JSON.stringify(message));
    });
  });
  await page.reload();
});

after(async () => {
  await browser?.close();
  await site.close();
});

test("a tile says who is at the bed", async () => {
  await shows(tile(page, "visited"), "Attended");
  await shows(tile(page, "visited"), "Someone else in view");
  await shows(tile(page, "masked"), "2 others in view");
  await shows(tile(page, "rising"), "Getting up");
  await shows(tile(page, "unsure"), "Unsure");
  await shows(tile(page, "knocked"), "Not seen");
});

test("a patient who is not seen is not counted as in bed", async () => {
  await shows(tile(page, "unsure").locator(".breath"), "May have left");
  await shows(page.locator("#census"), "7 in bed · 0 vacant · 2 unknown");
});

test("and why it shows no breathing rate", async () => {
  await shows(tile(page, "visited").locator(".breath"), /^1\d$/);
  await shows(tile(page, "masked").locator(".breath"), "Cannot tell whose breathing");
  await shows(tile(page, "knocked").locator(".breath"), "Sensor moved");
  await shows(tile(page, "choking").locator(".breath.danger"), "no air");
  assert.deepEqual(page.faults, []);
});

test("a tile says that a rate is past the range, or that a pulse is irregular", async () => {
  await shows(tile(page, "crawling").locator(".heart.danger"), /Below\srange/);
  await shows(tile(page, "racing").locator(".breath.danger"), /Above\srange/);
  await shows(tile(page, "uneven").locator(".heart"), "Irregular");
  assert.equal(await tile(page, "visited").locator(".heart .remark").textContent(), "");
});
