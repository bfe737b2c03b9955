/** What a target serves before its first crawl has ended. */
import { expect, onTestFinished, test, vi } from "vitest";
import { schedulePreviews } from "../../src/fleet/series/preview.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { gate, on, short } from "../collectors/redfish/support.ts";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { ROOT, valuesOf } from "../support/trees.ts";

const namesIn = (samples) => new Set(samples.map(({ name }) => name));
const CRITICAL = { State: "Enabled", Health: "Critical" };

/** A daemon whose first crawl of the tree waits at the paths that match, once it serves `metric`. */
async function heldAt(paths, tree, metric) {
  const [bmc, held] = [await bmcOf(tree), gate()];
  bmc.intercept = on(paths, held.wait);
  const daemon = await daemonOn({ node: bmc }, {}, { wait: false });
  await eventually(async () => expect(namesIn(await daemon.scrape("node"))).toContain(metric));
  return { bmc, daemon, held };
}

test("a long first crawl serves health and power, and concludes nothing until it ends", async () => {
  const tree = structuredClone(loadMachine("gpu-node"));
  tree[`${ROOT}/Systems/Node`].Status = CRITICAL;
  tree[`${ROOT}/Systems/Node/Storage/NVMe/Drives/NVMe0`].Status = CRITICAL;
  const { daemon, held } = await heldAt(/\/Drives\/NVMe0$/, tree, "hw_gpu_health");
  const early = await daemon.scrape("node");
  expect(["hw_system_health", "hw_snapshot_partial"].map((name) => valuesOf(early, name))).toEqual([[2], [1]]);
  expect(valuesOf(early, "hw_machine_power_watts")).toHaveLength(1);
  const withheld = /^hw_(up|problems?|snapshot_timestamp_seconds|(machine|gpu|system)_info|(gpu|port)_\w+_total)$/;
  expect([...namesIn(early)].filter((name) => withheld.test(name))).toEqual([]);
  expect(valuesOf(await daemon.scrape(), "hw_gpu_health")).toEqual(valuesOf(early, "hw_gpu_health"));
  expect((await daemon.admin("/api/inventory?target=node")).ok).toBe(false);
  expect((await (await daemon.admin("/api/history")).json()).entries).toEqual([]);

  held.open();
  await eventually(() => expect(daemon.fleet.get("node").up).toBe(true));
  // The test machine has a faulty GPU of its own.
  const kinds = ["drive", "gpu"];
  const whole = await daemon.scrape("node");
  expect(valuesOf(whole, "hw_snapshot_partial")).toEqual([]);
  expect(whole.filter(({ name }) => name === "hw_problem").map(({ labels }) => labels.kind)).toEqual(kinds);
  const { entries } = await (await daemon.admin("/api/history")).json();
  expect(entries.filter(({ type, kind }) => type !== "problem_began" || !kinds.includes(kind))).toEqual([]);
});

test("a leak does not wait for the crawl to end, and the other series still go at max_age", async () => {
  const tree = structuredClone(loadMachine("gpu-node"));
  tree[`${ROOT}/Chassis/Node/LeakDetectors/ColdPlate`].DetectorState = "Critical";
  const { daemon, held } = await heldAt(/\/Drives\/NVMe0$/, tree, "hw_problem");
  await eventually(async () => expect(namesIn(await daemon.scrape("node"))).toContain("hw_network_port_health"));
  daemon.clock.skip(6 * 60_000);
  const samples = await daemon.scrape("node");
  expect(samples.filter(({ name }) => name === "hw_problem").map(({ labels }) => labels.finding)).toEqual(["leak"]);
  expect(["hw_problems", "hw_gpu_health"].flatMap((name) => valuesOf(samples, name))).toEqual([]);
  held.open();
});

test("in a long queue, every machine shows its health before any is read in full, and a bad login is tried once", async () => {
  const [names, held] = [["a", "b", "c"], gate()];
  const bmcs = Object.fromEntries(
    await Promise.all([...names, "locked"].map(async (name) => [name, await bmcOf("power8")])),
  );
  for (const name of names) bmcs[name].intercept = on(/\/Processors$/, held.wait);
  bmcs.locked.intercept = on(/./, { status: 401 });
  const daemon = await daemonOn(bmcs, { max_discoveries: 1 }, { wait: false });
  await eventually(() => expect(held.count).toBeGreaterThan(0));
  for (const name of names) expect(valuesOf(await daemon.scrape(name), "hw_system_health")).toHaveLength(1);
  expect(daemon.fleet.all().map(({ up }) => up)).toEqual([undefined, undefined, undefined, false]);
  expect(daemon.fleet.get("locked").crawls.discovery).toMatchObject({ success: 0, failure: 1 });
  expect(bmcs.c.log.map(({ path }) => short(path)).filter((path) => /Memory|Processors/.test(path))).toEqual([]);
  held.open();
  await eventually(() => expect(names.map((name) => daemon.fleet.get(name).up)).toEqual([true, true, true]));
  expect(names.map((name) => bmcs[name].stats.logins)).toEqual([1, 1, 1]);
});

test("previews come less often the longer a crawl takes", () => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const seconds = [];
  const end = schedulePreviews(() => seconds.push(Math.round(Date.now() / 1000)), false);
  vi.advanceTimersByTime(20_000);
  expect(seconds).toEqual([3, 5, 7, 9, 12, 17]);
  vi.advanceTimersByTime(600_000);
  expect(seconds.at(-1) - seconds.at(-2)).toBe(30);
  end();
  expect(vi.getTimerCount()).toBe(0);
});
