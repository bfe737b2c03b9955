/** The fleet's pages in Chromium. */
import { expect, test } from "vitest";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { ROOT } from "../support/trees.ts";
import { card, downloadBy, follow, go, lists, press, shows, signedIn, useBrowser } from "./console-support.ts";

const openTab = useBrowser();
const RACKS = { store1: "r1", store2: "r 2&b", gpu: "r1", web: "r 2&b", dead: "r1" };

async function openFleet(options) {
  const bmcs = {
    store1: await bmcOf("failed-drive"),
    store2: await bmcOf("failed-drive"),
    gpu: await bmcOf("gpu-node"),
    web: await bmcOf("rack-classic"),
    dead: await bmcOf("power8"),
  };
  for (const document of Object.values(bmcs.store2.tree)) if (document.Version === "1.9.4") document.Version = "1.10.0";
  Object.assign(bmcs.store2.tree[`${ROOT}/Systems/1`], { BiosVersion: "1.10.0" });
  bmcs.store2.tree[`${ROOT}/Chassis/1/Thermal`].Temperatures[0].ReadingCelsius = 33;
  bmcs.store2.tree[`${ROOT}/Chassis/1/Thermal`].Fans[1].PartNumber = "FP-4410";
  const targets = Object.entries(bmcs).map(([name, { url }]) => ({
    name,
    address: url,
    labels: { rack: RACKS[name] },
  }));
  const daemon = await daemonOn(bmcs, { targets });
  await bmcs.dead.close();
  await daemon.crawl("dead");
  const page = await openTab(signedIn(daemon), options);
  await lists(page, "Target", ["store1", "store2", "dead", "gpu", "web"]);
  return page;
}

const hashOf = (page) => new URL(page.url()).hash;

test("problems come first, worst first and grouped, and the address brings back a search and its filters", async () => {
  const page = await openFleet();
  const problems = card(page, "Problems in the fleet");
  await lists(problems.locator(".group").nth(1), "Machine", ["dead"]);
  await lists(problems.locator(".group").last(), "Machine", ["gpu"]);
  expect(await problems.getByRole("heading", { level: 3 }).count()).toBe(3);
  await shows(problems.locator(".group"), "Critical", "2 machines", "replace the drive", "Bay 5", "OH12M80515", " ago");

  await page.getByRole("combobox", { name: "rack" }).selectOption({ label: "r 2&b" });
  await lists(page, "Target", ["store2", "web"]);
  await press(page, "Critical 1");
  await page.keyboard.type("/fp-4410");
  await lists(card(page, "Parts with that number"), "Part", ["Fan 2"]);
  expect(hashOf(page)).toBe("#/?q=fp-4410&label=rack=r%202%26b&health=critical");
  await page.reload();
  await lists(problems, "Machine", ["store2"]);
  expect(await page.getByRole("searchbox").inputValue()).toBe("fp-4410");

  await page.getByRole("searchbox").fill("nothing like it");
  await press(page, "Show the whole fleet");
  expect(hashOf(page)).toBe("#/");
});

test("tiles are grouped by a label, and tell their health or reading without colour", async () => {
  const page = await openFleet();
  await follow(page, "Tiles");
  await eventually(async () =>
    expect(await page.locator(".racks h2").allTextContents()).toEqual(["rack r 2&b", "rack r1"]),
  );
  const shapeOf = (name) => page.getByRole("link", { name }).locator("path").getAttribute("d");
  expect(new Set(await Promise.all(["store1, Critical", "dead, Down", "gpu, Warning"].map(shapeOf))).size).toBe(3);

  await page.getByRole("combobox", { name: "Colour by" }).focus();
  await page.keyboard.press("ArrowDown");
  await shows(page.locator(".racks section"), "up to 33 °C");
  const shadeOf = (name) => page.getByRole("link", { name }).evaluate((one) => getComputedStyle(one).backgroundColor);
  expect(await shadeOf("store2, 33 °C")).not.toBe(await shadeOf("store1, 24 °C"));
  await page.getByRole("combobox", { name: "Group by" }).selectOption("Model");
  await shows(page.locator(".racks"), "LS-4120 Storage");
  expect(hashOf(page)).toBe("#/tiles?group=-model&color=inlet");
  await page.getByRole("link", { name: "store2" }).press("Enter");
  await shows(page.locator("h1"), "store2");
});

test("firmware names the laggards, and the parts' CSV is what the table shows", async () => {
  const page = await openFleet();
  await go(page, "#/firmware?show=behind");
  await lists(page, "Version", ["1.10.0", "1.9.4 (newest: 1.10.0)"]);
  await follow(card(page, "LS-4120 Storage"), "store1");
  await shows(page.locator("h1"), "store1");

  await go(page, "#/firmware?label=rack=r%202%26b");
  await follow(page, "Parts");
  await page.getByRole("combobox", { name: "Kind" }).selectOption("power_supply");
  await page.getByRole("searchbox").fill("psu store");
  await lists(page, "Serial", ["TP11G02741", "TP11G02742"]);
  const { name, bytes } = await downloadBy(page, "Download this list as CSV");
  expect(name).toMatch(/ power_supply\.csv$/);
  expect(String(bytes).match(/^store2,.*TP11G0274\d|^(?!store2)\w+,/gm)).toHaveLength(2);
});

test("each of the fleet's pages fits 360 px", async () => {
  const page = await openFleet({ viewport: { width: 360, height: 740 } });
  for (const [hash, text] of [
    ["#/?q=oh12m", "Parts with that number"],
    ["#/tiles?color=power", "in all"],
    ["#/firmware", "Behind"],
    ["#/parts?kind=gpu", "VG80D66205"],
  ]) {
    await go(page, hash);
    await shows(page.locator("main"), text);
    const rightmost = await page.$$eval("body *", (all) =>
      Math.max(...all.map((one) => one.getBoundingClientRect().right)),
    );
    expect(rightmost, hash).toBeLessThanOrEqual(360);
  }
});
