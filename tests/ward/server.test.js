import assert from "node:assert/strict";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import WebSocket from "ws";
import { radar, request, run, Site, until } from "./programs.js";

const site = new Site();
let daemon, ward;

before(async () => {
  const beds = Array.from({ length: 40 }, (_, index) => `bed-${index}`);
  const sensors = beds.map((bed) => radar(bed, { kind: "ppg", speed: 5 }));
  daemon = await site.daemon("north", { sensors });
  ward = await site.ward(["--daemon", `north=${daemon.address}`]);
  await until(async () => (await call("beds")).daemons[0].link === "live");
});

after(() => site.close());

const call = (route, options) => request(`${ward.url}/api/${route}`, options);

test("wrong usage exits with 2, and names the cause", async () => {
  for (const [args, cause] of [
    ["--frobnicate", /--frobnicate/],
    ["--listen 8470", /--listen: '8470' is not one HOST:PORT/],
    ["--listen 0.0.0.0:0 --check", /needs HTTPS and a login/],
    ["--listen [::]:0 --check", /needs HTTPS and a login/],
    ["--daemon localhost:1,localhost:2", /--daemon: .* is not one HOST:PORT/],
    ["--daemon localhost:1 localhost:1", /given twice/],
    ["--daemon a=localhost:1 a=localhost:2", /two daemons are named 'a'/],
    ["--ca ca.crt", /--ca requires --daemon/],
  ]) {
    const { status, errors } = await run("vitals-ward", args.split(" "));
    assert.equal(status, 2, args);
    assert.match(errors, cause);
  }
  assert.match((await run("vitals-ward", ["--version"])).output, /^vitals-ward \d+\.\d+\.\d+\n$/);
  assert.match((await run("vitals-ward", ["--help"])).output, /--listen HOST:PORT/);
  assert.match((await run("vitals-ward", ["--hash-password"], "short\n")).errors, /8 to 256/);
  const taken = await run("vitals-ward", ["--listen", new URL(ward.url).host]);
  assert.deepEqual([taken.status, /cannot listen/.test(taken.errors)], [1, true]);
});

test("a mistake in the file is shown with its line", async () => {
  const example = fileURLToPath(new URL("../../clients/ward/ward.yaml", import.meta.url));
  assert.equal((await run("vitals-ward", ["--check", "--config", example])).status, 0);

  await run("vitalsctl", ["credentials", site.folder]);
  chmodSync(join(site.folder, "ca.key"), 0o644);
  const hash = (await run("vitals-ward", ["--hash-password"], "long enough")).output.trim();
  const tls = (key) => `tls: {certificate: server.crt, key: ${key}}`;
  const user = (role, secret) => `users: [{name: Kim, role: ${role}, password_hash: ${secret}}]`;
  for (const [text, cause] of [
    [`${tls("server.key")}\nlisten: 0.0.0.0:0`, /:2: listen: .*needs HTTPS and a login/],
    [user("viewer", hash), /:1: users: passwords need HTTPS/],
    [user("viewer", "long enough"), /users\[0\].password_hash: .*not the password/],
    [user("admin", hash), /users\[0\].role: give the role/],
    [tls("admin.key"), /tls.key: it is not the certificate's key/],
    [tls("ca.key"), /tls.key: others have access/],
    ["daemons:\n- {address: 'localhost:1', ca: gone}", /:2: daemons\[0\].ca: .*cannot read/],
    ["", /the file sets nothing/],
    ["title: A\nlisten:\u00a0localhost:1\ndaemons: []", /:2: a no-break space/],
    ["deamons: []", /did you mean 'daemons'/],
  ]) {
    const file = site.write("bad.yaml", text);
    const { status, errors } = await run("vitals-ward", ["--check", "--config", file]);
    assert.equal(status, 1, text);
    assert.match(errors, cause);
  }
});

test("with no login, another site's page and another host's name are still refused", async () => {
  const body = { daemon: "north", id: 999 };
  const own = { Origin: ward.url, "Sec-Fetch-Site": "same-origin" };
  assert.equal((await call("acknowledge", { body, headers: own })).status, 404);
  for (const [headers, status] of [
    [{ Origin: "http://localhost:1" }, 403],
    [{ Origin: "null" }, 403],
    [{ "Sec-Fetch-Site": "same-site" }, 403],
    [{ Host: "rebound.invalid", Origin: "http://rebound.invalid" }, 403],
    [{ Host: "127.0.0.1.invalid" }, 403],
    [{ "Content-Type": "text/plain" }, 400],
  ]) {
    assert.equal(
      (await call("acknowledge", { body, headers })).status,
      status,
      JSON.stringify(headers),
    );
  }
  const fetched = await call("acknowledge");
  assert.deepEqual([fetched.status, fetched.headers.allow], [405, "POST"]);
  assert.equal((await call("beds", { headers: { Host: "rebound.invalid" } })).status, 403);
  const foreign = new WebSocket(`${ward.url}/api/live`, { origin: "http://localhost:1" });
  await assert.rejects(once(foreign, "open"), /403/);
  const { headers } = await request(ward.url);
  assert.match(headers["content-security-policy"], /^default-src 'none'.*frame-ancestors 'none'/);
});

test("a bad request is told why", async () => {
  for (const [route, body, status, cause] of [
    ["bed?daemon=nort&bed=bed-1", undefined, 404, /did you mean 'north'/],
    ["bed?daemon=north&bed=gone", undefined, 404, /gone/],
    ["bed?daemon=north&bed=%FF%", undefined, 400, /parameter 'bed'/],
    ["trends?daemon=north&bed=bed-1&span_s=1e99", undefined, 400, /span_s/],
    ["pause", "{", 400, /not the JSON/],
    ["pause", { daemon: "north" }, 400, /'id' or 'outage'/],
    ["pause", { daemon: "north", outage: true }, 409, /reachable again/],
    ["pause", { daemon: "north", id: 1, actor: "two\nlines" }, 400, /on one line/],
    ["pause", "x".repeat(9000), 413, /8 KiB/],
    ["nothing", undefined, 404, /no such page/],
  ]) {
    const reply = await call(route, { body });
    assert.equal(reply.status, status, route);
    assert.match(reply.error, cause);
  }
});

test("a browser that stops reading is dropped, and stalls no other", async () => {
  const [stalled, reading] = [0, 1].map(() => new WebSocket(`${ward.url}/api/live`));
  let heard = 0;
  reading.on("message", () => heard++);
  await once(stalled, "message");
  stalled.pause();
  stalled.on("error", () => {});
  // Only a write tells a paused reader that it has been closed.
  await until(() => {
    stalled.ping();
    return stalled.readyState !== WebSocket.OPEN;
  });
  stalled.terminate();
  const heardBefore = heard;
  await until(() => heard > heardBefore);
  reading.terminate();
});

test("the list of beds leaves out no field for being empty", async () => {
  const { alerts, beds, daemons } = await call("beds");
  assert.ok(Array.isArray(alerts));
  assert.deepEqual([beds[0].display_name, daemons[0].never_reached], ["", false]);
});

test("vitals that keep coming, but late, are withdrawn", async (t) => {
  let delayMs = 0;
  const network = createServer((near) => {
    const far = connect(Number(daemon.address.split(":")[1]), "127.0.0.1");
    near.pipe(far);
    far.on("data", (bytes) => setTimeout(() => near.write(bytes), delayMs));
    for (const end of [near, far]) end.on("error", () => {}).unref();
  });
  await once(network.listen(0, "127.0.0.1"), "listening");
  t.after(() => network.close());
  const distant = await site.ward(["--daemon", `127.0.0.1:${network.address().port}`]);
  const board = () => request(`${distant.url}/api/beds`);
  await until(async () => (await board()).daemons[0].link === "live");

  delayMs = 3200;
  const { beds } = await until(async () => {
    const now = await board();
    return now.alerts.some(({ alert }) => alert.detail.includes("too late")) && now;
  });
  assert.deepEqual([beds[0].link, beds[0].vitals.heart_rate_bpm], ["unreachable", undefined]);
  await distant.stop();
});

test("SIGTERM ends it cleanly, with a picture open and its daemon hung", async () => {
  daemon.process.kill("SIGSTOP");
  const range = new WebSocket(`${ward.url}/api/range?daemon=north&sensor=radar-bed-1`);
  await once(range, "message");
  assert.equal(await ward.stop("SIGTERM"), 0);
});
