import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium, firefox } from "playwright-core";
import { PATIENCE_MS, until } from "./programs.js";

export const BROWSERS = ["chromium", "firefox-esr"];

export const SCREENS = {
  phone: { width: 390, height: 844 },
  laptop: { width: 1280, height: 800 },
  wall: { width: 1920, height: 1080 },
};

async function launchFirefox(executablePath) {
  const downloads = mkdtempSync(join(tmpdir(), "vitals-downloads-"));
  const browser = await firefox.launch({
    executablePath,
    // This channel drives an ordinary Firefox, by WebDriver BiDi.
    channel: "moz-firefox",
    firefoxUserPrefs: {
      "browser.download.alwaysOpenPanel": false,
      "browser.download.dir": downloads,
      "browser.download.folderList": 2,
    },
  });
  return browser.on("disconnected", () => rmSync(downloads, { recursive: true }));
}

export function launch(program = "chromium") {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
  if (!executablePath) throw new Error(`${program} is not on the PATH; install it`);
  if (program !== "chromium") return launchFirefox(executablePath);
  return chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--autoplay-policy=document-user-activation-required",
    ],
  });
}

/**
 * The page also gets `faults`, which are its exceptions and whatever it tried to load from
 * elsewhere, and `tones`, the pitch of each burst that it has played.
 */
export async function open(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: SCREENS.laptop, ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  page.faults = [];
  page.tones = [];
  page.on("pageerror", (error) => page.faults.push(error.stack));
  page.on("request", (sent) => sent.url().includes(url) || page.faults.push(sent.url()));
  page.on("console", (message) => {
    if (/Content.Security.Policy/.test(message.text())) page.faults.push(message.text());
    if (message.text().startsWith("tone ")) page.tones.push(Number(message.text().slice(5)));
  });
  await page.addInitScript(() => {
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function (when) {
      console.log(`tone ${this.frequency.value}`);
      start.call(this, when);
    };
    // Firefox does not report a download to its driver.
    const { createObjectURL } = URL;
    URL.createObjectURL = (file) => {
      window.savedFile = file;
      return createObjectURL(file);
    };
  });
  await page.goto(url);
  return page;
}

export const tile = (page, name) =>
  page
    .locator("#station .tile")
    .filter({ has: page.locator(".name").getByText(name, { exact: true }) });

export const alert = (page, text) => page.locator(".alert").filter({ hasText: text });

/** Waits for an element within `scope` that holds the text. */
export const shows = (scope, text) =>
  scope.getByText(text).filter({ visible: true }).first().waitFor();

export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();

/** Presses a button, and returns the text of the file that the page then saves. */
export async function saved(page, scope, name) {
  await page.evaluate(() => delete window.savedFile);
  await press(scope, name);
  return until(() => page.evaluate(() => window.savedFile?.text()));
}
