import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { generateRules, parseKey } from "../../src/rules/tools/generate.ts";
import { explain } from "../../src/series/explain.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { BUILTIN_RULES, link, OK, ROOT, rulesOf, samplesOf, treeOf, valuesOf } from "../support/trees.ts";

const tree = treeOf({
  "/Systems": ["ComputerSystemCollection", { Members: [link("/Systems/A")] }],
  "/Systems/A": [
    "ComputerSystem",
    { Status: OK, Oem: { Acme: { Valves: [{ FlowPercent: 3, ValveHealth: "Warning" }] } } },
  ],
  "/Systems/A/Storage": ["StorageCollection", { Members: [link("/Systems/A/Storage/R")] }],
  "/Systems/A/Storage/R": ["Storage", { Drives: [link("/Systems/A/Storage/R/Drives/0")], Status: { Health: "Fine" } }],
  "/Systems/A/Storage/R/Drives/0": ["Drive", { Status: OK }],
});

test("explain names the rule and the document behind a series, and what was left", () => {
  const { series, invalid, idle, unexported, unselected } = explain(snapshotFrom(tree), BUILTIN_RULES);
  expect(series.find(({ line }) => line.startsWith("hw_drive_health")).sources).toEqual([
    { rule: "rules/health.yml Metrics[0].Properties[0]", place: `${ROOT}/Systems/A/Storage/R/Drives/0#/Status/Health` },
  ]);
  expect(invalid.map(({ place }) => place)).toEqual([`${ROOT}/Systems/A/Storage/R#/Status/Health`]);
  expect(idle.map(({ name }) => name)).toContain("hw_fan_speed_rpm");
  expect(idle.map(({ rule }) => rule)).not.toContain("rules/health.yml Metrics[0].Properties[0]");
  expect(unselected).toContain("rules/vendors/dell.yml");
  expect(unexported).toEqual([
    { path: `${ROOT}/Systems/{system}`, pointer: "/Oem/Acme/Valves/{valve}/FlowPercent", count: 1, example: 3 },
    { path: `${ROOT}/Systems/{system}`, pointer: "/Oem/Acme/Valves/{valve}/ValveHealth", count: 1, example: "Warning" },
  ]);
});

test("generate infers patterns from collections and from arrays of links", () => {
  const yaml = generateRules(
    [snapshotFrom(tree)],
    new Map([parseKey("Health:health"), parseKey("FlowPercent:number")]),
  );
  expect(samplesOf(tree, rulesOf(yaml))).toEqual([
    { name: "hw_systems_oem_acme_valves_flow_percent", labels: { system: "A", valve: "0" }, value: 3 },
    { name: "hw_systems_status_health", labels: { system: "A" }, value: 0 },
    { name: "hw_systems_storage_drives_status_health", labels: { system: "A", storage: "R", drive: "0" }, value: 0 },
  ]);
});

test.each(MACHINES)("generated rules give every Health of %s", (machine) => {
  const documents = loadMachine(machine);
  const stated = JSON.stringify(documents).match(/"Health":("(OK|Warning|Critical)"|null)/g).length;
  const rules = rulesOf(generateRules([snapshotFrom(documents)], new Map([["Health", "health"]])));
  expect(samplesOf(documents, rules)).toHaveLength(stated);
});

test("generate says what is wrong with a key", () => {
  expect(() => parseKey("Health")).toThrow(/PROPERTY:TYPE/);
  expect(() => parseKey("Health:helth")).toThrow(/Did you mean "health"/);
  expect(() => generateRules([snapshotFrom(tree)], new Map([["health", "health"]]))).toThrow(
    /no document has a plain value named "health"/,
  );
});

test("the examples in docs/rules.md work", () => {
  const [first, , second] = [...readFileSync("docs/rules.md", "utf8").matchAll(/```yaml\n(.*?)```/gs)].map(([, yaml]) =>
    rulesOf(yaml),
  );
  expect(valuesOf(samplesOf(loadMachine("rack-classic"), first), "hw_drive_rotation_rpm")).toEqual([7200]);
  const acme = treeOf({
    "": ["ServiceRoot", { Vendor: "Acme" }],
    "/Chassis/1/Drives/1": ["Drive", { MediaType: "SSD", Oem: { Acme: { Wear: 7 } } }],
  });
  expect(valuesOf(samplesOf(acme, second), "hw_drive_life_left_ratio")).toEqual([0.93]);
});

const run = (...args) => spawnSync(process.execPath, args, { encoding: "utf8" });

test.each([
  [["check"], 0, /builtin is valid/],
  [["check", "package.json"], 2, /package.json:1: "Traverse" is missing/],
  [["list"], 0, /^hw_drive_health +gauge +Health of the drive/m],
  [
    ["explain", "testdata/machines/failed-drive.json", "hw_drive_health"],
    0,
    /\} 2\n {2}from \/redfish.*#\/Status\/Health {2}by rules\/health.yml/,
  ],
  [["explain", "package.json"], 1, /not a snapshot/],
  [["generate", "--key", "Health:health", "testdata/machines/power8.json"], 0, /Path: .*\/Cores\/\{core\}/],
])("rules %j exits with %i", (args, status, output) => {
  const result = run("dist/cli/main.js", "rules", ...args);
  expect(result.stdout + result.stderr).toMatch(output);
  expect(result.status).toBe(status);
});

test("the generated files are up to date", () => {
  expect(run("scripts/generate.mjs", "--check")).toMatchObject({ stderr: "", status: 0 });
});
