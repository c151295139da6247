import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { alert, launch, open, shows, tile } from "./browser.js";
import { radar, Site } from "./programs.js";

const site = new Site();
let browser, page;

before(async () => {
  const oximeter = (bed) => radar(bed, { speed: 3, kind: "ppg" });
  const daemon = await site.daemon("north", {
    sensors: [oximeter("bed-1"), oximeter("bed-2"), radar("bed-3", { speed: 3 })],
    beds: [{ id: "bed-2", alerts: { spo2: { low_percent: 99.5, hysteresis_percent: 0 } } }],
  });
  browser = await launch();
  page = await open(browser, (await site.ward(["--daemon", daemon.address])).url);
});

after(async () => {
  await browser?.close();
  await site.close();
});

test("only a bed with an oximeter shows SpO2", async () => {
  await shows(tile(page, "bed-1").locator(".spo2"), /^9[5-9]$/);
  await shows(tile(page, "bed-3").locator(".breath"), /^1\d$/);
  assert.doesNotMatch(await tile(page, "bed-3").innerText(), /SpO₂/);
});

test("a low SpO2 is an alert that leaves the value in view, and has a trend", async () => {
  await alert(page, "Oxygen saturation low").waitFor();
  assert.deepEqual(await page.locator(".headline").allTextContents(), [
    "Oxygen saturation low · bed-2",
  ]);
  await shows(tile(page, "bed-2"), "Oxygen saturation low");
  await shows(tile(page, "bed-2").locator(".spo2"), /^9\d$/);
  await tile(page, "bed-2").click();
  await page.getByRole("img", { name: /^[1-9]\d* points of .*oxygen saturation/ }).waitFor();
  assert.deepEqual(page.faults, []);
});
