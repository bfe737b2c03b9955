/** The console on the demo fleet, from the link that the command prints. */
import { expect, test } from "vitest";
import { eventually } from "../support/daemon.ts";
import { machineFile } from "../support/files.ts";
import { startCli } from "../support/process.ts";
import { card, downloadBy, drop, follow, lists, press, shows, useBrowser } from "./console-support.ts";

const openTab = useBrowser();

async function openDemo(options) {
  const link = await startCli(["demo", "--listen", "127.0.0.1:0"]).printed(/(http\S+)\n/);
  const page = await openTab(link, options);
  await card(page, "Targets").getByRole("link", { name: "failed-drive" }).waitFor();
  return page;
}

test("one click from the fleet shows the failed part's slot and serial number, above the rest of the machine", async () => {
  const page = await openDemo();
  await shows(
    card(page, "Targets").locator("tbody tr", { hasText: "failed-drive" }),
    "Critical",
    "LS-4120 Storage",
    "LK41S00962",
    " W",
    " ago",
  );
  await follow(page, "failed-drive");
  await shows(card(page, "Problems").getByRole("listitem"), "Slot\nBay 5", "Serial\nOH12M80515");

  await press(page, "Unfold all");
  await shows(card(page, "Drives").locator("tbody tr"), "Critical", "Bay 5", "12 TB");
  await lists(card(page, "Firmware"), "Version", ["1.9.4", "5.3.1", "1.1.2"]);
  await shows(card(page, "Events"), "Drive 5 in bay 5 has failed.");
  await shows(card(page, "Crawl"), "Last discovery", " requests in ");
  const bar = page.getByRole("row", { name: /Exhaust Temp/ }).getByRole("img", { name: /upper critical 75 °C/ });
  const [fill, ...ticks] = await bar.evaluate((svg) =>
    [...svg.querySelectorAll(".fill, line")].map((one) => one.getBBox().x + one.getBBox().width),
  );
  expect(fill).toBeGreaterThan(0);
  expect(fill).toBeLessThan(ticks[0]);
  expect(ticks[0] / ticks[1]).toBeCloseTo(70 / 75);

  await page.getByRole("searchbox").fill("4d17c238");
  await lists(page, "Name", ["DIMM_A2"]);
});

test("the fleet is filtered, sorted and searched, and stays so after a visit", async () => {
  const page = await openDemo();
  await page.getByRole("searchbox").fill("rack=r2");
  await lists(page, "Target", ["gpu-node", "gpu-02", "power8"]);
  await page.getByRole("button", { name: /^OK \d+$/ }).click();
  await lists(page, "Target", ["gpu-02", "power8"]);
  await press(page, "Power");
  await lists(page, "Target", ["gpu-02", "power8"]);
  await press(page, "Power");
  await follow(page, "power8");
  await card(page, "Crawl").waitFor();
  await page.goBack();
  await lists(page, "Target", ["power8", "gpu-02"]);

  const search = page.getByRole("searchbox");
  await search.fill("nothing like it");
  await press(page, "Show the whole fleet");
  await search.fill("rack=r2 qx");
  await lists(page, "Target", ["gpu-02", "gpu-node"]);
  await search.fill("4d17c238");
  await lists(page, "Target", ["failed-drive"]);
  await follow(card(page, "Parts with that number"), "DIMM_A2");
  await shows(card(page, "Part"), "DIMM_A2", "4D17C238");
});

test("raw documents lead to each other, and show their series", async () => {
  const page = await openDemo();
  await follow(page, "failed-drive");
  await follow(page, "Raw");
  for (const path of ["Chassis", "Chassis/1", "Chassis/1/Thermal", "Chassis/1/Thermal#/Fans/3"])
    await follow(card(page, "Document"), `"/redfish/v1/${path}"`);
  await shows(page.locator("mark"), '"Name": "Fan 4"');
  expect(await page.locator("mark").innerText()).not.toContain("Fan 3");
  await shows(card(page, "Series").locator("tbody tr"), "hw_fan_health", "Fan 4");
  await eventually(async () => {
    const [mark, box] = [await page.locator("mark").boundingBox(), await page.locator("pre").boundingBox()];
    expect(mark.y - box.y).toBeLessThan(box.height / 2);
  });

  await page.getByRole("searchbox").fill("bay5");
  await card(page, "Documents")
    .getByRole("link", { name: /Drives\/Bay5/ })
    .click();
  await shows(card(page, "Problems"), "Bay 5", "OH12M80515");
  await lists(page.getByRole("row", { name: /^hw_drive_health / }), "Value", ["2"]);
});

test("a downloaded bundle opens by a drop, compares with its target, and is deleted", async () => {
  const page = await openDemo({ expected: /status of 400/ });
  expect(String((await downloadBy(page, "Download CSV")).bytes)).toMatch(/^failed-drive,.*^gpu-node,/ms);
  await follow(page, "failed-drive");
  await card(page, "Problems").waitFor();
  const bundle = await downloadBy(page, "Download bundle");
  expect(bundle.name).toMatch(/^\d{4}-\d\d-\d\d \(LS-4120 Storage\) - LK41S00962\.zip$/);
  expect(String((await downloadBy(page, "Download CSV")).bytes)).toContain("OH12M80515");
  await page.getByLabel("Anonymize").check();
  expect(String((await downloadBy(page, "Download CSV")).bytes)).not.toContain("OH12M80515");

  await drop(page, "notes.txt", "no snapshot");
  await shows(page.getByRole("alert"), "The file was not opened", "notes.txt");
  await drop(page, "ticket.zip", bundle.bytes);
  await shows(page.locator("main"), "ticket.zip", "Saved snapshot", "OH12M80515");
  await follow(page, "Compare with…");
  await page.getByLabel("After").selectOption("failed-drive");
  await shows(page.locator("main"), "Nothing changed");

  await follow(page, "Saved");
  await page.getByLabel("Choose a file").setInputFiles(machineFile("power8"));
  await shows(page.locator("h1"), "power8.json");
  await follow(page, "Saved");
  await lists(page, "Name", ["power8.json", "ticket.zip"]);
  page.once("dialog", (dialog) => dialog.accept());
  await press(page.getByRole("row", { name: /ticket/ }), "Delete");
  await lists(page, "Name", ["power8.json"]);
});

test("the keyboard alone finds the part, and the focus shows", async () => {
  const page = await openDemo();
  await page.keyboard.type("/failed");
  await lists(page, "Target", ["failed-drive"]);
  const focused = page.locator(":focus");
  for (let presses = 0; (await focused.textContent()) !== "failed-drive"; presses++) {
    expect(presses).toBeLessThan(10);
    await page.keyboard.press("Tab");
    expect(await focused.evaluate((element) => getComputedStyle(element).outlineStyle)).toBe("solid");
  }
  await page.keyboard.press("Enter");
  await shows(card(page, "Problems"), "OH12M80515");
  expect(await page.title()).toBe("failed-drive · hw-exporter");
});

test("the console follows the colour scheme", async () => {
  const page = await openDemo();
  const brightness = () => page.$eval(".card", (one) => Number(getComputedStyle(one).backgroundColor.match(/\d+/)[0]));
  expect(await brightness()).toBeGreaterThan(200);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await brightness()).toBeLessThan(50);
});
