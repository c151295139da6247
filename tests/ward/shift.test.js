// A shift from admission to discharge, against real daemons, in each browser.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { alert, BROWSERS, launch, open, press, saved, shows, tile } from "./browser.js";
import { radar, request, Site, STOPS_BREATHING, until } from "./programs.js";

const NAME = "Test Patient Één";

for (const program of BROWSERS) {
  describe(program, () => {
    const site = new Site();
    let browser, north, ward, page, form, bedTile;

    before(async () => {
      north = await site.daemon("north", {
        sensors: [radar("bed-1"), radar("bed-2", STOPS_BREATHING), radar("bed-3", STOPS_BREATHING)],
        bed_defaults: { bounds: [{ setting: "heart_rate.high_bpm", most: 150 }] },
      });
      const south = await site.daemon("south", { sensors: [radar("bed-9")] });
      ward = await site.ward(["--daemon", `North=${north.address}`, `South=${south.address}`]);
      browser = await launch(program);
      page = await open(browser, ward.url, { timezoneId: "Pacific/Chatham" });
      [form, bedTile] = [page.getByRole("dialog"), page.locator("#bed-tile")];
      await page.getByLabel("On duty").fill("Kim");
    });

    after(async () => {
      await browser?.close();
      await site.close();
    });

    async function visit(bed) {
      await page.locator("#home").click();
      await tile(page, bed).click();
    }

    async function begin(action) {
      await press(page.locator("#actions"), action);
      await form.waitFor();
    }

    async function finish(verb) {
      await press(form, verb);
      const problem = () => page.locator("#sheet-problem").textContent();
      await until(async () => (await form.isHidden()) || problem());
      assert.equal(await problem(), "");
    }

    async function refused(verb, why) {
      await press(form, verb);
      await shows(form.getByRole("alert"), why);
    }

    const limitsOf = async (daemon, bed) =>
      (await request(`${ward.url}/api/bed?daemon=${daemon}&bed=${bed}`)).bed.limits ?? {};

    test("a patient is admitted and corrected, and markup is refused", async () => {
      await visit("bed-1");
      await begin("Admit");
      await form.getByLabel("Name").fill("<b>Test</b>");
      await refused("Admit", /^Not done\./);
      await form.getByLabel("Name").fill("Test Patint");
      await form.getByLabel("Patient ID").fill("ID-1");
      await finish("Admit");
      await begin("Patient");
      await form.getByLabel("Name").fill(NAME);
      await finish("Save");
      await shows(bedTile, NAME);
    });

    test("limits are checked, saved and marked on the tile", async () => {
      await begin("Limits");
      await shows(form, "Hours go by the daemon's clock");
      const limit = (name) => form.getByLabel(name, { exact: true });
      await limit("Heart rate: High").fill("151");
      await refused("Save limits", "must be from 0 to 150");
      await limit("Heart rate: High").fill("39");
      await refused("Save limits", "the low limit must be below the high one");
      assert.deepEqual(await limitsOf("North", "bed-1"), {});
      await limit("Heart rate: High").fill("147");
      await form.getByRole("checkbox", { name: /^Apnea/ }).uncheck();
      await form.getByRole("checkbox", { name: /^Bed exit/ }).check();
      await limit("Bed exit: from").fill("22:00");
      await limit("Bed exit: until").fill("06:00");
      await form.getByRole("checkbox", { name: /^Due for a turn/ }).check();
      await limit("Due for a turn: After").fill("90");
      await finish("Save limits");
      await shows(bedTile, "Apnea OFF");
      await shows(bedTile, "Limits changed · Exit alert 22:00-06:00");
      assert.deepEqual(await limitsOf("North", "bed-1"), {
        heart_rate: { high_bpm: 147 },
        apnea: { enabled: false },
        bed_exit: { enabled: true, hours: "22:00-06:00" },
        turn_reminder: { enabled: true, delay_s: 5400 },
      });
    });

    test("of two nurses at one bed, the second is told and changes nothing", async () => {
      await begin("Limits");
      await north.ctl("limits", "bed-1", "heart_rate.high_bpm=140", "--by", "Lee");
      await press(form, "All back to default");
      await refused("Save limits", /^Not done\. This bed was changed by Lee/);
      await page.keyboard.press("Escape");
      assert.equal((await limitsOf("North", "bed-1")).heart_rate.high_bpm, 140);
      await begin("Limits");
      await press(form, "Apnea: back to default");
      await finish("Save limits");
      assert.equal((await limitsOf("North", "bed-1")).apnea, undefined);
    });

    test("a transfer to another daemon takes all along, and leaves nothing", async () => {
      await begin("Transfer");
      await form.getByLabel("bed-9").check();
      await finish("Transfer");
      await shows(bedTile, "bed-9");
      await shows(bedTile, NAME);
      assert.equal((await limitsOf("South", "bed-9")).heart_rate.high_bpm, 140);
      await visit("bed-1");
      await shows(bedTile, "Not admitted");
      assert.doesNotMatch(await bedTile.innerText(), /changed|OFF|Exit/);
    });

    test("the next patient's history is their own, and the bed's has every action", async () => {
      await north.ctl("admit", "bed-1", "--name", "Next Patient");
      await shows(bedTile, "Next Patient");
      await press(page, "Actions");
      await shows(page.locator("#history"), "1 to 1 ·");
      await page.locator("#scope").selectOption("All stays");
      await shows(page.locator("#history li", { hasText: "from 130 to 147" }), "By Kim");
      await shows(page.locator("#history li", { hasText: "Transferred out" }), "By Kim");
    });

    test("a past stay is exported, and its identity erased", async () => {
      await press(page.locator("#stays li", { hasText: NAME }), "Export");
      const record = JSON.parse(await saved(page, form, "Save the file"));
      assert.equal(record.stay.name, NAME);
      await press(page.locator("#stays li", { hasText: NAME }), "Erase identity");
      await finish("Erase for good");
      await shows(page.locator("#stays"), "Identity erased");
      assert.doesNotMatch(await page.locator("#bed").textContent(), /Één|ID-1/);
    });

    test("standby silences a bed under a name, and the alarm is back when it ends", async () => {
      await alert(page, "Apnea · bed-2").waitFor();
      await visit("bed-2");
      await begin("Standby");
      await shows(form, "That also ends: Apnea");
      await refused("Turn alarms off", "Choose a reason");
      await form.getByLabel("Washing").check();
      await form.getByLabel("15 min").check();
      await finish("Turn alarms off");
      await shows(bedTile, /ALARMS OFF 14:5\d/);
      await shows(bedTile, "Washing · Kim");
      await alert(page, "Apnea · bed-2").waitFor({ state: "detached" });
      await press(page, "Resume");
      await alert(page, "Apnea · bed-2").waitFor();
    });

    test("an apnea of an empty bed is ended from the screen, once that is confirmed", async () => {
      await begin("Bed empty");
      await shows(form, "This ends: Apnea");
      await finish("Cancel");
      assert.ok(await alert(page, "Apnea · bed-2").isVisible());
      await begin("Bed empty");
      await finish("I have looked: it is empty");
      await alert(page, "Apnea · bed-2").waitFor({ state: "detached" });
    });

    test("a discharge during an alert must be forced", async () => {
      await north.ctl("admit", "bed-3", "--name", "Third Patient");
      await shows(alert(page, "Apnea · bed-3"), "Third Patient");
      await visit("bed-3");
      await begin("Discharge");
      await refused("Discharge", "An alert is active");
      await form.getByLabel(/although this is active: Apnea/).check();
      await form.getByLabel("the bed is empty").check();
      await finish("Discharge");
      await shows(bedTile, "Not admitted");
      await alert(page, "Apnea · bed-3").waitFor({ state: "detached" });
    });

    test("a test alarm is marked everywhere, also while the patient is away", async () => {
      await begin("Standby");
      await form.getByLabel("another reason").fill("X-ray");
      await form.getByLabel("Away until back").check();
      await finish("Turn alarms off");
      await shows(bedTile, "X-ray · until back · Kim");
      await begin("Test alarm");
      await finish("Raise TEST alarm");
      await shows(bedTile, "TEST alarm");
      await press(page, "Alerts");
      await shows(page.locator("#history"), "TEST alarm");
      await press(alert(page, "TEST alarm · bed-3"), "Acknowledge");
      await alert(page, "TEST").waitFor({ state: "detached" });
    });

    test("no name is in a log, and the page has thrown nothing", () => {
      assert.doesNotMatch(north.log + ward.log, /Patient|ID-1/);
      assert.deepEqual(page.faults, []);
    });
  });
}
