// A screen that is signed in to a ward server with TLS, in each browser.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { alert, BROWSERS, launch, open, press, shows, tile } from "./browser.js";
import { radar, run, Site } from "./programs.js";

const PASSWORD = "password of a test";
const NAME = "Test Patient";

for (const program of BROWSERS) {
  describe(program, () => {
    const site = new Site();
    let browser, context, ward, page, password_hash;

    const configure = (role) =>
      site.write("ward.yaml", {
        tls: { certificate: "tls/server.crt", key: "tls/server.key" },
        users: [{ name: "Kim", role, password_hash }],
      });

    before(async () => {
      const daemon = await site.daemon("north", { sensors: [radar("bed-1")] });
      await daemon.ctl("admit", "bed-1", "--name", NAME);
      await run("vitalsctl", ["credentials", join(site.folder, "tls")]);
      password_hash = (await run("vitals-ward", ["--hash-password"], PASSWORD)).output.trim();
      ward = await site.ward(["--config", configure("operator"), "--daemon", daemon.address]);
      browser = await launch(program);
      context = await browser.newContext({ ignoreHTTPSErrors: true });
      page = await open(context, ward.url);
      await page.locator("#login").getByLabel("Name").fill("Kim");
      await page.getByLabel("Password").fill(PASSWORD);
      await press(page, "Sign in");
      await tile(page, "bed-1").click();
    });

    after(async () => {
      await browser?.close();
      await site.close();
    });

    test("it is back within 5 s of a restart", async () => {
      await ward.stop();
      await alert(page, "Ward server unreachable").waitFor();
      // Long enough for a browser to back off from WebSockets that fail.
      await sleep(12_000);
      ward = await ward.restart();
      await alert(page, "Ward server unreachable").waitFor({ state: "detached", timeout: 5000 });
    });

    test("a changed role takes effect, and closes a form that it does not allow", async () => {
      await press(page, "Discharge");
      await page.getByRole("dialog").waitFor();
      configure("viewer");
      await ward.stop();
      ward = await ward.restart();
      await shows(page, "Kim (view only)");
      await page.getByRole("dialog").waitFor({ state: "hidden" });
      assert.equal(await page.locator("#actions").isVisible(), false);
    });

    test("signing out blanks every tab, and one that was left open says so", async () => {
      const other = await open(context, ward.url);
      await shows(page.locator("#stays"), NAME);
      await shows(other, NAME);
      await press(other, "Sign out");
      await alert(page, "Signed out").waitFor();
      await other.locator("#login").waitFor();
      for (const tab of [page, other]) {
        assert.doesNotMatch(await tab.content(), new RegExp(`${NAME}|bed-1`));
      }
      assert.deepEqual(page.faults, []);
    });
  });
}
