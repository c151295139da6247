// Saves pictures of a simulated ward on a wall screen and on a tablet.
// usage: node screenshots.js BEDS FOLDER
import { join } from "node:path";
import { alert, launch, open, shows } from "./browser.js";
import { radar, Site } from "./programs.js";

const [count, folder] = [Number(process.argv[2]), process.argv[3]];
const SCREENS = { wall: [1920, 1080], tablet: [1180, 820], upright: [820, 1180] };
const SCENES = {
  2: { events: [{ type: "apnea", start_s: 30 }] },
  3: { kind: "ppg" },
  4: { name: "empty" },
  7: { events: [{ type: "away", start_s: 30 }] },
  9: { kind: "camera" },
  10: { events: [{ type: "turn", start_s: 45, duration_s: 600 }] },
  17: { name: "empty" },
  23: { kind: "ppg", heart_rate_bpm: 138 },
  30: { name: "empty" },
};

const numbers = Array.from({ length: count }, (_, index) => index + 1);
const sensorOf = (number) =>
  radar(`bed-${number}`, {
    seed: number,
    heart_rate_bpm: 58 + ((number * 13) % 35),
    respiration_rate_bpm: 11 + ((number * 5) % 9),
    ...SCENES[number],
  });
const bedOf = (number) => ({
  id: `bed-${number}`,
  display_name: `Room ${Math.ceil(number / 2)}${number % 2 ? "A" : "B"}`,
  alerts: { bed_exit: { enabled: true } },
});
const configOf = (some) => ({ sensors: some.map(sensorOf), beds: some.map(bedOf) });

const site = new Site();
const browser = await launch();
try {
  const split = count >= 20 ? count - 4 : count;
  const daemons = [await site.daemon("north", configOf(numbers.slice(0, split)))];
  if (split < count) daemons.push(await site.daemon("annex", configOf(numbers.slice(split))));
  const named = daemons.map(({ address }, index) => `${["North", "Annex"][index]}=${address}`);
  const page = await open(browser, (await site.ward(["--daemon", ...named])).url);
  const save = async (view) => {
    for (const [screen, [width, height]] of Object.entries(SCREENS)) {
      await page.setViewportSize({ width, height });
      await page.waitForTimeout(1000);
      const path = join(folder, `${view}-${count}-${screen}.png`);
      await page.screenshot({ path, animations: "disabled" });
    }
  };
  await page.locator("h1").click();
  await alert(page, "Apnea").waitFor();
  await daemons[1]?.stop();
  await save("station");
  await alert(page, "Apnea").getByRole("link").click();
  await page.locator("#trend-span").selectOption("900");
  await page.getByRole("button", { name: "Aim" }).click();
  await shows(page, "Aiming");
  await page.waitForTimeout(10_000);
  await save("bed");
  if (page.faults.length > 0) throw new Error(page.faults.join("\n"));
} finally {
  await browser.close();
  await site.close();
}
