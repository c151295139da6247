import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { constants, inflateSync } from "node:zlib";
import { alert, launch, open, shows, tile } from "./browser.js";
import { radar, request, Site, STOPS_BREATHING, until } from "./programs.js";

const site = new Site();
let browser, north, south, ward, page;

before(async () => {
  north = await site.daemon("north", {
    sensors: [radar("still", STOPS_BREATHING), radar("empty", { name: "empty", speed: 5 })],
  });
  south = await site.daemon("south", { sensors: [radar("other", { kind: "ppg", speed: 5 })] });
  await south.stop();
  ward = await site.ward(["--daemon", `North=${north.address}`, `South=${south.address}`]);
  browser = await launch();
  page = await open(browser, "about:blank");
  // As in a hidden tab, the page's own timers all but stop.
  await page.addInitScript(() => {
    window.setTimeout = window.setInterval = window.requestAnimationFrame = () => 0;
  });
  await page.goto(ward.url);
  await page.locator("h1").click();
});

after(async () => {
  await browser?.close();
  await site.close();
});

const rateOf = (name) => tile(page, name).locator(".heart .value");

async function expectUnreachable(name) {
  await shows(tile(page, name), "Unreachable");
  assert.equal(await tile(page, name).getAttribute("data-state"), "unknown");
  assert.deepEqual(await tile(page, name).locator(".value").allTextContents(), ["", "", ""]);
}

async function expectAllBack() {
  await alert(page, "unreachable").first().waitFor({ state: "detached" });
  await shows(tile(page, "empty"), "Vacant");
  await shows(rateOf("other"), /\d/);
}

test("a daemon that is down at the start is an alarm, until it comes", async () => {
  await alert(page, "Daemon unreachable · South").waitFor();
  await shows(tile(page, "South"), "Its beds are not known");
  await until(() => page.tones.length > 0);
  south = await south.restart();
  await expectAllBack();
  assert.equal(await tile(page, "South").count(), 0);
});

test("a hung daemon's beds stay, with its apnea, and other daemons go on", async () => {
  await alert(page, "Apnea").waitFor();
  north.process.kill("SIGSTOP");
  await shows(alert(page, "Daemon unreachable · North"), "gone silent");
  await expectUnreachable("still");
  await expectUnreachable("empty");
  await shows(alert(page, "Apnea"), "Last known state");
  await shows(rateOf("other"), /\d/);
  north.process.kill("SIGCONT");
  await expectAllBack();
});

test("a hung ward server is an alarm on the page", async () => {
  ward.process.kill("SIGSTOP");
  await alert(page, "Ward server unreachable").waitFor();
  await expectUnreachable("other");
  await expectUnreachable("empty");
  await alert(page, "Ward server").getByRole("button", { name: "Pause" }).click();
  await shows(alert(page, "Ward server"), "Paused");
  assert.equal(await alert(page, "Apnea").getAttribute("data-sounding"), "true");
  ward.process.kill("SIGCONT");
  await expectAllBack();
});

test("a killed daemon's apnea can be paused, but not acknowledged", async () => {
  await north.stop();
  await alert(page, "Daemon unreachable · North").getByText("Acknowledge").click();
  await shows(alert(page, "Daemon unreachable"), "Acknowledged by Nurse station");
  await expectUnreachable("still");

  const { beds, alerts } = await request(`${ward.url}/api/beds`);
  const { link, vitals } = beds.find(({ id }) => id === "still");
  assert.deepEqual(
    [link, vitals.occupancy, vitals.last_known_occupancy, vitals.heart_rate_bpm],
    ["unreachable", "OCCUPANCY_UNKNOWN", "OCCUPANCY_OCCUPIED", undefined],
  );
  const body = { daemon: "North", id: alerts.find(({ outage }) => !outage).alert.id };
  const refused = await request(`${ward.url}/api/acknowledge`, { body });
  assert.equal(refused.status, 503);
  assert.match(refused.error, /can only be paused/);
  await alert(page, "Apnea").getByRole("button", { name: "Pause" }).click();
  await shows(alert(page, "Apnea"), "Paused");
});

test("the page keeps that apnea through a restart of the ward server", async () => {
  assert.equal(await ward.stop("SIGTERM"), 0);
  await alert(page, "Ward server unreachable").waitFor();
  ward = await ward.restart();
  await alert(page, "Ward server unreachable").waitFor({ state: "detached" });
  await shows(rateOf("other"), /\d/);
  await expectUnreachable("still");
  assert.equal(await alert(page, "Apnea").getAttribute("data-sounding"), "true");
});

test("what happens while the ward server cannot hear is caught up with", async () => {
  // A scene would begin again with breathing, and so end the apnea.
  const unplugged = { id: "radar-still", bed: "still", x4m03: { device: "absent" } };
  const sensors = [unplugged, radar("empty", { name: "empty", speed: 5 })];
  north = await site.daemon("north", { sensors }, north.address);
  await expectAllBack();
  const { alerts } = await request(`${ward.url}/api/beds`);
  const { id } = alerts.find((open) => open.alert.title === "Apnea").alert;
  ward.process.kill("SIGSTOP");
  await north.stop();
  north = await north.restart();
  await north.ctl("ack", id, "--by", "Lee");
  ward.process.kill("SIGCONT");
  await shows(alert(page, "Apnea"), "Acknowledged by Lee");
  assert.equal(await alert(page, "Apnea").count(), 1);
});

test("a page whose script hangs is covered", async () => {
  // A screenshot would wait for the script.
  const devTools = await page.context().newCDPSession(page);
  let cornerRed;
  devTools.on("Page.screencastFrame", ({ data, sessionId }) => {
    const png = Buffer.from(data, "base64");
    const start = png.indexOf("IDAT") + 4;
    const rows = png.subarray(start, start + png.readUInt32BE(start - 8));
    cornerRed = inflateSync(rows, { finishFlush: constants.Z_SYNC_FLUSH })[1];
    devTools.send("Page.screencastFrameAck", { sessionId }).catch(() => {});
  });
  await devTools.send("Page.startScreencast", { format: "png", maxWidth: 200 });
  await until(() => cornerRed < 50);
  page.evaluate("while (true);").catch(() => {});
  await until(() => cornerRed > 200);
});
