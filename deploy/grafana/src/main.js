// Writes dashboards/*.json. With --check, it only fails if one of them is out of date.
import { readFileSync, writeFileSync } from "node:fs";

import { dashboards } from "./dashboards.js";

for (const [name, make] of Object.entries(dashboards)) {
  const built = make().build();
  built.panels?.forEach((panel, index) => (panel.id = index + 1));
  const text = JSON.stringify(built, null, 2) + "\n";
  const file = new URL(`../dashboards/${name}.json`, import.meta.url);
  if (!process.argv.includes("--check")) {
    writeFileSync(file, text);
  } else if (readFileSync(file, "utf8") !== text) {
    console.error(`dashboards/${name}.json is out of date; run "npm run build"`);
    process.exitCode = 1;
  }
}
