// Saves pictures of a staged ward with ten alerts, on a phone, a laptop and a wall screen.
// usage: node screenshots.js FOLDER [chromium | firefox-esr]
import { join } from "node:path";
import { launch, open, SCREENS } from "./browser.js";
import { stageHardNight } from "./hard_night.js";
import { StagedWard } from "./staged_ward.js";

const [folder, program] = process.argv.slice(2);
const ward = new StagedWard();
const browser = await launch(program);
try {
  await ward.start();
  const page = await open(browser, ward.url);
  const save = async (view) => {
    for (const [screen, size] of Object.entries(SCREENS)) {
      await page.setViewportSize(size);
      await page.waitForTimeout(1500);
      await page.screenshot({ path: join(folder, `${view}-${screen}.png`), caret: "initial" });
    }
  };
  await page.mouse.click(1, 1);
  for (const count of [1, 40, 12]) {
    stageHardNight(ward, count);
    await save(`${count}-beds`);
  }
  await page.locator("#night").click();
  await save("night");
  await page.locator("#night").click();
  await page.locator("#station .tile").first().click();
  await page.locator("#trend-chart").click({ position: { x: 200, y: 100 } });
  await save("bed");
  if (page.faults.length > 0) throw new Error(page.faults.join("\n"));
} finally {
  await browser.close();
  await ward.close();
}
