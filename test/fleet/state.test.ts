import { cpSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { pino } from "pino";
import { expect, test } from "vitest";
import { readSnapshot } from "../../src/files/import.ts";
import { StateStore } from "../../src/fleet/state/state-store.ts";
import { eachDocument } from "../../src/snapshot/snapshot.ts";
import { bmcOf, daemonOn, eventually } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";
import { ROOT, valuesOf } from "../support/trees.ts";

const DRIVE = `${ROOT}/Systems/1/Storage/RAID1/Drives/Bay0`;
const hardware = async (daemon) => (await daemon.scrape("bmc")).filter(({ labels }) => labels.resource);
const warnings = ({ logs }) => logs.filter(({ level }) => level >= 40).map(({ msg }) => msg);

/** A daemon has run, seen a drive fail after its discovery, and stopped. */
async function afterARun() {
  const path = folderWith();
  const bmc = await bmcOf("failed-drive");
  const settings = { state_dir: path("state") };
  const first = await daemonOn({ bmc }, settings);
  await first.fleet.store.flush();
  bmc.tree[DRIVE] = { ...bmc.tree[DRIVE], Status: { State: "Enabled", Health: "Critical" } };
  await first.crawl("bmc");
  const series = await hardware(first);
  await first.stop();
  const [whole, recent] = readdirSync(path("state"))
    .sort()
    .map((name) => path("state", name));
  return { path, bmc, settings, series, whole, recent };
}

test("after a restart the series are there without the BMC, and only the problems outlast max_age", async () => {
  const { bmc, settings, series } = await afterARun();
  bmc.faults.add("reset");
  const daemon = await daemonOn({ bmc }, settings);
  expect(await hardware(daemon)).toEqual(series);
  daemon.clock.skip(6 * 60_000);
  const problems = series.filter(({ name }) => ["hw_problem", "hw_problem_info"].includes(name));
  expect(problems).toHaveLength(4);
  expect(await hardware(daemon)).toEqual(problems);
});

test.each([
  ["the same settings", {}, 0],
  ["other excludes", { excludes: ["/Volumes"] }, 1],
])("a restart with %s", async (_, defaults, discoveries) => {
  const { bmc, settings } = await afterARun();
  const daemon = await daemonOn({ bmc }, { ...settings, defaults });
  await eventually(() =>
    expect(daemon.fleet.get("bmc").crawls).toMatchObject({
      refresh: { success: 1 },
      discovery: { success: discoveries },
    }),
  );
});

test("the state of another address is not used", async () => {
  const { settings } = await afterARun();
  expect(await hardware(await daemonOn({ bmc: await bmcOf("power8", { faults: ["reset"] }) }, settings))).toEqual([]);
});

test("the files are for their owner alone, and the whole one is a raw package", async () => {
  const { path, whole, recent } = await afterARun();
  expect([path("state"), whole, recent].map((file) => statSync(file).mode & 0o777)).toEqual([0o700, 0o600, 0o600]);
  expect(readSnapshot(whole).documents.has(DRIVE)).toBe(true);
  expect([...readSnapshot(recent).documents.keys()]).toEqual([ROOT, DRIVE]);
});

const snapshotFilesIn = (folder) => readdirSync(folder).filter((name) => name.endsWith(".json.gz"));

test("refreshes are stored sparingly", async () => {
  const path = folderWith();
  const daemon = await daemonOn({ bmc: await bmcOf("power8") }, { state_dir: path() });
  const filesAfterCrawl = async () => {
    await daemon.crawl("bmc");
    await daemon.fleet.store.flush();
    return snapshotFilesIn(path()).length;
  };
  expect(await filesAfterCrawl()).toBe(1);
  daemon.clock.skip(3 * 60_000);
  expect(await filesAfterCrawl()).toBe(2);
});

test.each([
  ["cut short", (bytes) => bytes.subarray(0, 100)],
  ["empty", () => ""],
  ["of a newer version", (bytes) => gzipSync(String(gunzipSync(bytes)).replace('"version":1', '"version":2'))],
])("a file that is %s costs a warning and a discovery", async (_, spoil) => {
  const { bmc, settings, series, whole } = await afterARun();
  writeFileSync(whole, spoil(readFileSync(whole)));
  const daemon = await daemonOn({ bmc }, settings);
  expect(warnings(daemon)).toEqual([expect.stringContaining("stored state is not used")]);
  expect((await hardware(daemon)).length).toBe(series.length);
});

test("changes to an older whole are not laid over a newer one", async () => {
  const { path, recent } = await afterARun();
  writeFileSync(recent, gzipSync(String(gunzipSync(readFileSync(recent))).replace('"base":"', '"base":"older')));
  const { snapshot } = new StateStore(path("state"), pino({ enabled: false })).load("bmc");
  expect(Object.fromEntries(eachDocument(snapshot))[DRIVE].Status.Health).toBe("OK");
});

test("a folder that cannot be written costs one warning for each kind of file", async () => {
  const path = folderWith({ file: "" });
  const daemon = await daemonOn(
    { a: await bmcOf("power8"), b: await bmcOf("power8") },
    { state_dir: path("file/state") },
  );
  await Promise.all([daemon.fleet.store.flush(), daemon.fleet.journal.flush()]);
  expect(
    warnings(daemon)
      .map((warning) => warning.split(",")[0])
      .sort(),
  ).toEqual(["snapshots cannot be stored", "the history cannot be stored", "the lists of targets cannot be stored"]);
  const samples = await daemon.scrape();
  expect([valuesOf(samples, "hw_up"), valuesOf(samples, "hw_exporter_state_write_failing")]).toEqual([[1, 1], [1]]);
});

test("only our own files of long-gone targets are deleted", async () => {
  const { path, whole, recent } = await afterARun();
  writeFileSync(path("state/notes.json.gz"), "");
  const store = new StateStore(path("state"), pino({ enabled: false }));
  const countAfter = async (names) => store.sweep(names, Date.now()).then(() => snapshotFilesIn(path("state")).length);
  expect(await countAfter([])).toBe(3);
  for (const file of [whole, recent, path("state/notes.json.gz")]) utimesSync(file, 0, 0);
  expect([await countAfter(["bmc"]), await countAfter([])]).toEqual([3, 1]);
});

test("the state folder of version 1 opens whole", () => {
  const path = folderWith();
  cpSync(inProject("testdata/formats/state-v1"), path(), { recursive: true });
  const { snapshot, ...rest } = new StateStore(path(), pino({ enabled: false })).load("node1");
  const documents = Object.fromEntries(eachDocument(snapshot));
  expect(rest).toMatchObject({
    origin: "https://192.0.2.5",
    scope: "1",
    discoveredAt: Date.parse("2026-01-31T09:00:00Z"),
  });
  expect(rest.revision).toBe(0);
  expect(snapshot.collectedAt).toBe(Date.parse("2026-01-31T09:05:00Z"));
  expect(Object.keys(documents)).toHaveLength(45);
  expect([documents[DRIVE].Status.Health, documents[DRIVE.replace("Bay0", "Bay1")]]).toEqual(["Critical", undefined]);
});
