// Makes the manual's two pictures: the demo's ward during its first apnea, and a night report.
// usage: node manual_pictures.js FOLDER REPORT.html
// `report_benchmark --seed 2 --page REPORT.html` writes the report, and `pngquant` shrinks both.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { alert, launch, open, shows, tile } from "./browser.js";
import { Site } from "./programs.js";

const [folder, report] = process.argv.slice(2);

async function startDemo(site) {
  const daemon = await site.daemon("demo", {});
  const demo = readFileSync(new URL("../../deploy/demo.yaml", import.meta.url), "utf8")
    .replace(/^state_dir:.*$/m, "")
    .replace("x4m03: {device: radar}", "scene: {seed: 1}");
  await daemon.ctl("apply", site.write("beds.yaml", demo));
  for (const bed of [1, 2, 3, 4, 6, 7, 8, 9, 10, 11]) {
    await daemon.ctl("admit", `bed-${bed}`, "--name", `Simulated patient ${bed}`);
  }
  await daemon.ctl("limits", "bed-3", "bed_exit.enabled=true");
  await daemon.ctl("limits", "bed-6", "heart_rate.high_bpm=120");
  await daemon.ctl("standby", "bed-4", "--for=15m", "--reason=Washing", "--by=Night shift");
  return site.ward(["--daemon", `demo=${daemon.address}`]);
}

const site = new Site();
const browser = await launch();
try {
  const ward = await startDemo(site);
  const station = await open(browser, ward.url, { viewport: { width: 1600, height: 900 } });
  await station.mouse.click(1, 1);
  await alert(station, "Bed exit").waitFor();
  await shows(tile(station, "Bed 2 (UWB radar)"), /No breath\s+2[4-9] s/);
  await station.screenshot({ path: join(folder, "nurse-station.png"), caret: "initial" });

  const night = await browser.newPage({ viewport: { width: 1000, height: 818 } });
  await night.goto(pathToFileURL(resolve(report)).href);
  await night.screenshot({ path: join(folder, "night-report.png") });
} finally {
  await browser.close();
  await site.close();
}
