/** What happens when two things meet: crawls, reloads, a clock that is set, a bug. */
import { expect, onTestFinished, test, vi } from "vitest";
import { DiscoveryQueue } from "../../src/fleet/schedule.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { atOnce } from "../../src/snapshot/pace.ts";
import { gate, on } from "../collectors/redfish/support.ts";
import { bmcOf, configOf, daemonOn, eventually, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { ROOT, valuesOf } from "../support/trees.ts";

const MINUTE = 60_000;
const DRIVE = `${ROOT}/Systems/1/Storage/RAID1/Drives/Bay0`;

const shown = async (daemon, name) => valuesOf(await daemon.scrape("bmc"), name);
const reload = ({ fleet }, bmcs, settings) => fleet.apply(configOf(specFor(bmcs, settings)));
const failDrive = (bmc) => (bmc.tree[DRIVE] = { ...bmc.tree[DRIVE], Status: { State: "Enabled", Health: "Critical" } });
const driveHealth = async (daemon) =>
  (await daemon.scrape("bmc")).find(({ name, labels }) => name === "hw_drive_health" && labels.name === "Bay 0").value;

function throwOnce(prototype, method) {
  const original = prototype[method];
  const spy = vi.spyOn(prototype, method).mockImplementationOnce(function (...args) {
    if (prototype === MachineBuilder.prototype) atOnce(original.apply(this, args));
    throw new Error("a bug");
  });
  onTestFinished(() => spy.mockRestore());
}

/** A daemon whose second discovery has read all but one document, which only discoveries read. */
async function rediscovering(lastReply) {
  const bmc = await bmcOf("failed-drive");
  const lastPath = `${ROOT}/Systems/1/Last`;
  bmc.tree[`${ROOT}/Systems/1`].Last = { "@odata.id": lastPath };
  bmc.tree[lastPath] = { "@odata.id": lastPath, Id: "Last" };
  const daemon = await daemonOn({ bmc });
  const held = gate();
  bmc.intercept = on("/Systems/1/Last", () => held.wait().then(() => lastReply));
  // Other excludes start a discovery at once.
  reload(daemon, { bmc }, { defaults: { excludes: ["/Nothing"] } });
  await eventually(() => expect(held.count).toBe(1));
  const { crawls } = daemon.fleet.get("bmc");
  async function finish() {
    held.open();
    await eventually(() => expect(crawls.discovery.success + crawls.discovery.failure).toBe(2));
  }
  return { bmc, daemon, crawls, finish };
}

test("a discovery that ends well after a failed refresh makes the target neither up nor new", async () => {
  const { bmc, daemon, crawls, finish } = await rediscovering({ body: { Id: "Last" } });
  const timestamp = await shown(daemon, "hw_snapshot_timestamp_seconds");
  daemon.clock.skip(MINUTE);
  throwOnce(Published.prototype, "updating");
  await daemon.crawl("bmc");
  const later = daemon.clock.now();
  daemon.clock.skip(MINUTE);
  await finish();
  expect([crawls.discovery.success, bmc.stats.badLogins, await shown(daemon, "hw_up")]).toEqual([2, 0, [0]]);
  const [now] = await shown(daemon, "hw_snapshot_timestamp_seconds");
  expect(now).toBeGreaterThanOrEqual(timestamp[0]);
  expect(now * 1000).toBeLessThanOrEqual(later);
});

test("a discovery that fails beside good refreshes is counted, and raises no alarm", async () => {
  const { daemon, crawls, finish } = await rediscovering({ body: { Id: "Last" } });
  await daemon.crawl("bmc");
  throwOnce(Published.prototype, "updating");
  await finish();
  expect([crawls.discovery.failure, await shown(daemon, "hw_up")]).toEqual([1, [1]]);
  expect(await shown(daemon, "hw_crawl_errors_total")).toEqual([1]);
});

test("a replaced target keeps its counters, and goes on waiting out a rejected password", async () => {
  const bmc = await bmcOf("power8", { password: "rotated" });
  const daemon = await daemonOn({ bmc });
  reload(daemon, { bmc }, { defaults: { timeout: "20s" } });
  expect(daemon.fleet.get("bmc").up).toBe(false);
  await daemon.crawl("bmc");
  expect(bmc.stats.badLogins).toBe(1);
  expect(await shown(daemon, "hw_crawl_requests_total")).toEqual([bmc.stats.requests]);
});

test("a crawl that is asked for waits until the replaced target has logged out", async () => {
  const held = gate();
  const bmc = await bmcOf("power8", { intercept: ({ method }) => (method === "DELETE" ? held.wait() : undefined) });
  const daemon = await daemonOn({ bmc });
  reload(daemon, { bmc }, { defaults: { timeout: "20s" } });
  await eventually(() => expect(held.count).toBe(1));
  const { record } = daemon.fleet.get("bmc");
  const { requests } = record;
  const crawl = daemon.crawl("bmc");
  await daemon.scrape("bmc");
  expect(record.requests).toBe(requests);
  held.open();
  await crawl;
  expect([bmc.stats.logins, bmc.sessions.size]).toEqual([2, 1]);
});

test("a full discovery queue holds up neither a target that has a snapshot, nor a stop", async () => {
  const [bmc, queued] = [await bmcOf("power8"), await bmcOf("power8")];
  const daemon = await daemonOn({ bmc });
  const full = vi.spyOn(DiscoveryQueue.prototype, "run").mockReturnValue(new Promise(() => {}));
  onTestFinished(() => full.mockRestore());
  reload(daemon, { bmc, queued }, { defaults: { interval: "50ms" } });
  await eventually(() => expect(daemon.fleet.get("bmc").crawls.refresh.success).toBeGreaterThan(0));
  await daemon.stop();
  expect([bmc.sessions.size, queued.stats.handshakes]).toEqual([0, 0]);
});

test("a clock that is set back prolongs neither old series nor a wait", async () => {
  const bmc = await bmcOf("power8");
  const daemon = await daemonOn({ bmc });
  bmc.intercept = () => ({ status: 503, headers: { "retry-after": "60" } });
  await daemon.crawl("bmc");
  daemon.clock.skip(-60 * MINUTE);
  await daemon.crawl("bmc");
  expect(await shown(daemon, "hw_system_health")).toEqual([0]);
  daemon.clock.skip(6 * MINUTE);
  expect(await shown(daemon, "hw_system_health")).toEqual([]);
  bmc.intercept = undefined;
  await daemon.crawl("bmc");
  expect(await shown(daemon, "hw_system_health")).toEqual([0]);
  expect((await shown(daemon, "hw_snapshot_timestamp_seconds"))[0] * 1000).toBeLessThanOrEqual(daemon.clock.now());
});

test("a document that was failing before an outage still goes at its own max_age", async () => {
  const bmc = await bmcOf("failed-drive");
  const daemon = await daemonOn({ bmc }, { defaults: { expand: false } });
  bmc.intercept = on(/Thermal$/, { status: 500 });
  for (const minutes of [4, 2]) {
    await daemon.crawl("bmc");
    daemon.clock.skip(minutes * MINUTE);
  }
  expect(await shown(daemon, "hw_temperature_celsius")).not.toEqual([]);
  bmc.intercept = () => ({ status: 500 });
  await daemon.crawl("bmc");
  expect(await shown(daemon, "hw_temperature_celsius")).toEqual([]);
  expect(await shown(daemon, "hw_system_health")).toHaveLength(1);
});

test("a bug in publishing shows, and does not swallow the change that met it", async () => {
  const bmc = await bmcOf("failed-drive");
  const daemon = await daemonOn({ bmc });
  failDrive(bmc);
  throwOnce(MachineBuilder.prototype, "building");
  await daemon.crawl("bmc");
  expect(daemon.fleet.get("bmc").lastError.reason).toBe("internal");
  await daemon.crawl("bmc");
  expect(await driveHealth(daemon)).toBe(2);
});

test("a stored snapshot that cannot be published costs a discovery", async () => {
  const [bmc, settings] = [await bmcOf("power8"), { state_dir: folderWith()() }];
  await (await daemonOn({ bmc }, settings)).stop();
  throwOnce(Published.prototype, "updating");
  const daemon = await daemonOn({ bmc }, settings);
  expect([daemon.fleet.get("bmc").crawls.discovery.success, await shown(daemon, "hw_up")]).toEqual([1, [1]]);
});

test("a target that is removed and put back at once goes on from its last snapshot", async () => {
  const [bmc, settings] = [await bmcOf("failed-drive"), { state_dir: folderWith()() }];
  const daemon = await daemonOn({ bmc }, settings);
  await daemon.fleet.store.flush();
  failDrive(bmc);
  await daemon.crawl("bmc");
  bmc.faults.add("reset");
  for (const bmcs of [{}, { bmc }]) reload(daemon, bmcs, settings);
  expect(await driveHealth(daemon)).toBe(2);
});
