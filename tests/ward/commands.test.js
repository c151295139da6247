// The routes by which a page admits, changes limits and reads the history.
import assert from "node:assert/strict";
import { on } from "node:events";
import { after, before, test } from "node:test";
import WebSocket from "ws";
import { radar, request, Site, until } from "./programs.js";

const PATIENT = { name: "Test Patient", patient_id: "T-001" };
const site = new Site();
let north, ward;

before(async () => {
  north = await site.daemon("north", { sensors: ["a", "b", "c", "d"].map((bed) => radar(bed)) });
  const south = await site.daemon("south", { sensors: [radar("z")] });
  ward = await site.ward(["--daemon", `north=${north.address}`, `south=${south.address}`]);
  await until(async () => (await get("beds")).daemons.every(({ link }) => link === "live"));
});

after(() => site.close());

const url = (route, query) =>
  `${ward.url}/api/${route}?${new URLSearchParams({ daemon: "north", ...query })}`;
const get = (route, query) => request(url(route, query));
const post = (route, body, query) => request(url(route, query), { body });

async function* messagesOf(route, query) {
  const socket = new WebSocket(url(route, query));
  try {
    for await (const [text] of on(socket, "message")) yield JSON.parse(text);
  } finally {
    socket.terminate();
  }
}

const tileOf = async (id) => (await get("beds")).beds.find((bed) => bed.id === id);

test("a stay goes from admission to erasure, and each step names who took it", async () => {
  const { stay, care_etag } = await post("admit", { bed_id: "a", ...PATIENT, actor: "Kim" });
  assert.equal((await post("admit", { bed_id: "a" })).status, 409);
  assert.equal((await post("correct", { bed_id: "a", name: "<b>" })).status, 400);
  assert.equal((await post("correct", { bed_id: "a", patient_id: "T-002" })).stay.id, stay.id);
  assert.equal((await post("discharge", { bed_id: "a", etag: care_etag })).status, 409);

  await post("standby", { bed_id: "a", reason: "Washing", duration: "75s" });
  await until(async () => (await tileOf("a")).vitals.standby?.reason === "Washing");
  assert.equal((await post("resume", { bed_id: "a" })).vitals.standby, undefined);
  assert.equal((await post("bed-empty", { id: "a" })).status, 200);
  assert.equal((await post("transfer", { bed_id: "a", to_bed_id: "b" })).stay.id, stay.id);
  assert.equal((await get("bed", { bed: "b" })).bed.stay.patient_id, "T-002");
  assert.equal((await post("discharge", { bed_id: "b" })).stay, undefined);

  const { actions } = await get("actions", { stay: stay.id });
  assert.deepEqual([actions.at(-1).actor, actions[0].actor], ["Kim", "Nurse station"]);
  const { episodes } = await get("episodes", { stay: stay.id, span_s: 3600 });
  assert.ok(episodes.some(({ kind }) => kind === "EPISODE_KIND_STANDBY"));
  assert.equal((await get("trends", { stay: stay.id, span_s: 3600 })).step, "10s");
  assert.equal((await post("export-stay", { id: stay.id })).stay.name, PATIENT.name);
  await post("erase-stay", { id: stay.id });
  for (const query of [{ stay: stay.id }, { bed: "b" }]) {
    assert.equal((await get("stays", query)).stays[0].identity_erased, true);
  }
  assert.doesNotMatch(ward.log, /Test Patient|T-00/);
});

test("a transfer to another daemon takes the patient and their limits along", async () => {
  await post("admit", { bed_id: "a", ...PATIENT, limits: { heart_rate: { high_bpm: 147 } } });
  const to = (to_bed_id) => post("transfer", { bed_id: "a", to_bed_id }, { to_daemon: "south" });
  assert.match((await to("absent")).error, /still admitted to a /);
  assert.equal((await to("z")).status, 200);
  await until(async () => !(await tileOf("a")).care.stay);
  const care = await until(async () => (await tileOf("z")).care.stay && (await tileOf("z")).care);
  assert.deepEqual([care.stay.name, care.limits.heart_rate.high_bpm], [PATIENT.name, 147]);
  assert.deepEqual(care.changed_alerts, ["heart_rate"]);
});

test("no update is shown under the name of the last patient", async () => {
  const etags = [];
  let care;
  for await (const { beds = [] } of messagesOf("live")) {
    const bed = beds.find(({ id }) => id === "c");
    if (!bed) continue;
    care = bed.care ?? care;
    if (etags.length > 0 && bed.vitals.care_etag !== etags.at(-1)) continue;
    assert.equal(care.etag, bed.vitals.care_etag);
    if (etags.length === 4) break;
    const change = await north.ctl("--json", care.stay ? "discharge" : "admit", "c");
    etags.push(JSON.parse(change).care_etag);
  }
});

test("only the patient's limits can be changed, although the ward is an admin", async () => {
  await north.ctl("limits", "c", "no_signal.delay_s=60");
  for (const [route, body] of [
    ["limits", { limits: { sensor_offline: { enabled: false } } }],
    ["limits", { limits: { high_reminder: { delay_s: 300 } } }],
    ["limits", { update_mask: "noSignal.delayS" }],
    ["admit", { limits: { probe_off: { enabled: false } } }],
  ]) {
    const { status, error } = await post(route, { bed_id: "c", ...body });
    assert.equal(status, 403);
    assert.match(error, /^'\w+' is not a limit of the patient's/);
  }
  const limits = { apnea: { enabled: false }, heart_rate: { high_bpm: 147 } };
  assert.deepEqual((await post("limits", { bed_id: "c", limits })).alerts_off, ["apnea"]);
  const one = await post("limits", { bed_id: "c", update_mask: "heartRate.highBpm" });
  assert.deepEqual(one.changed_alerts.sort(), ["apnea", "no_signal"]);
  const all = await post("limits", { bed_id: "c", update_mask: "*" });
  assert.deepEqual(all.changed_alerts, ["no_signal"]);
});

test("the longest names fit in a request, also when every letter is escaped", async () => {
  const text = "\\ud842\\udfb7".repeat(100);
  const body = `{"bed_id": "b", "name": "${text}", "patient_id": "${text}"}`;
  assert.equal([...(await post("admit", body)).stay.name].length, 100);
});

test("a test alarm is paused, resumed, and then found in the paged history", async () => {
  for (let count = 0; count < 3; count++) {
    const alarm = { daemon: "north", id: (await post("test-alarm", { bed_id: "b" })).id };
    assert.equal((await post("pause", { ...alarm, actor: "Kim" })).pause.actor, "Kim");
    assert.equal((await post("resume-alert", alarm)).pause, undefined);
    await post("acknowledge", alarm);
  }
  const first = await get("alerts", { bed: "b", page_size: 2 });
  const rest = await get("alerts", { bed: "b", page_size: 2, page_token: first.next_page_token });
  assert.deepEqual([first.alerts.length, rest.alerts.length, rest.next_page_token], [2, 1, ""]);
  assert.deepEqual([rest.alerts[0].test, rest.alerts[0].state], [true, "ALERT_STATE_CLEARED"]);
});

test("a bad request is told why", async () => {
  for (const [reply, status, cause] of [
    [get("alerts", { bed: "a", stay: "1" }), 400, /not both/],
    [get("actions", { page_size: "-1" }), 400, /page_size/],
    [get("episodes", { span_s: 60 }), 400, /'bed'/],
    [get("stays", { stay: "absent" }), 404, /no stay/],
    [get("admit"), 405, /only POST/],
    [post("admit", { bed_id: "a", nmae: "Test Patient" }), 400, /AdmitPatientRequest$/],
    [post("admit", { bed_id: "a", actor: "two\nlines" }), 400, /on one line/],
    [post("transfer", {}, { to_daemon: "sout" }), 404, /did you mean 'south'/],
  ]) {
    assert.equal((await reply).status, status, String(cause));
    assert.match((await reply).error, cause);
  }
});

test("an open picture gets the new zone", async () => {
  let isChanged = false;
  for await (const { zone, problem } of messagesOf("range", { sensor: "radar-d" })) {
    assert.equal(problem, undefined);
    if (zone?.far_m === 2.25) break;
    if (!zone || isChanged) continue;
    assert.deepEqual(zone, { near_m: 0.35, far_m: 3 }, "the default is told too");
    await north.ctl("set", "radar-d", "zone={near_m: 0.75, far_m: 2.25}");
    isChanged = true;
  }
  assert.ok(isChanged);
});

test("a bed that loses its last sensor stays, marked unwatched", async () => {
  await post("admit", { bed_id: "d", ...PATIENT });
  await north.ctl("delete", "radar-d");
  await until(async () => (await tileOf("d")).link === "unwatched");
  const { care, vitals } = await tileOf("d");
  assert.deepEqual([care.stay.name, vitals.occupancy], [PATIENT.name, "OCCUPANCY_UNKNOWN"]);
});
