/** What must hold on every page: accessibility, a phone's width, and no control that a viewer cannot use. */
import axe from "axe-core";
import { expect, test } from "vitest";
import { loadMachine } from "../../src/simulator/machines.ts";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { go, loseDrive, press, shows, signedIn, useBrowser } from "./console-support.ts";

const openTab = useBrowser();
const VIEWER_TOKEN = "viewer-token-for-tests";
const PHONE = { width: 360, height: 740 };
const LONG = { timeout: 300_000 };

/** Each address, and a text that shows once it has loaded. */
const PAGES = [
  ["#/", "Bay 5"],
  ["#/?q=oh12m80515&label=rack=r1", "OH12M80515"],
  ["#/tiles", "store"],
  ["#/tiles?color=inlet", "°C"],
  ["#/tiles?color=power", " W"],
  ["#/firmware", "LS-4120"],
  ["#/parts?kind=drive", "OH12M80515"],
  ["#/machine/store", "Since"],
  ["#/machine/gpu?open=all", "Last discovery"],
  ["#/machine/locked", "no snapshot yet"],
  ["#/machine/store/timeline", "was removed"],
  ["#/machine/store/raw/Systems/1/Storage/RAID1/Drives/Bay5", "hw_drive_health"],
  ["#/machine/old", "No problems found"],
  ["#/machine/nobody", "is not here"],
  ["#/timeline", "PCIe lanes"],
  ["#/collect", "None since"],
  ["#/saved", "Uploaded"],
  ["#/compare/old/store", "Replaced"],
  ["#/nothing", "no such page"],
];

/** A fleet with a critical fault, a warning, a removed part, a BMC that is down, and a saved snapshot. */
async function troubledFleet() {
  const bmcs = {
    store: await bmcOf("failed-drive"),
    gpu: await bmcOf("gpu-node"),
    web: await bmcOf("rack-classic"),
    locked: await bmcOf("rack-classic", { password: "other" }),
  };
  const daemon = await daemonOn(bmcs, {
    viewer: { token: VIEWER_TOKEN },
    defaults: { labels: { rack: "r1" }, max_age: "1h" },
  });
  await loseDrive(daemon, "store", bmcs.store);
  await daemon.admin("/api/upload?name=old", { method: "POST", body: JSON.stringify(loadMachine("rack-classic")) });
  return daemon;
}

async function visit(page, hash, text) {
  await go(page, hash);
  await shows(page.locator("main"), text);
  await eventually(async () => expect(await page.locator(".loading").count()).toBe(0));
}

/** All of axe-core's default rules, and WCAG 2.2's size of targets. */
async function violations(page, runOnly) {
  const options = { resultTypes: ["violations"], preload: false, rules: { "target-size": { enabled: true } }, runOnly };
  const found = await page.evaluate(async (given) => (await window.axe.run(given)).violations, options);
  return found.flatMap(({ id, nodes }) =>
    nodes.slice(0, 3).map((node) => `${id}: ${node.html.slice(0, 150)} ${node.failureSummary}`),
  );
}

async function expectAccessible(page, where) {
  await page.emulateMedia({ colorScheme: "light" });
  expect.soft(await violations(page), `${where}, light`).toEqual([]);
  // The dark scheme changes colours alone.
  await page.emulateMedia({ colorScheme: "dark" });
  expect.soft(await violations(page, ["color-contrast", "link-in-text-block"]), `${where}, dark`).toEqual([]);
}

test("axe-core finds no violation on any page, in light or dark", LONG, async () => {
  const daemon = await troubledFleet();
  const page = await openTab(daemon.url);
  await page.evaluate(axe.source);
  await shows(page.locator("h1"), "Sign in");
  await expectAccessible(page, "the sign-in form");
  await page.goto(signedIn(daemon));
  for (const [hash, text] of PAGES) {
    await visit(page, hash, text);
    await expectAccessible(page, hash);
  }
  await visit(page, "#/machine/store", "Since");
  await page.getByText("effects on other parts").first().click();
  await expectAccessible(page, "the effects");
  await press(page, "Copy for a ticket");
  await shows(page.getByRole("dialog"), "Copied");
  await expectAccessible(page, "the ticket");
});

test("every page fits a phone's width", LONG, async () => {
  const page = await openTab(signedIn(await troubledFleet()), { viewport: PHONE });
  for (const [hash, text] of PAGES) {
    await visit(page, hash, text);
    const tooWide = await page.$$eval(
      "body *",
      (all, width) =>
        all.filter((one) => one.getBoundingClientRect().right > width).map((one) => one.outerHTML.slice(0, 100)),
      PHONE.width,
    );
    expect.soft(tooWide.slice(0, 3), hash).toEqual([]);
  }
});

test("a viewer sees none of the admin's controls, and each button that it sees works", LONG, async () => {
  const daemon = await troubledFleet();
  const adminControls = (page) =>
    page
      .getByRole("button", { name: /^(Refresh|Accept removal|Delete|Collect|Cancel)$/ })
      .or(page.locator("input[type=file], a[href='#/collect']"))
      .count();
  const admin = await openTab(signedIn(daemon));
  await visit(admin, "#/machine/store", "Since");
  expect(await adminControls(admin)).toBe(3);

  // The tab fails the test if a request is refused.
  const page = await openTab(`${daemon.url}/#token=${VIEWER_TOKEN}`);
  const writes = [];
  page.on("request", (request) => request.method() === "GET" || writes.push(request.url()));
  page.on("dialog", (dialog) => dialog.accept());
  await shows(page.locator("header"), "Read only");
  for (const [hash, text] of PAGES) {
    await visit(page, hash, hash === "#/collect" ? "needs the admin token" : text);
    expect(await adminControls(page), hash).toBe(0);
    await page.$$eval("main button", async (buttons) => {
      for (const button of buttons) {
        button.click();
        await new Promise((resolve) => setTimeout(resolve));
        document.querySelector("dialog")?.close();
      }
    });
  }
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["{}"], "a.json"));
    return transfer;
  });
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await visit(page, "#/saved", "Uploaded");
  expect(writes).toEqual([]);
});

test("an empty console sends a viewer to no page of the admin's", async () => {
  const daemon = await daemonOn({}, { viewer: { token: VIEWER_TOKEN } });
  const page = await openTab(`${daemon.url}/#token=${VIEWER_TOKEN}`);
  for (const [hash, text] of [
    ["#/", "no targets"],
    ["#/saved", "Nothing is saved"],
    ["#/compare", "Choose two"],
  ]) {
    await visit(page, hash, text);
    expect(await page.locator("main a:is([href='#/collect'], [href='#/saved'])").count(), hash).toBe(0);
  }
});
