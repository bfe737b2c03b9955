/** Whole inventories of the machines in testdata. After a change: npx vitest run test/inventory --update, then read the diff. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { importSnapshot } from "../../src/files/import.ts";
import { snapshotFrom, writeRawPackage } from "../../src/files/raw-package.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { serialsCsv } from "../../src/inventory/csv.ts";
import { diffInventories } from "../../src/inventory/diff.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { inventoryTables } from "../../src/inventory/tables.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { inProject } from "../support/files.ts";
import { BUILTIN_RULES, metricsOf, samplesOf } from "../support/trees.ts";
import { inventoryOfTree } from "./support.ts";

/** [holder, key] for every value in a tree, at any depth. */
const placesIn = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
    : [];

describe.each(MACHINES)("%s", (machine) => {
  const snapshot = snapshotFrom(loadMachine(machine));
  const inventory = analyze(snapshot, BUILTIN_PCI_NAMES, BUILTIN_RULES);

  test("gives its golden inventory", async () => {
    const golden = inProject("testdata/golden", `${machine}.inventory.json`);
    await expect(`${JSON.stringify(inventory, null, 2)}\n`).toMatchFileSnapshot(golden);
  });

  test("gives the same inventory and metrics after export and import", () => {
    const again = importSnapshot("export.json", Buffer.from(writeRawPackage(snapshot)));
    expect(analyze(again, BUILTIN_PCI_NAMES, BUILTIN_RULES)).toEqual(inventory);
    expect(metricsOf(again)).toBe(metricsOf(snapshot));
  });

  test("gives the same inventory in any order of its documents", () => {
    const orders = fc.shuffledSubarray([...snapshot.documents], { minLength: snapshot.documents.size });
    fc.assert(
      fc.property(orders, (order) => {
        expect(analyze({ ...snapshot, documents: new Map(order) }, BUILTIN_PCI_NAMES, BUILTIN_RULES)).toEqual(
          inventory,
        );
      }),
      { seed: 9105, numRuns: 5 },
    );
  });

  test("names its parts as its metrics do", () => {
    const { firmware, ...lists } = inventory.hardware;
    const label = ({ resource, name }) => `${resource} ${name}`;
    const inMetrics = samplesOf(loadMachine(machine)).map(({ labels }) => label(labels));
    expect(inMetrics).toEqual(
      expect.arrayContaining([...Object.values(lists).flat(), ...inventory.sensors].map(label)),
    );
  });

  test("gives plain JSON, whatever values stand in its documents", () => {
    const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom("constructor", "__proto__", [null], 1e308, -1));
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(), odd), { minLength: 150, maxLength: 300 }), (edits) => {
        const tree = loadMachine(machine);
        const places = Object.values(tree).flatMap(placesIn);
        for (const [at, value] of edits) {
          const [holder, key] = places[at % places.length];
          holder[key] = value;
        }
        const found = inventoryOfTree(tree);
        expect(JSON.parse(JSON.stringify(found))).toEqual(found);
        expect(serialsCsv([{ target: "a", inventory: found }])).toContain("serial");
        expect(inventoryTables(found).length).toBeGreaterThan(0);
        expect(Object.values(diffInventories(found, found)).flat()).toEqual([]);
      }),
      { seed: 9105, numRuns: 15, endOnFailure: true },
    );
  });
});

test.each([
  ["rack-classic", []],
  ["power8", []],
  ["gpu-node", ["warning gpu GPU 2"]],
  [
    "failed-drive",
    [
      "critical drive Bay 5",
      "critical storage RAID Storage",
      "critical chassis Main Chassis",
      "critical system LS-4120 Storage",
      "warning volume Data",
    ],
  ],
])("the problems of %s are %j", (machine, expected) => {
  const { problems } = inventoryOfTree(loadMachine(machine));
  expect(problems.map(({ level, kind, name }) => `${level} ${kind} ${name}`)).toEqual(expected);
});

test("a GPU seen as a processor, a chassis and a PCIe device is one, with the chassis's serial number", () => {
  const { gpus } = inventoryOfTree(loadMachine("gpu-node")).hardware;
  expect(gpus.map(({ serial }) => serial)).toEqual(["VG80D66201", "VG80D66203", "VG80D66205", "VG80D66207"]);
});
