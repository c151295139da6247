// Cookies through restarts, reloads and neighbouring stations, without a browser.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import WebSocket from "ws";
import { radar, request, run, Site } from "./programs.js";

const PASSWORD = "password of a test";
const site = new Site();
let daemon, ward, ca, password_hash;

const configure = (roles) =>
  site.write("ward.yaml", {
    tls: { certificate: "server.crt", key: "server.key" },
    users: Object.entries(roles).map(([name, role]) => ({ name, role, password_hash })),
    daemons: [{ name: "north", address: daemon.address }],
  });

before(async () => {
  daemon = await site.daemon("north", { sensors: [radar("a")] });
  await run("vitalsctl", ["credentials", site.folder]);
  ca = readFileSync(join(site.folder, "ca.crt"));
  password_hash = (await run("vitals-ward", ["--hash-password"], PASSWORD)).output.trim();
  ward = await site.ward(["--config", configure({ Kim: "operator", wall: "viewer" })]);
});

after(() => site.close());

const call = (route, Cookie, body, station = ward) =>
  request(`${station.url}/api/${route}`, { ca, headers: { Cookie }, body });

async function cookieOf(name, station = ward) {
  const { headers } = await call("login", "", { name, password: PASSWORD }, station);
  return headers["set-cookie"][0].split(";")[0];
}

async function liveWith(Cookie) {
  const socket = new WebSocket(`${ward.url}/api/live`, { ca, headers: { Cookie } });
  await once(socket, "message");
  return socket;
}

test("a viewer reads the history, an operator acts, and only under their own name", async () => {
  const [viewer, operator] = [await cookieOf("wall"), await cookieOf("Kim")];
  const commands = `admit correct transfer discharge limits standby resume bed-empty test-alarm
    erase-stay export-stay resume-alert`;
  for (const route of commands.split(/\s+/)) {
    assert.equal((await call(`${route}?daemon=north`, "", {})).status, 401, route);
    assert.equal((await call(`${route}?daemon=north`, viewer, {})).status, 403, route);
  }
  for (const route of ["alerts", "actions", "stays", "episodes", "report", "handover"]) {
    const target = `${route}?daemon=north&bed=a&span_s=60`;
    assert.equal((await call(target, "")).status, 401, route);
    assert.equal((await call(target, viewer)).status, 200, route);
  }
  await call("admit?daemon=north", operator, { bed_id: "a", actor: "Someone else" });
  assert.equal((await call("actions?daemon=north", viewer)).actions[0].actor, "Kim");
});

test("after a restart a wall screen is served at once, and a signed-out cookie is not", async () => {
  const [wall, gone] = [await cookieOf("wall"), await cookieOf("Kim")];
  await call("logout", gone, {});
  await ward.stop();
  ward = await ward.restart();
  const started = Date.now();
  (await liveWith(wall)).terminate();
  assert.ok(Date.now() - started < 5000);
  assert.equal((await call("beds", gone)).status, 401);

  await ward.stop();
  rmSync(join(site.folder, "ward-state"), { recursive: true });
  ward = await ward.restart();
  for (const cookie of [wall, gone]) assert.equal((await call("beds", cookie)).status, 401);
});

test("two stations on one host each have a cookie of their own", async () => {
  const other = await site.ward(["--config", join(site.folder, "ward.yaml")]);
  const [here, there] = [await cookieOf("Kim"), await cookieOf("wall", other)];
  const both = `${here}; ${there}`;
  assert.equal((await call("session", both)).name, "Kim");
  assert.equal((await call("session", both, undefined, other)).name, "wall");
  const [hereName, thereName] = [here, there].map((cookie) => cookie.split("=")[0]);
  assert.notEqual(hereName, thereName);
  assert.equal((await call("session", there.replace(thereName, hereName))).status, 401);
  await other.stop();
});

test("SIGHUP gives a user their new role, and closes only their streams", async () => {
  const [kim, wall] = [await cookieOf("Kim"), await cookieOf("wall")];
  const [kims, walls] = [await liveWith(kim), await liveWith(wall)];
  configure({ Kim: "viewer", wall: "viewer" });
  ward.process.kill("SIGHUP");
  await once(kims, "close");
  assert.equal((await call("session", kim)).role, "ROLE_VIEWER");
  assert.equal((await call("discharge?daemon=north", kim, { bed_id: "a" })).status, 403);
  await once(walls, "message");

  configure({});
  ward.process.kill("SIGHUP");
  await ward.logged(/the reload changed (nothing)/);
  assert.equal((await call("beds", "")).status, 401);

  configure({ Kim: "viewer" });
  ward.process.kill("SIGHUP");
  await once(walls, "close");
  assert.equal((await call("beds", wall)).status, 401);
});
