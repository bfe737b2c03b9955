import { describe, expect, test } from "vitest";
import { MAX_PAGES } from "../../../src/collectors/redfish/crawl/pages.ts";
import { snapshotFrom } from "../../../src/files/raw-package.ts";
import { PLANTED_SECRET } from "../../../src/simulator/faults/content.ts";
import { FAULT_NAMES } from "../../../src/simulator/faults.ts";
import { loadMachine, MACHINES } from "../../../src/simulator/machines.ts";
import { memoize } from "../../../src/snapshot/memo.ts";
import { eachDocument } from "../../../src/snapshot/snapshot.ts";
import { bmcOf } from "../../support/daemon.ts";
import { metricsOf } from "../../support/trees.ts";
import { collectorOn, discovered, failureOf, reasonOf, requestsFor, rigOf } from "./support.ts";

/** The BMC's clock is compared with the time of the read, which a file does not have. */
const seriesOf = (snapshot) =>
  metricsOf(snapshot)
    .split("\n")
    .filter((line) => line.startsWith("hw_") && !line.includes("_clock_"));
const cleanSeries = memoize((machine) => seriesOf(snapshotFrom(loadMachine(machine))));

const HARMLESS = [
  "drop-kept-sockets",
  "redirect-to-slash",
  "no-sessions",
  "sessions-full",
  "absolute-location",
  "stray-401",
  "lock-out",
  "secrets-in-attributes",
  "inline-members",
  "duplicate-members",
  "self-listing-collection",
  "foreign-links",
  "trailing-slash-links",
  "numbers-as-text",
  "endless-paging",
  "looping-paging",
  "expand-error",
  "expand-garbage",
  "expand-hollow",
  "control-characters",
  "trailing-commas",
  "document-with-500",
  "latin1",
  "bom",
  "gzip",
];

const FATAL = [
  ["hang", "timeout", /raise timeout/],
  ["drip", "timeout", /raise timeout/],
  ["reset", "connect", /closed the connection/],
  ["garbage", "bad_reply", /not valid HTTP/],
  ["rebooting", "busy", /busy or starting/],
  ["busy", "busy", /busy or starting/],
  ["old-tls", "tls", /tls\.legacy/],
  ["reject-host-name", "http", /try the IP address/],
];

const PARTIAL = {
  async "html-page"(rig) {
    expect(rig.errors()).toEqual({ "/Systems/1/Processors": "bad_reply" });
    expect(rig.lost).toEqual([["/Systems/1/Processors", "bad_reply"]]);
    expect(rig.values("hw_drive_health")).toEqual([0, 0, 0]);
  },
  async "error-with-200"(rig) {
    expect(rig.errors()).toEqual({ "/Managers": "bad_reply" });
    expect(rig.values("hw_drive_health")).toEqual([0, 0, 0]);
  },
  async "hidden-drives"(rig) {
    await rig.refreshes(10);
    await rig.discover();
    expect(rig.values("hw_drive_health")).toEqual([0, 0, 0, 0, 0, 0]);
    expect(rig.errors()).toEqual({});
  },
  async "odd-health"(rig) {
    expect(seriesOf(rig.snapshot).filter((line) => /_health\{.* [12]$/.test(line))).toEqual([]);
    expect(rig.values("hw_temperature_celsius")).not.toEqual([]);
  },
  async "endless-members"(rig) {
    expect(rig.snapshot.truncated).toBe(true);
    expect(requestsFor(rig.bmc, /FirmwareInventory$/)).toHaveLength(MAX_PAGES);
    expect(seriesOf(rig.snapshot)).toEqual(cleanSeries("rack-classic"));
  },
};

test("every fault of the simulator has an expected outcome", () => {
  expect([...HARMLESS, ...FATAL.map(([name]) => name), ...Object.keys(PARTIAL)].sort()).toEqual(FAULT_NAMES.toSorted());
});

test.each(MACHINES.flatMap((machine) => [0, 2].map((pageSize) => [machine, pageSize])))(
  "%s in pages of %i gives the series of its file",
  async (machine, pageSize) => {
    const rig = await discovered(machine, { pageSize });
    expect(seriesOf(rig.snapshot)).toEqual(cleanSeries(machine));
    expect(seriesOf(await rig.refreshes(10))).toEqual(cleanSeries(machine));
    expect(rig.bmc.stats.peak).toBeLessThanOrEqual(4);
  },
);

describe.each([
  ["rack-classic", "ReadingCelsius"],
  ["gpu-node", "Reading"],
])("on %s", (machine, reading) => {
  test.each(HARMLESS)("%s changes no series, hides no change and leaves no session", async (fault) => {
    const rig = await discovered(machine, { faults: [fault] });
    expect(seriesOf(rig.snapshot)).toEqual(cleanSeries(machine));
    await rig.refresh();
    const worse = JSON.stringify(rig.bmc.tree).replaceAll(new RegExp(`"${reading}":\\d+`, "g"), `"${reading}":7`);
    rig.bmc.tree = JSON.parse(worse.replaceAll('"Health":"OK"', '"Health":"Warning"'));
    expect(seriesOf(await rig.refreshes(10))).toEqual(seriesOf(snapshotFrom(rig.bmc.tree)));
    expect(JSON.stringify([...eachDocument(rig.snapshot)])).not.toContain(PLANTED_SECRET);
    expect(rig.snapshot.truncated).toBe(false);
    await rig.close();
    expect(rig.bmc.sessions.size).toBe(0);
    expect(rig.bmc.stats.badLogins).toBe(0);
  });
});

test.each(FATAL)("%s fails a discovery with reason %s", async (fault, reason, advice) => {
  const bmc = await bmcOf("rack-classic", { faults: [fault] });
  const origin = fault === "reject-host-name" ? `https://localhost:${bmc.port}` : bmc.url;
  const error = await failureOf(
    collectorOn(bmc, { origin, ...(reason === "timeout" && { timeoutMs: 300 }) }).discover(),
  );
  expect(error.reason).toBe(reason);
  expect(error.advice).toMatch(advice);
  expect(bmc.log.length).toBeLessThanOrEqual(2);
});

test.each([
  ["reset", "connect"],
  ["garbage", "bad_reply"],
  ["rebooting", "busy"],
  ["busy", "busy"],
])("%s fails a refresh with reason %s, and the next one recovers", async (fault, reason) => {
  const rig = await discovered("rack-classic");
  rig.bmc.faults.add(fault);
  expect(await reasonOf(rig.refresh())).toBe(reason);
  rig.bmc.faults.clear();
  rig.time += 2000;
  expect(seriesOf(await rig.refresh())).toEqual(cleanSeries("rack-classic"));
  expect(rig.errors()).toEqual({});
});

test.each(Object.entries(PARTIAL))("%s costs no more than it must", async (fault, check) => {
  const rig = await rigOf("rack-classic", { faults: [fault] });
  await rig.discover();
  await check(rig);
});
