/** Whole outputs for the machines in testdata. After a change to the rules: npm run golden, then read the diff. */
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readSnapshot } from "../src/files/import.ts";
import { snapshotFrom, writeRawPackage } from "../src/files/raw-package.ts";
import { loadMachine, MACHINES } from "../src/simulator/machines.ts";
import { bmcOf, daemonOn } from "./support/daemon.ts";
import { hardwareOf } from "./support/exposition.ts";
import { inProject, machineFile } from "./support/files.ts";
import { cli } from "./support/process.ts";
import { metricsOf, parseSamples, samplesOf, valuesOf } from "./support/trees.ts";

describe.each(MACHINES)("%s", (machine) => {
  test("gives its golden output", async () => {
    const { code, stdout, stderr } = await cli(["metrics", machineFile(machine)]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    await expect(stdout).toMatchFileSnapshot(inProject("testdata/golden", `${machine}.prom`));
  });

  test("gives the same series live as from its file, after discovery and after a refresh", async () => {
    const daemon = await daemonOn({ bmc: await bmcOf(machine) });
    const fromFile = hardwareOf(samplesOf(loadMachine(machine)));
    expect(fromFile.length).toBeGreaterThan(20);
    expect(hardwareOf(await daemon.scrape("bmc"))).toEqual(fromFile);
    await daemon.crawl("bmc");
    expect(hardwareOf(await daemon.scrape("bmc"))).toEqual(fromFile);
  });

  test("gives the same metrics and raw package in any order of its documents", () => {
    // The import sorts its input, so it is the snapshot that is shuffled, as a crawl would leave it.
    const snapshot = snapshotFrom(loadMachine(machine));
    const outputs = (of) => [metricsOf(of), writeRawPackage(of)];
    const expected = outputs(snapshot);
    const orders = fc.shuffledSubarray([...snapshot.documents], { minLength: snapshot.documents.size });
    fc.assert(
      fc.property(orders, (order) => {
        expect(outputs({ ...snapshot, documents: new Map(order) })).toEqual(expected);
      }),
      { seed: 9105, numRuns: 20, endOnFailure: true },
    );
  });
});

test("every machine in testdata is tested here, and no golden output is left over", () => {
  const names = (folder) => readdirSync(inProject("testdata", folder)).map((file) => file.split(".")[0]);
  expect(new Set(names("machines"))).toEqual(new Set(MACHINES));
  expect(MACHINES).toEqual(expect.arrayContaining(names("golden")));
});

describe("a raw package of version 1", () => {
  const file = inProject("testdata/formats/raw-package-v1.json");

  test("opens whole: all that it holds is there when it is saved again", () => {
    expect(JSON.parse(writeRawPackage(readSnapshot(file)))).toMatchObject(JSON.parse(readFileSync(file, "utf8")));
  });

  test("gives its series", () => {
    const samples = parseSamples(metricsOf(readSnapshot(file)));
    expect(valuesOf(samples, "hw_system_health")).toEqual([1]);
    expect(valuesOf(samples, "hw_temperature_celsius")).toEqual([23.5]);
    expect(valuesOf(samples, "hw_manager_clock_skew_seconds")).toEqual([90]);
  });
});
