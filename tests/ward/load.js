// Measures one ward server that carries 200 beds on four daemons to 20 readers, and how soon a
// daemon that hangs or dies is shown. One reader is Chromium; the rest take the same WebSocket.
// usage: node load.js
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { alert, launch, open } from "./browser.js";
import { radar, Site } from "./programs.js";

const [DAEMONS, BEDS_EACH, READERS, SECONDS] = [4, 50, 20, 30];
const TICKS_PER_S = 100;

function cpuSeconds({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ");
  return (Number(fields[13]) + Number(fields[14])) / TICKS_PER_S;
}

const percentOfCore = (seconds) => Math.round((1000 * seconds) / SECONDS) / 10;

const site = new Site();
const browser = await launch();
try {
  const sensors = Array.from({ length: BEDS_EACH }, (_, seed) => radar(`bed-${seed}`, { seed }));
  const daemons = await Promise.all(
    Array.from({ length: DAEMONS }, (_, index) =>
      site.daemon(`daemon-${index}`, { sensors, evidence: { quota_mib: 0 } }),
    ),
  );
  const named = daemons.map(({ address }, index) => `daemon-${index}=${address}`);
  const ward = await site.ward(["--daemon", ...named]);
  const page = await open(browser, ward.url, { viewport: { width: 1920, height: 1080 } });
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("Performance.enable");
  const pageSeconds = async () => {
    const { metrics } = await devTools.send("Performance.getMetrics");
    return metrics.find(({ name }) => name === "TaskDuration").value;
  };
  await sleep(40_000); // until there are rates and waveforms

  const readers = Array.from({ length: READERS - 1 }, () => new WebSocket(`${ward.url}/api/live`));
  let bytes = 0;
  const delaysMs = [];
  for (const reader of readers) reader.on("message", (text) => (bytes += text.length));
  // The last to be written to.
  readers.at(-1).on("message", (text) => {
    for (const { vitals } of JSON.parse(text).beds ?? []) {
      if (vitals.waveforms?.breath) delaysMs.push(Date.now() - Date.parse(vitals.time));
    }
  });
  const before = { ward: cpuSeconds(ward.process), page: await pageSeconds() };
  await sleep(1000 * SECONDS);
  delaysMs.sort((one, other) => one - other);
  const delayAt = (share) => delaysMs[Math.floor(share * (delaysMs.length - 1))];
  console.log({
    server_core_percent: percentOfCore(cpuSeconds(ward.process) - before.ward),
    server_memory: /VmRSS:\s*(.*)/.exec(readFileSync(`/proc/${ward.process.pid}/status`))[1],
    updates_per_s: Math.round(delaysMs.length / SECONDS),
    daemon_to_reader_ms: { median: delayAt(0.5), p99: delayAt(0.99), most: delayAt(1) },
    kb_per_s_per_reader: Math.round(bytes / 1000 / SECONDS / readers.length),
    readers_dropped: readers.filter(({ readyState }) => readyState !== WebSocket.OPEN).length,
    page_busy_percent: percentOfCore((await pageSeconds()) - before.page),
    page_beds_live: await page.locator('#station .tile[data-state="occupied"]').count(),
  });

  for (const [name, program, signal, headline] of [
    ["daemon", daemons[0], "SIGSTOP", "Daemon unreachable · daemon-0"],
    ["daemon", daemons[1], "SIGKILL", "Daemon unreachable · daemon-1"],
    ["ward server", ward, "SIGSTOP", "Ward server unreachable"],
  ]) {
    const start = performance.now();
    program.process.kill(signal);
    while ((await alert(page, headline).count()) === 0) await sleep(50);
    console.log(`on the page ${Math.round(performance.now() - start)} ms after ${name} ${signal}`);
  }
} finally {
  await browser.close();
  await site.close();
}
