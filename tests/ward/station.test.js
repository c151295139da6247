import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { alert, launch, open, press, saved, shows, tile } from "./browser.js";
import { radar, Site, STOPS_BREATHING, until } from "./programs.js";

const MARKUP = `<img src=x onerror="alert(1)">&amp;`;
const FORMULA = `=SUM(1;-2),"é"`;
const HIGH_HZ = 880;
const MEDIUM_HZ = 587;

const site = new Site();
let browser, north, south, ward, page;

before(async () => {
  north = await site.daemon("north", {
    sensors: [
      radar("bed-1", STOPS_BREATHING),
      radar("bed-2", { speed: 5, heart_rate_bpm: 76, respiration_rate_bpm: 15, kind: "ppg" }),
      radar("bed-3", { speed: 5, name: "empty" }),
      radar("bed-10", { speed: 10, events: [{ type: "away", start_s: 25 }] }),
    ],
    beds: [
      { id: "bed-2", display_name: MARKUP },
      { id: "bed-10", display_name: FORMULA, alerts: { bed_exit: { enabled: true } } },
    ],
  });
  south = await site.daemon("south", { sensors: [radar("bed-1", { speed: 3 })] });
  ward = await site.ward(["--daemon", `North=${north.address}`, `South & <b>=${south.address}`]);
  browser = await launch();
  page = await open(browser, ward.url);
});

after(async () => {
  await browser?.close();
  await site.close();
});

const isInked = (canvas) =>
  canvas.evaluate(
    (c) =>
      c.width > 0 && c.getContext("2d").getImageData(0, 0, c.width, c.height).data.some(Boolean),
  );

const alertsOfDaemon = async () =>
  (await north.ctl("--json", "alerts", "--all"))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("beds are in counting order, and two of one id are told apart", async () => {
  await tile(page, MARKUP).waitFor();
  await tile(page, "bed-1 · South & <b>").waitFor();
  assert.deepEqual(await page.locator("#station .name").allTextContents(), [
    "bed-1 · North",
    MARKUP,
    "bed-3",
    FORMULA,
    "bed-1 · South & <b>",
  ]);
  assert.equal(await page.locator("#station img, #station b").count(), 0);
});

test("a tile has rates and a trace, or the reason that it has none", async () => {
  await shows(tile(page, MARKUP).locator(".heart"), /^7[3-9]$/);
  await shows(tile(page, MARKUP).locator(".breath"), /^1[3-7]$/);
  await shows(tile(page, MARKUP), "In bed");
  await shows(tile(page, MARKUP), "Simulated");
  await until(() => isInked(tile(page, MARKUP).locator(".heart canvas")));
  await shows(tile(page, "bed-3"), "Vacant");
  await shows(tile(page, "bed-3").locator(".breath"), "Nobody there");
  assert.equal(await tile(page, "bed-3").locator(".breath canvas").isVisible(), false);
});

test("an apnea comes before an earlier bed exit, on its own daemon's bed only", async () => {
  await alert(page, "Bed exit").waitFor();
  await alert(page, "Apnea").waitFor();
  assert.deepEqual(await page.locator(".headline").allTextContents(), [
    "Apnea · bed-1 · North",
    `Bed exit · ${FORMULA}`,
  ]);
  await shows(tile(page, "bed-1 · North"), "No breath");
  await shows(tile(page, "bed-1 · North"), "In bed");
  assert.equal(await tile(page, "bed-1 · North").getAttribute("data-priority"), "high");
  assert.equal(await tile(page, "bed-1 · South & <b>").getAttribute("data-priority"), null);
  assert.match(await page.title(), /^\(2\) Apnea/);
});

test("a page says that it is silent until it is touched, and then sounds", async () => {
  // Playwright's own queries count as a touch, so this page reports on itself.
  const untouched = await open(browser, "about:blank");
  await untouched.addInitScript(() =>
    setInterval(() => {
      const isWarning = document.querySelector("#sound-notice")?.checkVisibility();
      if (isWarning && document.querySelector(".alert")) console.log("silent");
    }, 100),
  );
  const warned = untouched.waitForEvent("console", (message) => message.text() === "silent");
  await untouched.goto(ward.url);
  await warned;
  assert.deepEqual(untouched.tones, []);
  await untouched.mouse.click(5, 5);
  await until(() => untouched.tones.includes(HIGH_HZ));
  await untouched.locator("#sound-notice").waitFor({ state: "hidden" });
  await untouched.close();
});

test("pausing and acknowledging reach the daemon with the name, and silence the alert", async () => {
  await page.getByLabel("On duty").fill("<i>Kim</i>");
  await alert(page, "Apnea").getByRole("button", { name: "Pause" }).click();
  await shows(alert(page, "Apnea"), /Paused by <i>Kim<\/i>, [12]:\d\d left/);
  await until(() => page.tones.at(-1) === MEDIUM_HZ);
  await press(alert(page, "Apnea"), "End pause");
  await until(() => page.tones.at(-1) === HIGH_HZ);
  await alert(page, "Apnea").getByRole("button", { name: "Acknowledge" }).click();
  await shows(alert(page, "Apnea"), "Acknowledged by <i>Kim</i>");
  const apnea = (await alertsOfDaemon()).find(({ title }) => title === "Apnea");
  assert.equal(apnea.acknowledgement.actor, "<i>Kim</i>");
  assert.equal(apnea.state, "ALERT_STATE_ACTIVE");

  await page.getByLabel("On duty").fill("@Lee");
  await alert(page, "Bed exit").getByRole("button", { name: "Acknowledge" }).click();
  await alert(page, "Bed exit").waitFor({ state: "detached" });
  assert.equal(await page.title(), "Nurse station");
});

test("a bed's history is text on the page and in CSV", async () => {
  await tile(page, FORMULA).click();
  await shows(page.locator("#history"), "@Lee");
  const download = page.waitForEvent("download");
  const [, row] = (await saved(page, page, "Save as CSV")).split("\r\n");
  assert.equal((await download).suggestedFilename(), "alerts-bed-10.csv");
  assert.ok(row.startsWith(`"North","bed-10","'=SUM(1;'-2),""é""",`), row);
  assert.ok(row.endsWith(`,"'@Lee","simulation"`), row);
  await page.getByRole("link", { name: "All beds" }).click();
});

test("a bed's page has trends, sensor health, and a range picture that follows the zone", async () => {
  await tile(page, "bed-1 · South & <b>").click();
  await shows(page.locator("#sensors"), "Online");
  await shows(page.locator("#sensors"), /Chest at 1\.[3-6]\d m/);
  await page.getByRole("img", { name: /^[1-9]\d* points of heart rate/ }).waitFor();
  await page.getByRole("button", { name: "Aim" }).click();
  await page.locator("#range-picture").waitFor();
  const hasBrightBand = (c) => {
    const { data } = c.getContext("2d").getImageData(c.width - 3, 0, 1, c.height * 0.8);
    return data.some((green, at) => at % 4 === 1 && green > 140 && data[at + 1] < 230);
  };
  await until(() => page.locator("#range-picture").evaluate(hasBrightBand));
  assert.ok(await alert(page, "Apnea").isVisible());
  await south.ctl("set", "radar-bed-1", "zone.near_m=0.8", "zone.far_m=2.2");
  await shows(page.locator("#range"), "Zone 0.8 to 2.2 m");
  await page.getByRole("link", { name: "All beds" }).click();
});

test("a renamed bed follows the daemon, and one with no sensor stays as unwatched", async () => {
  await north.ctl("set", "--bed", "bed-2", "display_name=Window");
  await north.ctl("delete", "radar-bed-3");
  await tile(page, "Window").waitFor();
  await shows(tile(page, "bed-3"), "Unwatched");
  await shows(tile(page, "bed-3"), "No sensor watches this bed");
  assert.equal(await tile(page, "bed-3").getAttribute("data-state"), "unknown");
});

test("the page has thrown nothing, and loaded nothing from elsewhere", () => {
  assert.deepEqual(page.faults, []);
});
