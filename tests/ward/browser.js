import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { PATIENCE_MS } from "./programs.js";

export function launch() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  if (!executablePath) throw new Error("chromium is not on the PATH; install it");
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
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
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
  });
  await page.goto(url);
  return page;
}

export const tile = (page, name) =>
  page.locator("#station .tile").filter({ has: page.getByText(name, { exact: true }) });

export const alert = (page, text) => page.locator(".alert").filter({ hasText: text });

/** Waits for an element within `scope` that holds the text. */
export const shows = (scope, text) =>
  scope.getByText(text).filter({ visible: true }).first().waitFor();
