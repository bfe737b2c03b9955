/** The console on machines that change, fail, or have odd names. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { loadMachine } from "../../src/simulator/machines.ts";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { link, OK, ROOT, treeOf } from "../support/trees.ts";
import {
  card,
  downloadBy,
  drop,
  follow,
  go,
  lists,
  press,
  shows,
  signedIn,
  unfold,
  useBrowser,
} from "./console-support.ts";

const openTab = useBrowser();
const DRIVE = `${ROOT}/Systems/1/Storage/RAID1/Drives/Bay5`;
const MARKUP = `<img src=x onerror="alert(1)"><i>é</i>`;

test("markup in any name stays text in every view", async () => {
  const tree = JSON.parse(JSON.stringify(loadMachine("failed-drive")), (key, value) =>
    /^(Name|Model|Manufacturer|SerialNumber|Message|Version|ServiceLabel)$/.test(key) ? value + MARKUP : value,
  );
  Object.assign(tree[DRIVE], { [MARKUP]: { "@odata.id": "javascript:alert(1)" } });
  const daemon = await daemonOn({ [MARKUP]: await bmcOf(tree) }, { defaults: { labels: { rack: MARKUP } } });
  const page = await openTab(signedIn(daemon));
  async function showsAsText(name, text) {
    await shows(card(page, name), text + MARKUP);
    expect(await page.locator("main :is(img, i, a:not([href^='#/']))").count()).toBe(0);
  }

  await showsAsText("Targets", "rack=");
  await page.getByRole("searchbox").fill("80515<img");
  await showsAsText("Parts with that number", "OH12M80515");
  await follow(card(page, "Targets"), MARKUP);
  await unfold(page, "Events");
  await showsAsText("Events", "has failed.");
  await showsAsText("Problems", "OH12M80515");
  expect((await downloadBy(page, "Download CSV")).name).toMatch(/LK41S00962_img .*é.*\.csv$/);
  await card(page, "Problems").getByRole("link").first().click();
  await shows(card(page, "Document"), JSON.stringify(MARKUP), "not in the snapshot");
  await showsAsText("Problems", "OH12M80515");

  await follow(page, "Timeline");
  await shows(page.locator(".timeline"), MARKUP);
  expect(await page.locator("main :is(img, i)").count()).toBe(0);

  await drop(page, "<i>old.json", JSON.stringify(loadMachine("failed-drive")));
  await shows(page.locator("h1"), "<i>old.json");
  await follow(page, "Compare with…");
  await page.getByLabel("After").selectOption(MARKUP);
  await showsAsText("Replaced", "4D17C238 → 4D17C238");
});

test("a resource label opens its document, whatever is in it or in the target's name", async () => {
  const name = "https://bmc 1:443/raw/a+b";
  const ids = ["A 1", "50%", "B%20C", "D%2FE", "*", "F+G"];
  const dimms = ids.map((id, at) => [`/Systems/1/Memory/${id}`, ["Memory", { SerialNumber: `KQ7X${at}`, Status: OK }]]);
  const daemon = await daemonOn({});
  const body = JSON.stringify(treeOf(Object.fromEntries(dimms)));
  await daemon.admin(`/api/upload?${new URLSearchParams({ name })}`, { method: "POST", body });
  const page = await openTab(signedIn(daemon), { expected: /status of 404/ });
  const raw = `#/machine/${encodeURIComponent(name)}/raw`;

  // As the alerts write it, as a person pastes it, and as the console's own links have it.
  for (const spell of [encodeURIComponent, (id) => id.replace("%2F", "%252F")]) {
    for (const [at, id] of ids.entries()) {
      await go(page, `${raw}/Systems/1/Memory/${spell(id)}`);
      await shows(card(page, "Part"), `KQ7X${at}`);
    }
  }
  for (const [at, id] of ids.entries()) {
    await card(page, "Documents")
      .getByRole("link", { name: `Memory/${id}` })
      .click();
    await shows(card(page, "Part"), `KQ7X${at}`);
  }
  await go(page, `${raw}/Systems/1/Memory/*#/Status`);
  await shows(page.locator("mark"), '"Health": "OK"');
  await go(page, `${raw}/Systems/1/Memory/*%23/Fans/9`);
  await shows(card(page, "Document"), "nothing at #/Fans/9");
  await go(page, `${raw}/Gone`);
  await shows(page.getByRole("alert"), 'no document at "/redfish/v1/Gone"');
  await go(page, "#/machine/nobody");
  await shows(page.locator("main"), "“nobody” is not here");
});

test("a refresh shows a new fault, an outage and old age, and an old OK never passes for a new one", async () => {
  const [web, locked] = [await bmcOf("rack-classic"), await bmcOf("rack-classic", { password: "other" })];
  web.tree[`${ROOT}/Chassis/1`].Links.Odd = link("/Chassis/1/Gone");
  const daemon = await daemonOn({ web, locked });
  const page = await openTab(signedIn(daemon));
  await lists(page, "Health", ["Down", "OK"]);
  await shows(card(page, "Targets").locator("tbody tr"), "never", "rejected the password", "Check the user name");
  await follow(page, "locked");
  await shows(page.locator("main"), "Down: the last crawl failed", "no snapshot yet");

  await go(page, "#/machine/web");
  await shows(page.locator("main"), "No problems found");
  await unfold(page, "Crawl");
  await shows(card(page, "Crawl"), "/Chassis/1/Gone", "missing");
  web.tree[`${ROOT}/Chassis/1/Thermal`].Fans[3].Reading = 300;
  await press(page, "Refresh");
  await shows(card(page, "Problems"), "Fan 4", "below its critical threshold");
  await shows(page.locator(".heading"), "Critical");
  expect(await page.locator(".heading").innerText()).not.toContain("OK");

  web.intercept = () => ({ status: 503 });
  await press(page, "Refresh");
  await shows(page.getByRole("alert"), "Down", "answered 503", "before the failure");
  await follow(page, "Fleet");
  await lists(page, "Health", ["CriticalDown", "Down"]);
  daemon.clock.skip(600_000);
  await lists(page, "Health", ["CriticalDownStale", "Down"]);
  await follow(page, "web");
  await shows(page.locator("main"), "Stale: the machine's health is not known", "10 min ago");
});

test("the fleet gives a machine's worst cause, and counts the others", async () => {
  const tree = structuredClone(loadMachine("failed-drive"));
  tree[`${ROOT}/Systems/1/Storage/RAID1/Drives/Bay0`].PredictedMediaLifeLeftPercent = 3;
  const page = await openTab(signedIn(await daemonOn({ node: await bmcOf(tree) })));
  await shows(card(page, "Targets"), 'Drive "Bay 5" is in critical health.', "and 1 more problem");
});

test("a collection fails with its cure, shows progress, is canceled, and then succeeds", async () => {
  const bmc = await bmcOf("failed-drive");
  const page = await openTab(signedIn(await daemonOn({})), { expected: /status of 400/ });
  await follow(page, "Collect");
  const field = (label) => page.getByLabel(label, { exact: true });
  await page.getByLabel("Protocol").selectOption("IPMI");
  await page.getByLabel("Certificate").waitFor({ state: "detached" });
  await page.getByLabel("Protocol").selectOption("Redfish");
  await field("BMC address").fill(bmc.url);
  await field("User name").fill(bmc.username);
  await field("Password").fill(bmc.password);
  await field("Save as").fill("spare");
  await field("Fingerprint to trust").fill("nonsense");
  await press(page, "Collect");
  await shows(page.getByRole("alert"), "tls_fingerprint");

  await field("Fingerprint to trust").clear();
  await press(page, "Collect");
  const newest = page.getByRole("listitem").first();
  await shows(newest, "Failed", "self-signed", "“Fingerprint to trust”");
  await field("Fingerprint to trust").fill(await newest.locator("code").innerText());

  bmc.intercept = ({ path }) => (path.includes("/Storage") ? "handled" : undefined);
  await press(page, "Collect");
  await shows(newest, "Running", "to go");
  await eventually(async () =>
    expect(await newest.locator("progress").evaluate(({ value }) => value)).toBeGreaterThan(0),
  );
  await press(newest, "Cancel");
  await shows(newest, "Canceled. Nothing was saved.");

  bmc.intercept = undefined;
  await press(page, "Collect");
  await shows(newest, "Done", 'as "spare"');
  await eventually(async () => expect(await field("Password").inputValue()).toBe(""));
  await follow(newest, "Open");
  await shows(card(page, "Problems"), "OH12M80515");
});

test("an IPMI collection goes to the port in the form", async () => {
  const bmc = createSocket("udp4").bind(0, "127.0.0.1");
  onTestFinished(() => void bmc.close());
  await once(bmc, "listening");
  const page = await openTab(signedIn(await daemonOn({})));
  await follow(page, "Collect");
  await page.getByLabel("Protocol").selectOption("IPMI");
  const fields = {
    "BMC address": "127.0.0.1",
    Port: bmc.address().port,
    "User name": "monitor",
    Password: "simulated",
    "Cipher suite": 17,
  };
  for (const [label, value] of Object.entries(fields))
    await page.getByLabel(label, { exact: true }).fill(String(value));
  const [request] = await Promise.all([
    page.waitForRequest((one) => one.method() === "POST"),
    once(bmc, "message"),
    press(page, "Collect"),
  ]);
  expect(request.postDataJSON()).toMatchObject({ protocol: "ipmi", ipmi_cipher_suite: 17, ipmi_privilege: "user" });
  await shows(page.getByRole("listitem"), `127.0.0.1:${bmc.address().port}`);
});

test("a thousand targets draw their first hundred rows, with trouble first, and the rest when asked", async () => {
  const daemon = await daemonOn({ node: await bmcOf("rack-classic") });
  const reply = await (await daemon.admin("/api/targets")).json();
  const targets = Array.from({ length: 1000 }, (_, at) => ({ ...reply.targets[0], name: `node${at}` }));
  Object.assign(targets[900], { health: "warning" });
  Object.assign(targets[950], { state: "down" });
  Object.assign(targets[999], { health: "critical" });
  const page = await openTab(daemon.url);
  await page.route("**/api/targets*", (route) => route.fulfill({ json: { ...reply, targets } }));
  await page.goto(signedIn(daemon));
  const names = (from, length) => Array.from({ length }, (_, at) => `node${from + at}`);
  await lists(page, "Target", ["node999", "node950", "node900", ...names(0, 97)]);
  await press(page, "Show all 1,000");
  await eventually(async () => expect(await page.locator("tbody tr").count()).toBe(1000));
});
