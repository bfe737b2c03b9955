/** A machine's page and the timeline, as the person on call uses them. */
import { expect, test } from "vitest";
import { loadMachine } from "../../src/simulator/machines.ts";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { ROOT } from "../support/trees.ts";
import { card, follow, go, lists, loseDrive, press, shows, signedIn, unfold, useBrowser } from "./console-support.ts";

const openTab = useBrowser();
const entries = (page) => page.locator(".timeline li");
const hashOf = (page) => new URL(page.url()).hash;
const counts = (locator, total) => eventually(async () => expect(await locator.count()).toBe(total));

async function openMachine(tree, options) {
  const daemon = await daemonOn({ node: await bmcOf(tree) });
  const page = await openTab(signedIn(daemon), options);
  await go(page, "#/machine/node");
  await card(page, "Slots").waitFor();
  return page;
}

/** Pastes into a field of the test's own, since a page may not read the clipboard. */
async function pasted(page) {
  await page.evaluate(() => document.body.appendChild(document.createElement("textarea")).focus());
  await page.keyboard.press("ControlOrMeta+V");
  return page.locator("body > textarea").inputValue();
}

test("each cause has its action and its age, and its effects are folded below it", async () => {
  const tree = structuredClone(loadMachine("failed-drive"));
  tree[`${ROOT}/Systems/1/Storage/RAID1/Drives/Bay0`].PredictedMediaLifeLeftPercent = 3;
  const page = await openMachine(tree);
  const [failed, worn] = [page.locator(".cause").first(), page.locator(".cause").last()];
  await shows(failed, "Bay 5", "What to do: Check that its data has another copy", "Since", " ago)");
  await shows(worn, "Bay 0", "What to do: Order a replacement");
  expect(await failed.innerText()).not.toContain('Volume "Data"');
  await failed.getByText("effects on other parts").click();
  await follow(failed, 'Volume "Data" of storage "RAID Storage" is degraded.');
  await shows(card(page, "Problems"), "OH12M80515");

  await page.goBack();
  await eventually(async () => expect(await page.locator(".cause").count()).toBe(2));
  await press(worn, "Copy this one");
  const text = await page.getByRole("dialog").getByRole("textbox").inputValue();
  expect(text.match(/^Problem.*/gm)).toEqual([expect.stringContaining("Bay 0")]);
});

test.each(["with", "without"])("a ticket is copied %s the clipboard API, which plain HTTP lacks", async (mode) => {
  const page = await openMachine("failed-drive", { permissions: mode === "with" ? ["clipboard-write"] : [] });
  if (mode === "without") await page.evaluate(() => delete Navigator.prototype.clipboard);
  await shows(card(page, "Problems"), "Since");
  await press(page, "Copy for a ticket");
  await shows(page.getByRole("dialog"), "Copied to the clipboard.");
  const shown = await page.getByRole("dialog").getByRole("textbox").inputValue();
  await press(page, "Close");
  await shows(page.locator(":focus"), "Copy for a ticket");
  expect(await pasted(page)).toBe(shown);
  expect(shown).toMatch(/Service tag: LK41S00962.*First seen: .*Slot: Bay 5.*OH12M80515.*Drive 5 in bay 5 has failed/s);
});

test("the first screen holds the state and every slot, and the filter and the unfolded tables are in the address", async () => {
  const page = await openMachine("gpu-node", { viewport: { width: 1280, height: 800 } });
  const map = await card(page, "Slots").boundingBox();
  expect(map.y + map.height).toBeLessThan(800);
  expect(await page.locator("table").count()).toBe(0);
  await shows(card(page, "GPUs"), "1 warning");

  await unfold(page, "Power supplies");
  await unfold(page, "GPUs");
  expect(hashOf(page)).toBe("#/machine/node?open=power-supplies,gpus");
  await page.reload();
  await counts(page.locator("table"), 2);
  await page.getByRole("searchbox").fill("gpus warning");
  await page.reload();
  await lists(page, "Name", ["GPU 2"]);
  await press(page, "Fold all");
  await counts(page.locator("table"), 0);
});

test("a card is drawn once, and a device of the chipset only when it is unwell", async () => {
  const daemon = await daemonOn({ node: await bmcOf("gpu-node") });
  const inventory = await (await daemon.admin("/api/inventory?target=node")).json();
  inventory.hardware.pcie_devices = [
    ["Switch", "Slot 1", "Bridge", "ok"],
    ["RAID", "Slot 1", "MassStorageController", "ok"],
    ["Enclosure", "Slot 1", "Other", "ok"],
    ["Audio", "GPU 2", "Other", "ok"],
    ["USB", "", "Other", "ok"],
    ["Root port", "", "Bridge", "warning"],
  ].map(([name, slot, device_class, status]) => ({ name, resource: name, slot, device_class, status }));
  const page = await openTab(signedIn(daemon));
  await page.route("**/api/inventory*", (route) => route.fulfill({ json: inventory }));
  await go(page, "#/machine/node");
  const cells = page.getByRole("toolbar", { name: "Other cards" }).getByRole("link");
  await counts(cells, 2);
  expect(await cells.evaluateAll((all) => all.map(({ title }) => title))).toEqual([
    "Root port · Warning",
    "RAID · Slot 1 · OK",
  ]);
});

test("the Tab key stops once in each row of slots, at its worst part, and the arrow keys move within it", async () => {
  const page = await openMachine("failed-drive");
  const focused = () => page.locator(":focus").getAttribute("aria-label");
  await page.getByRole("toolbar", { name: "Memory" }).getByRole("link").first().focus();
  await page.keyboard.press("Tab");
  expect(await focused()).toBe("Bay 5 · Critical · OH-12000N · OH12M80515");
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  expect(await focused()).toMatch(/^Bay 1 · OK/);
  await page.keyboard.press("Enter");
  await shows(card(page, "Part"), "Bay 1");
  expect(await page.locator("main:focus").count()).toBe(1);
});

test.each(["#/machine/node", "#/timeline"])(
  "a removed part is accepted at %s, and the timeline tells it",
  async (hash) => {
    const bmc = await bmcOf("failed-drive");
    const daemon = await daemonOn({ node: bmc });
    await loseDrive(daemon, "node", bmc);
    const page = await openTab(signedIn(daemon));
    await go(page, "#/machine/node");
    await page.getByRole("link", { name: /^Bay 2 · Missing/ }).waitFor();
    await go(page, hash);
    const vanished = async () => (await daemon.text("node")).includes('finding="vanished"');

    page.once("dialog", (dialog) => dialog.dismiss());
    await press(page, "Accept removal");
    await counts(page.locator("[aria-busy=true]"), 0);
    expect(await vanished()).toBe(true);
    page.once("dialog", (dialog) => dialog.accept());
    await press(page, "Accept removal");
    await counts(page.getByRole("button", { name: "Accept removal" }), 0);
    expect(await vanished()).toBe(false);
    await go(page, "#/machine/node/timeline");
    await shows(entries(page), "Ended", "An administrator has accepted this", "Bay 2");
  },
);

test("the timeline's filters are in the address, and a machine's has only its own entries", async () => {
  const [store, gpu] = [await bmcOf("failed-drive"), await bmcOf("gpu-node")];
  const daemon = await daemonOn({ store, gpu });
  daemon.clock.skip(7_200_000);
  await loseDrive(daemon, "store", store);
  const page = await openTab(signedIn(daemon), { expected: /status of 400/ });
  await follow(page, "Timeline");
  await counts(entries(page), 4);
  await page.getByLabel("Period").selectOption("The last hour");
  await counts(entries(page), 2);
  await page.getByLabel("Kind of entry").selectOption("Changed parts");
  expect(hashOf(page)).toBe("#/timeline?type=added,removed,replaced,moved&since=1h");
  await page.reload();
  await counts(entries(page), 1);
  await shows(entries(page), "Removed", "store", "Bay 2");

  await follow(page, "Clear the filters");
  await page.getByRole("searchbox").fill("pcie LANES");
  await counts(entries(page), 1);
  await follow(entries(page), "gpu");
  await follow(page.getByRole("navigation", { name: "Machine" }), "Timeline");
  await shows(entries(page), "GPU 2");
  await counts(entries(page), 1);
  await go(page, "#/timeline?since=yesterday");
  await shows(page.getByRole("alert"), '"yesterday" is not a time');
});

test("older entries load page by page, with none lost or repeated", async () => {
  const daemon = await daemonOn({});
  const all = Array.from({ length: 1200 }, (_, at) => ({
    id: 1200 - at,
    time: "2026-03-01T08:00:00.000Z",
    target: "gone",
    type: "log_entry",
    message: `entry ${1200 - at}`,
  }));
  const page = await openTab(signedIn(daemon));
  await page.route("**/api/history*", (route) => {
    const { limit, cursor } = Object.fromEntries(new URL(route.request().url()).searchParams);
    const found = all.filter(({ id }) => !cursor || id < cursor).slice(0, Math.min(limit, 1000));
    return route.fulfill({ json: { entries: found, next_cursor: found.at(-1).id > 1 ? found.at(-1).id : null } });
  });
  await go(page, "#/timeline");
  for (const total of [100, 300, 900]) {
    await counts(entries(page), total);
    await press(page, "Load older entries");
  }
  await counts(page.getByRole("button", { name: "Load older entries" }), 0);
  expect(await page.locator(".words").allTextContents()).toEqual(all.map(({ message }) => message));
});
