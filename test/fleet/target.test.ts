/** A target's life in the daemon, as its metrics and its log show it. */
import { expect, test } from "vitest";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { hardwareOf, isHardware } from "../support/exposition.ts";
import { ROOT, valuesOf } from "../support/trees.ts";

const DRIVE = `${ROOT}/Systems/1/Storage/RAID1/Drives/Bay0`;

const byLabels = (samples, name, ...keys) =>
  Object.fromEntries(
    samples
      .filter((s) => s.name === name)
      .map(({ labels, value }) => [keys.map((key) => labels[key]).join(" "), value]),
  );
/** The log above pino's debug level. */
const said = ({ logs }, target) =>
  logs.filter((line) => line.target === target && line.level > 20).map(({ msg }) => msg);

test("the per-target metrics count what the BMC saw", async () => {
  const bmc = await bmcOf("failed-drive");
  const daemon = await daemonOn({ bmc });
  const before = daemon.clock.now();
  await daemon.crawl("bmc");
  const samples = await daemon.scrape("bmc");
  const exported = await (await daemon.admin("/api/export/json?target=bmc")).json();

  expect(byLabels(samples, "hw_crawls_total", "kind", "result")).toEqual({
    "discovery success": 1,
    "discovery failure": 0,
    "refresh success": 1,
    "refresh failure": 0,
  });
  expect(Object.keys(byLabels(samples, "hw_crawl_duration_seconds", "kind"))).toEqual(["discovery", "refresh"]);
  expect(Object.fromEntries(samples.map(({ name, value }) => [name, value]))).toMatchObject({
    hw_up: 1,
    hw_crawl_requests_total: bmc.stats.requests,
    hw_snapshot_documents: Object.keys(exported.raw_payloads.redfish_tree).length,
    hw_snapshot_timestamp_seconds: Date.parse(exported.collected_at) / 1000,
    hw_snapshot_max_age_seconds: 300,
    hw_snapshot_failing_documents: 0,
    hw_snapshot_truncated: 0,
  });
  expect(Date.parse(exported.collected_at)).toBeGreaterThanOrEqual(before);
  expect(samples.filter(({ name }) => /^hw_(last_update|crawl_failure)/.test(name))).toEqual([]);
});

test("hw_up is absent until the first crawl ends, and a scrape does not wait for it", async () => {
  let answer = () => {};
  const held = new Promise((resolve) => (answer = resolve));
  const bmc = await bmcOf("power8", { intercept: () => held });
  const daemon = await daemonOn({ bmc }, {}, { wait: false });
  await eventually(() => expect(bmc.stats.requests).toBeGreaterThan(0));
  for (const samples of [await daemon.scrape("bmc"), await daemon.scrape()]) {
    expect(valuesOf(samples, "hw_up")).toEqual([]);
    expect(valuesOf(samples, "hw_crawls_total")).toEqual([0, 0, 0, 0]);
  }
  answer();
  await eventually(async () => expect(valuesOf(await daemon.scrape("bmc"), "hw_up")).toEqual([1]));
});

test("the schedule refreshes by itself over one session, and discovers again when that is due", async () => {
  const bmc = await bmcOf("failed-drive");
  const daemon = await daemonOn({ bmc }, { defaults: { interval: "50ms", discovery_interval: "1m" } });
  const now = async (name, ...keys) => byLabels(await daemon.scrape("bmc"), name, ...keys);
  bmc.tree[DRIVE].Status.Health = "Critical";
  await eventually(async () => expect((await now("hw_drive_health", "name"))["Bay 0"]).toBe(2));
  const discoveries = async () => (await now("hw_crawls_total", "kind", "result"))["discovery success"];
  expect(await discoveries()).toBe(1);
  daemon.clock.skip(60_000);
  await eventually(async () => expect(await discoveries()).toBe(2));
  expect(bmc.stats.logins).toBe(1);
});

test("series outlast a failed crawl, go at max_age while the problems and the export stay, and come back", async () => {
  const bmc = await bmcOf("failed-drive");
  const daemon = await daemonOn({ bmc }, { defaults: { max_age: "1h" } });
  const exported = async () => (await daemon.admin("/api/export/json?target=bmc")).text();
  const [series, saved] = [hardwareOf(await daemon.scrape("bmc")), await exported()];
  expect(series).not.toEqual([]);

  bmc.faults.add("reset");
  daemon.clock.skip(55 * 60_000);
  await daemon.crawl("bmc");
  expect(valuesOf(await daemon.scrape("bmc"), "hw_up")).toEqual([0]);
  expect(hardwareOf(await daemon.scrape("bmc"))).toEqual(series);

  daemon.clock.skip(6 * 60_000);
  const problems = series.filter(({ name }) => name.startsWith("hw_problem"));
  expect(problems).toHaveLength(4);
  for (const samples of [await daemon.scrape("bmc"), await daemon.scrape()])
    expect(hardwareOf(samples)).toEqual(problems);
  await daemon.crawl("bmc");
  expect(await exported()).toBe(saved);

  bmc.faults.clear();
  await daemon.crawl("bmc");
  expect(hardwareOf(await daemon.scrape("bmc"))).toEqual(series);
});

test.each([
  ["connect", { faults: ["reset"] }, {}, "It may be restarting."],
  ["timeout", { faults: ["hang"] }, { timeout: "100ms" }, "raise timeout."],
  ["tls", {}, { tls: { mode: "strict" } }, "tls.fingerprint to"],
  ["auth", { password: "rotated" }, {}, "Check the user name and the password."],
  ["busy", { faults: ["rebooting"] }, {}, "lower concurrency."],
  ["bad_reply", { faults: ["garbage"] }, {}, "Check that the address is that of a Redfish service."],
])(
  "a target that fails with %s is logged once with its cure, and touches no other",
  async (reason, faults, own, cure) => {
    const [bad, good] = [await bmcOf("power8", faults), await bmcOf("power8")];
    const targets = [
      { name: "bad", address: bad.url, ...own },
      { name: "good", address: good.url },
    ];
    const daemon = await daemonOn({}, { targets, max_discoveries: 1 });
    await Promise.all([daemon.crawl("bad"), daemon.crawl("good")]);

    const samples = await daemon.scrape();
    expect(byLabels(samples, "hw_up", "target")).toEqual({ bad: 0, good: 1 });
    expect(byLabels(samples, "hw_crawl_failure", "target", "reason")).toEqual({ [`bad ${reason}`]: 1 });
    expect(byLabels(samples, "hw_crawl_errors_total", "target", "reason")).toEqual({ [`bad ${reason}`]: 2 });
    expect(new Set(samples.filter(isHardware).map(({ labels }) => labels.target))).toEqual(new Set(["good"]));
    expect(said(daemon, "bad")).toEqual([expect.stringContaining(cure)]);
    expect(JSON.stringify(daemon.logs)).not.toContain("simulated");
  },
);

test("the log says each outage and each recovery once", async () => {
  const bmc = await bmcOf("power8");
  const daemon = await daemonOn({ bmc });
  for (const isDown of [false, true, true, false, false, true]) {
    bmc.faults[isDown ? "add" : "delete"]("reset");
    await daemon.crawl("bmc");
  }
  const [up, down] = [expect.stringMatching(/^bmc: up/), expect.stringMatching(/^bmc: the BMC closed the connection/)];
  expect(said(daemon, "bmc")).toEqual([up, down, up, down]);
});

test("a lost document is counted and logged once, and its target stays up", async () => {
  const intercept = ({ path }) => (path.endsWith("/Thermal") ? { status: 500 } : undefined);
  const daemon = await daemonOn({ bmc: await bmcOf("rack-classic", { intercept }) });
  await daemon.crawl("bmc");
  const samples = await daemon.scrape("bmc");
  expect([valuesOf(samples, "hw_up"), valuesOf(samples, "hw_snapshot_failing_documents")]).toEqual([[1], [1]]);
  expect(Object.keys(byLabels(samples, "hw_crawl_errors_total", "reason"))).toEqual(["http"]);
  expect(said(daemon, "bmc").filter((line) => line.includes("cannot read"))).toHaveLength(1);
});

test("a discovery that reaches max_documents says so", async () => {
  const daemon = await daemonOn({ bmc: await bmcOf("rack-classic") }, { defaults: { max_documents: 10 } });
  await daemon.crawl("bmc");
  expect(valuesOf(await daemon.scrape("bmc"), "hw_snapshot_truncated")).toEqual([1]);
  expect(said(daemon, "bmc").filter((line) => line.includes("Raise max_documents"))).toHaveLength(1);
});

test("monitor-hw's two metrics give the age of the last good crawl", async () => {
  let now = 1_800_000_000_500;
  const daemon = await daemonOn({ bmc: await bmcOf("power8") }, {}, { monitorHw: true, now: () => now });
  now += 450_000;
  const samples = await daemon.scrape();
  expect(valuesOf(samples, "hw_last_update")).toEqual([1_800_000_000]);
  expect(valuesOf(samples, "hw_last_update_duration_minutes")).toEqual([7.5]);
});
