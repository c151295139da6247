import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import WebSocket from "ws";
import { alert, launch, open, shows, tile } from "./browser.js";
import { radar, request, run, Site, STOPS_BREATHING } from "./programs.js";

const PASSWORD = "pässword of a test";
const site = new Site();
let browser, ward, page, ca;

const makeCredentials = (folder) =>
  run("vitalsctl", ["credentials", join(site.folder, folder), "--name", "station"]);

// Each has an authority of its own.
async function secureDaemon(name, role, sensor) {
  await makeCredentials(name);
  const token = readFileSync(join(site.folder, name, "station.token"), "utf8").trim();
  const sha256 = createHash("sha256").update(token).digest("hex");
  const [certificate, key, client_ca] = ["server.crt", "server.key", "ca.crt"].map(
    (file) => `${name}/${file}`,
  );
  const { address } = await site.daemon(name, {
    grpc: { tls: { certificate, key, client_ca } },
    access: {
      tokens: [{ name: "station", role, sha256 }],
      certificates: [{ name: "station", role }],
    },
    sensors: [sensor],
  });
  return { name, address, ca: client_ca };
}

before(async () => {
  const north = await secureDaemon("north", "operator", radar("bed-1", STOPS_BREATHING));
  const south = await secureDaemon("south", "viewer", radar("bed-2", STOPS_BREATHING));
  const east = await secureDaemon("east", "viewer", radar("bed-3"));
  await makeCredentials("ward");
  ca = readFileSync(join(site.folder, "ward/ca.crt"));
  const hashed = await run("vitals-ward", ["--hash-password"], `\uFEFF${PASSWORD}\r\n`);
  const password_hash = hashed.output.trim();
  const config = site.write("ward.yaml", {
    tls: { certificate: "ward/server.crt", key: "ward/server.key" },
    users: [
      { name: "Kim", role: "operator", password_hash },
      { name: "wall", role: "viewer", password_hash },
    ],
    daemons: [
      { ...north, token_file: "north/station.token" },
      { ...south, certificate: "south/station.crt", key: "south/station.key" },
      { ...east, token_file: "north/station.token" },
    ],
  });
  ward = await site.ward(["--config", config]);
  browser = await launch();
  page = await open(browser, ward.url, { ignoreHTTPSErrors: true });
});

after(async () => {
  await browser?.close();
  await site.close();
});

const call = (route, options) => request(`${ward.url}/api/${route}`, { ca, ...options });
const socket = (route, headers) => new WebSocket(`${ward.url}/api/${route}`, { ca, headers });
const logIn = (name, password) => call("login", { body: { name, password } });

async function cookieOf(name) {
  const [cookie] = (await logIn(name, PASSWORD)).headers["set-cookie"];
  assert.match(cookie, /^__Host-.*; Secure; HttpOnly; SameSite=Strict$/);
  return { Cookie: cookie.split(";")[0] };
}

async function signIn(name, password) {
  await page.locator("#login").getByLabel("Name").fill(name);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
}

test("nothing of the ward is given without a login", async () => {
  for (const route of ["beds", "bed", "trends", "session"]) {
    assert.equal((await call(route)).status, 401, route);
  }
  for (const route of ["acknowledge", "pause", "logout"]) {
    assert.equal((await call(route, { body: {} })).status, 401, route);
  }
  for (const route of ["live", "range"]) await assert.rejects(once(socket(route), "open"), /401/);
  await signIn("Kim", "not the password");
  await shows(page, "The name or the password is wrong");
  assert.equal(await page.locator("#station .tile, .alert").count(), 0);
});

test("a viewer sees the alerts, and can do nothing about them", async () => {
  await signIn("wall", PASSWORD);
  await alert(page, "Apnea · bed-1").waitFor();
  assert.equal(await page.locator("#alerts").getByRole("button").count(), 0);
  const headers = await cookieOf("wall");
  for (const route of ["acknowledge", "pause"]) {
    assert.equal((await call(route, { headers, body: { daemon: "north", id: 1 } })).status, 403);
  }
  await assert.rejects(once(socket("range?daemon=north&sensor=x", headers), "open"), /403/);
  await page.getByRole("button", { name: "Sign out" }).click();
});

test("an operator acts under the name that they signed in with", async () => {
  await signIn("Kim", PASSWORD);
  await alert(page, "Apnea · bed-1").getByText("Acknowledge").click();
  await shows(alert(page, "Apnea · bed-1"), "Acknowledged by Kim (station)");
  const body = { daemon: "north", id: 1, actor: "Someone else" };
  const paused = await call("pause", { headers: await cookieOf("Kim"), body });
  assert.equal(paused.pause.actor, "Kim (station)");
});

test("what a daemon refuses the ward server is said in words", async () => {
  await shows(alert(page, "Daemon unreachable · east"), "does not know the ward server");
  await alert(page, "Apnea · bed-2").getByText("Acknowledge").click();
  await shows(alert(page, "Apnea · bed-2"), /Not done\. The daemon refuses.*operator/);
  await tile(page, "bed-1").click();
  await page.getByRole("button", { name: "Aim" }).click();
  await shows(page.locator("#range"), "does not have the admin role");
  await page.getByRole("link", { name: "All beds" }).click();
});

test("signing out ends the session and its streams", async () => {
  const headers = await cookieOf("Kim");
  const live = socket("live", headers);
  await once(live, "message");
  await Promise.all([once(live, "close"), call("logout", { headers, body: {} })]);
  assert.equal((await call("beds", { headers })).status, 401);
});

test("a screen stays signed in through a restart, and alarms when it is signed out", async () => {
  await ward.stop();
  await alert(page, "Ward server unreachable").waitFor();
  ward = await ward.restart();
  await shows(tile(page, "bed-1"), "In bed");

  const [{ name, value }] = await page.context().cookies();
  await call("logout", { headers: { Cookie: `${name}=${value}` }, body: {} });
  await alert(page, "Signed out").waitFor();
  await signIn("Kim", PASSWORD);
  await alert(page, "Signed out").waitFor({ state: "detached" });
  assert.deepEqual(page.faults, []);
});

test("guessing is cut short, whatever the name", async () => {
  const statuses = [];
  for (const name of ["Kim", "nobody", "Kim", "wall", "Kim", "Kim"]) {
    statuses.push((await logIn(name, "a guess")).status);
  }
  assert.deepEqual(statuses, [401, 401, 401, 401, 401, 429]);
  assert.equal((await logIn("Kim", PASSWORD)).status, 429);
  assert.doesNotMatch(ward.log, /a guess|pässword/);
});
