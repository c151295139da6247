// What outlasts a restart of the ward server.
import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { radar, request, Site, STOPS_BREATHING, until } from "./programs.js";

const site = new Site();
let daemon, ward;

const board = (station = ward) => request(`${station.url}/api/beds`);
const post = (route, body) => request(`${ward.url}/api/${route}`, { body });
const apneaOn = ({ alerts }) => alerts.find(({ alert }) => alert.title === "Apnea")?.alert;
const folder = () => join(site.folder, "ward-state", new URL(ward.url).host.replace(":", "-"));
const saved = () => readFileSync(join(folder(), "beds"), "latin1");

async function boardOnce(link, station = ward) {
  await until(async () => (await board(station)).daemons[0].link === link);
  return board(station);
}

before(async () => {
  daemon = await site.daemon("north", { sensors: [radar("a", STOPS_BREATHING), radar("b")] });
  await daemon.ctl("admit", "a", "--name", "Test Patient");
  ward = await site.ward(["--daemon", `north=${daemon.address}`]);
  await boardOnce("live");
  await until(() => existsSync(join(folder(), "beds")));
});

after(() => site.close());

test("a name leaves the disk when it is erased or its patient is discharged", async () => {
  const { stay } = JSON.parse(await daemon.ctl("--json", "admit", "b", "--name", "First Name"));
  await until(() => saved().includes("First Name"));
  await daemon.ctl("erase-stay", stay.id);
  await until(() => !saved().includes("First Name"));
  await daemon.ctl("discharge", "b");
  await daemon.ctl("admit", "b", "--name", "Second Name");
  await until(() => saved().includes("Second Name"));
  await daemon.ctl("discharge", "b");
  await until(() => !saved().includes("Second Name"));
  const modes = ["", "beds", "sessions"].map((name) => statSync(join(folder(), name)).mode & 0o777);
  assert.deepEqual(modes, [0o700, 0o600, 0o600]);
});

test("an apnea stays on the board through the death of both programs", async () => {
  await daemon.ctl("standby", "b", "--for", "10m", "--reason", "Washing");
  await until(() => saved().includes("Apnea"));
  await daemon.stop();
  for (let restarts = 0; restarts < 2; restarts++) {
    await ward.stop();
    ward = await ward.restart();
    const shown = await boardOnce("unreachable");
    assert.equal(apneaOn(shown).state, "ALERT_STATE_ACTIVE");
    assert.equal(shown.daemons[0].never_reached, false);
    const [{ link, care, vitals }, other] = shown.beds;
    assert.deepEqual(
      [link, care.stay.name, vitals.last_known_occupancy, vitals.heart_rate_bpm],
      ["unreachable", "Test Patient", "OCCUPANCY_OCCUPIED", undefined],
    );
    assert.equal(other.vitals.standby, undefined);
  }
});

test("the ward's own pause of such an alert can be ended", async () => {
  for (const which of [{ id: apneaOn(await board()).id }, { outage: true }]) {
    const action = { daemon: "north", ...which };
    assert.equal((await post("pause", action)).pause.actor, "Nurse station");
    const resumed = await post("resume-alert", action);
    assert.deepEqual([resumed.status, resumed.pause], [200, undefined]);
  }
});

test("another station on the host has none of this one's state", async () => {
  const other = await site.ward(["--daemon", `north=${daemon.address}`]);
  const { beds, daemons } = await boardOnce("unreachable", other);
  assert.deepEqual([beds, daemons[0].never_reached], [[], true]);
  await other.stop();
});

test("damage is said, and stops nothing", async () => {
  await ward.stop();
  writeFileSync(join(folder(), "beds"), saved().replace("Test Patient", "Best Patient"), "latin1");
  ward = await ward.restart();
  const { beds, daemons, warning } = await boardOnce("unreachable");
  assert.deepEqual([beds, daemons[0].never_reached], [[], true]);
  assert.match(warning, /damaged/);
  assert.match(ward.log, /error .*beds is damaged/);
});

test("a folder that cannot be written is said until it can", async () => {
  await ward.stop();
  rmSync(folder(), { recursive: true });
  writeFileSync(folder(), "in the way");
  daemon = await daemon.restart();
  ward = await ward.restart();
  assert.equal((await boardOnce("live")).beds.length, 2);
  await until(async () => /cannot write .*state_dir/.test((await board()).warning));
  assert.match(ward.log, /error cannot write/);

  rmSync(folder());
  await until(async () => (await board()).warning === "");
  assert.ok(saved().includes("Test Patient"));
  assert.doesNotMatch(ward.log, /Test Patient/);
});
