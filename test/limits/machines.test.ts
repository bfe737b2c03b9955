/** Machines that no vendor makes. Each has a failed drive too, which must stay in sight. */

import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { MAX_SERIES } from "../../src/machine/observation.ts";
import { MAX_LABEL_LENGTH } from "../../src/rules/labels.ts";
import { MAX_MEMO_CHARACTERS, memoize } from "../../src/snapshot/memo.ts";
import { atOnce } from "../../src/snapshot/pace.ts";
import { MAX_DOCUMENT_PARTS, MAX_MACHINE_PARTS } from "../../src/snapshot/size.ts";
import { BUILTIN_RULES, link, OK, parseSamples, ROOT, rulesOf, samplesOf, treeOf } from "../support/trees.ts";
import { capped, times } from "./support.ts";

const DRIVE = { "/Chassis/0/Drives/0": ["Drive", { Name: "Bay 0", Status: { Health: "Critical" } }] };
const many = (count, make) => Object.fromEntries(times(count, make));
const one = (type, properties) => ({ [`/Chassis/1/${type}`]: [type, properties] });
const fans = (count, more = {}) => ({ Fans: times(count, () => ({ Name: "Fan", Status: OK, ...more })) });
const nested = (depth, inner, key = "a") => (depth === 0 ? inner : { [key]: nested(depth - 1, inner, key) });

const TEXTS = ["Name", "Model", "SerialNumber", "UUID", "Manufacturer", "ReadingUnits", "DataSourceUri", "Reading"];
const LONG = ["0", "/", "@", "a://b:", "aA", " a"].map((unit) => `${unit.repeat(600_000 / unit.length)}\n!`);

/** [what, documents, documents lost, whether it counts as truncated] */
const CASES = [
  ["a million array elements", () => one("Thermal", { Fans: Array(1_000_000).fill(0) }), 1, false],
  ["100,000 parts of one name", () => one("Thermal", { Fans: Array(100_000).fill({ Name: "Fan" }) }), 0, true],
  ["deep JSON", () => one("Thermal", nested(100, 0)), 1, false],
  ["wide JSON", () => one("Thermal", { Oem: many(200_000, (at) => [`k${at}`, 0]) }), 0, false],
  ["a long key", () => one("Thermal", { [`${"@".repeat(1_000_000)}\n`]: 0 }), 1, false],
  ["parts under long keys", () => one("Thermal", nested(50, fans(1000), "k".repeat(1000))), 0, false],
  [
    "long text",
    () => many(6, (at) => [`/Chassis/1/Sensors/${at}`, ["Sensor", many(8, (key) => [TEXTS[key], LONG[at]])]]),
    0,
    false,
  ],
  ["too many values", () => many(10, (at) => [`/Big/${at}`, ["Big", { List: Array(150_000).fill(0) }]]), 0, true],
  ["too many parts", () => many(40, (at) => [`/Chassis/${at + 1}/Thermal`, ["Thermal", fans(1500)]]), 0, true],
  [
    "a chain of copies",
    () =>
      many(4000, (at) => [
        `/Chassis/${at + 1}/Sensors/S`,
        ["Sensor", { DataSourceUri: `${ROOT}/Chassis/${at}/Sensors/S` }],
      ]),
    0,
    false,
  ],
  [
    "thousands of cards and of firmware images",
    () => ({
      ...many(4000, (at) => [`/Systems/1/Processors/G${at}`, ["Processor", { ProcessorType: "GPU", Model: "M1" }]]),
      ...many(4000, (at) => [
        `/UpdateService/FirmwareInventory/F${at}`,
        ["SoftwareInventory", { Name: "GPU M1", Version: "2" }],
      ]),
    }),
    0,
    false,
  ],
  [
    "cold sensors in a chassis of many links",
    () => ({
      "/Chassis/1": ["Chassis", { Links: { ComputerSystems: Array(50_000).fill(link("/Systems/1")) } }],
      ...one("Thermal", fans(1900, { Reading: 1, LowerThresholdCritical: 2 })),
    }),
    0,
    false,
  ],
];

test.each(CASES)("a machine with %s keeps its other parts", async (_, documents, lost, truncated) => {
  const files = { f: treeOf({ ...DRIVE, ...documents() }) };
  const [metrics, inventory] = await Promise.all([
    capped(["metrics", "f"], files),
    capped(["inventory", "f", "--format", "json"], files),
  ]);
  const samples = parseSamples(metrics.stdout);
  expect(samples).toContainEqual(expect.objectContaining({ name: "hw_drive_health", value: 2 }));
  expect(samples).toContainEqual(
    expect.objectContaining({ name: "hw_problem", labels: expect.objectContaining({ name: "Bay 0" }) }),
  );
  expect(samples.filter(({ name }) => !/^hw_(problem|machine_)/.test(name)).length).toBeLessThanOrEqual(MAX_SERIES);
  expect(samples.filter(({ labels }) => labels.name?.length > MAX_LABEL_LENGTH)).toEqual([]);
  expect(metrics.stderr.includes("limit")).toBe(truncated);
  const { source, problems, sensors } = JSON.parse(inventory.stdout);
  expect([source.fetch_errors, source.truncated]).toEqual([lost, truncated]);
  expect(problems).toContainEqual(expect.objectContaining({ name: "Bay 0" }));
  expect(sensors.length).toBeLessThanOrEqual(MAX_MACHINE_PARTS + MAX_DOCUMENT_PARTS);
});

test("a user's rule gives no more series than the limit, and a hard pattern ends", async () => {
  const rules = {
    Traverse: { Root: ROOT, Excludes: ["(a+)+$", "(.*a){200}b"] },
    Metrics: [{ Path: `${ROOT}/{x}`, Properties: [{ Pointer: "/List/{n}", Name: "item", Type: "number" }] }],
  };
  const f = treeOf(many(2, (at) => [`/${"a".repeat(200)}${at}`, ["Big", { List: Array(60_000).fill(1) }]]));
  const { stdout, stderr } = await capped(["metrics", "f", "--rules", "r.yml"], { f, "r.yml": rules });
  expect([stdout.match(/^hw_item/gm).length, stderr.includes("limit")]).toEqual([MAX_SERIES, true]);
});

test("a target is whole again once its document is back within the limit", () => {
  const builder = new MachineBuilder(BUILTIN_RULES);
  const [whole, cut] = [0, 1].map((more) => snapshotFrom(treeOf(one("Thermal", fans(MAX_DOCUMENT_PARTS + more)))));
  const seen = [whole, cut, whole].map((snapshot) => [
    atOnce(builder.changedValues(snapshot)),
    builder.build(snapshot).dropped,
  ]);
  expect(seen).toEqual([
    [undefined, 0],
    [undefined, 1],
    [undefined, 0],
  ]);
});

test("a cache forgets by the size of what it holds, not only by count", () => {
  const computed = [];
  const remembered = memoize((key) => computed.push(key.length));
  for (const key of ["a", "a", "b".repeat(MAX_MEMO_CHARACTERS), "c", "a"]) remembered(key);
  expect(computed).toEqual([1, MAX_MEMO_CHARACTERS, 1, 1]);
});

test("names that every object has are plain words", () => {
  const rules = rulesOf(`
Traverse: { Root: ${ROOT} }
Metrics:
  - Path: ${ROOT}/Chassis/{constructor}/Thing
    Part: constructor
    Properties: [{ Pointer: /__proto__/valueOf, Name: thing, Type: number, Labels: { toString: /ReadingUnits } }]`);
  const tree = treeOf(one("Thing", JSON.parse('{"__proto__": {"valueOf": 7}, "ReadingUnits": "constructor"}')));
  const labels = { resource: "Chassis/1/Thing", name: "Thing", constructor: "1", toString: "constructor" };
  expect(samplesOf(tree, rules).map((sample) => JSON.stringify(sample))).toEqual([
    JSON.stringify({ name: "hw_thing", labels, value: 7 }),
  ]);
});

test("a rule of plain paths cannot repeat a part's series with its labels in another order", () => {
  const property = "Pointer: /Size, Name: thing, Type: number";
  const rules = rulesOf(`
Traverse: { Root: ${ROOT} }
Metrics:
  - { Path: ${ROOT}/Chassis/1/Thing, Part: thing, Properties: [{ ${property} }] }
  - { Path: ${ROOT}/Chassis/1/Thing, Properties: [{ ${property}, Labels: { name: Thing, resource: Chassis/1/Thing } }] }`);
  expect(samplesOf(treeOf(one("Thing", { Size: 7 })), rules)).toHaveLength(1);
});
