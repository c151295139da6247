// Measures the ward server with 200 beds on four daemons and 20 readers, and how soon it shows a
// daemon that hangs or dies.
// usage: node load.js
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { radar, Site } from "./programs.js";

const [DAEMONS, BEDS_EACH, READERS, SECONDS] = [4, 50, 20, 30];
const TICKS_PER_S = 100;

function cpuSeconds({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ");
  return (Number(fields[13]) + Number(fields[14])) / TICKS_PER_S;
}

const site = new Site();
try {
  const sensors = Array.from({ length: BEDS_EACH }, (_, seed) => radar(`bed-${seed}`, { seed }));
  const daemons = await Promise.all(
    Array.from({ length: DAEMONS }, (_, index) =>
      site.daemon(`daemon-${index}`, { sensors, evidence: { quota_mib: 0 } }),
    ),
  );
  const ward = await site.ward(["--daemon", ...daemons.map(({ address }) => address)]);
  await sleep(30_000); // until there are rates and waveforms

  const readers = Array.from({ length: READERS }, () => new WebSocket(`${ward.url}/api/live`));
  let bytes = 0;
  let live = 0;
  for (const reader of readers) reader.on("message", (text) => (bytes += text.length));
  readers[0].on("message", (text) => {
    live += JSON.parse(text).beds?.filter((bed) => bed.vitals.waveforms?.breath).length ?? 0;
  });
  const cpuBefore = cpuSeconds(ward.process);
  await sleep(1000 * SECONDS);
  console.log({
    core_percent: (100 * (cpuSeconds(ward.process) - cpuBefore)) / SECONDS,
    memory: /VmRSS:\s*(.*)/.exec(readFileSync(`/proc/${ward.process.pid}/status`, "utf8"))[1],
    waveforms_per_s: live / SECONDS,
    kb_per_s_per_reader: bytes / 1000 / SECONDS / READERS,
    readers_left: readers.filter(({ readyState }) => readyState === WebSocket.OPEN).length,
  });

  for (const [index, signal] of ["SIGSTOP", "SIGKILL"].entries()) {
    const start = performance.now();
    daemons[index].process.kill(signal);
    await new Promise((resolve) =>
      readers[0].on("message", (text) => {
        if (JSON.parse(text).daemons?.[index].link === "unreachable") resolve();
      }),
    );
    console.log(`unreachable ${Math.round(performance.now() - start)} ms after ${signal}`);
  }
} finally {
  await site.close();
}
