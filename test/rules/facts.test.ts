/** The words of a rule file that shape the machine: Facts, Rank, Repeats, Export, Select.Oem and `Part: none`. */
import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.ts";
import { factOf, factsOf } from "../../src/machine/part.ts";
import { loadRules } from "../../src/rules/load.ts";
import {
  added,
  CHASSIS,
  CRITICAL,
  causes,
  DIMM,
  DRIVE,
  DRIVES,
  machineOf,
  SCRATCH,
  SYSTEM,
  server,
  to,
} from "../diagnosis/support.ts";
import { folderWith } from "../support/files.ts";
import { cli } from "../support/process.ts";
import { ROOT, samplesOf, valuesOf } from "../support/trees.ts";

const siteFile = (Metrics, more) =>
  folderWith({ "site.yml": { Traverse: { Root: ROOT }, Metrics, ...more } })("site.yml");
const withSite = (...file) => loadRules(["builtin", siteFile(...file)]);
const partAt = (resource, tree, rules) => machineOf(tree, rules).topology.at(`${ROOT}/${resource}`);

describe("Facts", () => {
  const tree = server({
    [DRIVE]: { Model: "Plain", Oem: { Acme: { Cage: "front-07", Row: 2, Blank: "N/A", Tags: ["a", "b"] } } },
  });
  const driveWith = (fact) => partAt(DRIVE, tree, withSite([{ Kind: "drive", Facts: [fact] }]));

  test.each([
    [{ From: "/Oem/Acme/Cage" }, ["front-07"]],
    [{ From: ["/Missing", "/Oem/Acme/Blank", "/Oem/Acme/Row", "/Oem/Acme/Cage"] }, ["2"]],
    [{ From: "/Oem/Acme/Tags" }, ["a", "b"]],
    [{ From: "{id} in row {/Oem/Acme/Row}" }, ["D0 in row 2"]],
    [{ From: "row {/Missing}" }, []],
    [{ From: "/Oem/Acme/Cage", Match: "^(\\w+)-0*(\\d+)$", Format: "$2 at the $1" }, ["7 at the front"]],
    [{ From: "/Oem/Acme/Cage", Match: "^rear" }, []],
    [{ From: "/Oem/Acme/Cage", Except: "^front" }, []],
    [{ From: "/Oem/Acme/Cage", When: { "/MediaType": "HDD" } }, []],
    [{ From: "/Oem/Acme/Cage", Unless: { "/MediaType": "HDD" } }, ["front-07"]],
  ])("%j gives %j", (fact, values) => {
    expect(factsOf(driveWith({ Name: "board", ...fact }), "board")).toEqual(values);
  });

  test("a fact precedes the standard property only with a Priority", () => {
    const modelWith = (more) => factOf(driveWith({ Name: "model", From: "/Oem/Acme/Cage", ...more }), "model");
    expect([modelWith({}), modelWith({ Priority: 1 })]).toEqual(["Plain", "front-07"]);
  });

  test.each([
    [{ Name: "modell", From: "/Model" }, /site\.yml.*"model"/s],
    [{ Name: "model" }, /site\.yml.*From/s],
    [{ Name: "model", From: "/Model", Match: "(" }, /site\.yml.*regular expression/s],
  ])("%j is refused with the cause", (fact, message) => {
    expect(() => driveWith(fact)).toThrow(message);
  });
});

describe("a vendor's second view of a drive", () => {
  const VIEW = `${SYSTEM}/Oem/Acme/Disks/0`;
  const tree = server({ [VIEW]: added("AcmeDisk", { SerialNumber: "FL770" }) });
  const machineWith = (more) => machineOf(tree, withSite([{ Resource: "AcmeDisk", Part: "drive", ...more }]));

  test.each([
    [0, VIEW],
    [9, DRIVE],
  ])("with Rank %i, the one drive is %s", (Rank, resource) => {
    const drives = machineWith({ Rank }).topology.ofKind("drive");
    expect(drives.map((drive) => drive.resource).sort()).toEqual([resource, ...DRIVES.slice(1)].sort());
  });

  test.each([
    [true, "slow"],
    [false, "always"],
  ])("with Repeats %s, it is read as %s", (Repeats, cadence) => {
    expect(machineWith({ Rank: 9, Repeats }).needs()[cadence]).toContain(`${ROOT}/${VIEW}`);
  });
});

test("Part: none keeps an object's health out of the diagnosis", () => {
  const tree = server({ [CHASSIS]: { Oem: { Acme: { Licence: CRITICAL } } } });
  const rules = withSite([{ Resource: "Chassis", Each: "/Oem/Acme/Licence", Part: "none" }]);
  expect(causes(diagnose(machineOf(tree)))).toEqual([`critical health ${CHASSIS}#/Oem/Acme/Licence`]);
  expect(causes(diagnose(machineOf(tree, rules)))).toEqual([]);
});

test.each([
  [true, [2]],
  [false, []],
])("with Export %s, a health is judged, and its series are %j", (Export, values) => {
  const tree = server({ [DIMM]: { Grade: "Critical" } });
  const rules = withSite([
    { Kind: "memory", Properties: [{ Name: "acme_health", Pointer: "/Grade", Type: "health", Export }] },
  ]);
  expect(valuesOf(samplesOf(tree, rules), "hw_acme_health")).toEqual(values);
  expect(causes(diagnose(machineOf(tree, rules)))).toEqual([`critical health ${DIMM}`]);
});

test.each([
  ["its Oem section", { Oem: { Globex: {} } }, "7"],
  ["another Oem section", { Oem: { Initech: {} } }, ""],
  ["none", {}, ""],
])("Select.Oem, on another maker's document with %s", (_, more, board) => {
  const rules = withSite([{ Kind: "drive", Facts: [{ Name: "board", From: "/Shelf" }] }], {
    Select: { Vendor: "Globex", Oem: "Globex" },
  });
  expect(factOf(partAt(DRIVE, server({ [DRIVE]: { Shelf: 7, ...more } }), rules), "board")).toBe(board);
});

test.each([[["builtin"]], [[]]])("a site's file beside %j reaches the inventory and the diagnosis", async (others) => {
  const disk = { Name: "Cache disk", Tag: "CD6001", Cage: "Rear 2", Grade: "Dead", Serves: to(SCRATCH) };
  const path = folderWith({
    "node.json": server({ [SYSTEM]: { Oem: { Acme: { Disks: [disk] } } }, [SCRATCH]: CRITICAL }),
  });
  const site = siteFile([
    {
      Resource: "ComputerSystem",
      Each: "/Oem/Acme/Disks/*",
      Part: "drive",
      Properties: [{ Name: "drive_health", Pointer: "/Grade", Type: "health", Values: { Dead: 2 } }],
      Facts: [
        { Name: "serial", From: "/Tag" },
        { Name: "slot", From: "/Cage" },
        { Name: "inside", From: "/Serves" },
      ],
    },
  ]);
  const flags = [...others, site].flatMap((source) => ["--rules", source]);
  const { stdout, stderr } = await cli(["inventory", path("node.json"), "--format", "json", ...flags]);
  expect(stderr).toBe("");
  const { hardware, problems } = JSON.parse(stdout);
  const found = { resource: `${SYSTEM}#/Oem/Acme/Disks/0`, serial: "CD6001", slot: "Rear 2" };
  expect(Object.values(hardware).flat()).toContainEqual(expect.objectContaining(found));
  expect(problems).toMatchObject([
    { ...found, level: "critical", caused_by: null },
    { resource: SCRATCH, caused_by: found.resource },
  ]);
});
