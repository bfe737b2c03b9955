/** How the inventory shows the diagnosis. What counts as a problem is tested in test/diagnosis. */
import { expect, test } from "vitest";
import { loadMachine } from "../../src/simulator/machines.ts";
import { link, madeBy, samplesOf, treeOf } from "../support/trees.ts";
import { health, inSlot, inventoryOf, inventoryOfTree } from "./support.ts";

const fans = (Reading, more) => [
  "Thermal",
  { Fans: [{ Name: "Fan 1", Reading, ReadingUnits: "RPM", LowerThresholdCritical: 500, ...more }] },
];
const drive = (more) => ({
  "/Chassis/1/Drives/1": ["Drive", { Model: "D7", SerialNumber: "S-100", ...inSlot("Bay 1"), ...more }],
});

test("a problem names its part, and says what is wrong and what to do", () => {
  expect(inventoryOf(drive({ FailurePredicted: true, ...health("OK") })).problems).toEqual([
    {
      kind: "drive",
      name: "Bay 1",
      resource: "Chassis/1/Drives/1",
      slot: "Bay 1",
      model: "D7",
      serial: "S-100",
      part_number: "",
      level: "warning",
      finding: "predicted",
      message: expect.stringMatching(/Bay 1.* predicts its own failure/),
      action: expect.stringMatching(/replace/i),
      caused_by: null,
    },
  ]);
});

test("effects are listed after their cause, and name it", () => {
  const [cause, ...effects] = inventoryOfTree(loadMachine("failed-drive")).problems;
  expect(cause).toMatchObject({ kind: "drive", caused_by: null });
  expect(effects.map(({ caused_by }) => caused_by)).toEqual(Array(4).fill(cause.resource));
});

test.each([
  [{}, "unknown", []],
  [health("OK"), "ok", []],
  [health("Critical"), "critical", []],
  [{ FailurePredicted: true, ...health("OK") }, "warning", ["warning"]],
  [{ FailurePredicted: true, ...health("Critical") }, "critical", ["warning"]],
])("a drive with %j has the status %s and the verdicts %j", (properties, status, levels) => {
  const [found] = inventoryOf(drive(properties)).hardware.storage;
  expect([found.status, found.verdicts.map(({ level }) => level)]).toEqual([status, levels]);
});

test("of two blades, only the running one's stopped fan is at fault, and its status shows it", () => {
  const blade = (id, PowerState) => ({
    [`/Systems/${id}`]: ["ComputerSystem", { PowerState }],
    [`/Chassis/${id}`]: ["Chassis", { Links: { ComputerSystems: [link(`/Systems/${id}`)] } }],
    [`/Chassis/${id}/Thermal`]: fans(0, health("OK")),
  });
  const { sensors } = inventoryOf({ ...blade("A", "Off"), ...blade("B", "On") });
  expect(sensors.map(({ status, verdict }) => [status, verdict?.level])).toEqual([
    ["ok", undefined],
    ["critical", "critical"],
  ]);
});

const system = (vendor, more) => ({ ...madeBy(vendor), "/Systems/1": ["ComputerSystem", more] });

test.each([
  ["a fan", { "/Chassis/1/Thermal": fans(900, health("Warning")) }],
  ["a health as a bare word", { "/Systems/1/Memory/1": ["Memory", { Status: "critical" }] }],
  ["a component", { "/Systems/1": ["ComputerSystem", { TrustedModules: [health("Critical")] }] }],
  [
    "a wet detector",
    { "/Chassis/1/LeakDetectors/1": ["LeakDetector", { DetectorState: "Critical", ...health("OK") }] },
  ],
  [
    "Dell's battery",
    {
      ...system("Dell"),
      "/Systems/1/Storage/1": ["Storage", { Oem: { Dell: { DellControllerBattery: { PrimaryStatus: "Degraded" } } } }],
    },
  ],
  [
    "HPE's battery",
    { ...system("HPE"), "/Chassis/1": ["Chassis", { Oem: { Hpe: { SmartStorageBattery: [health("Critical")] } } }] },
  ],
  ["iLO 4's battery", system("HP", { Oem: { Hp: { Battery: [{ Condition: "Failed" }] } } })],
  ["iLO 4's DIMM", { ...system("HP"), "/Systems/1/Memory/1": ["HpMemory", { DIMMStatus: "MapOutError" }] }],
  [
    "HPE's drive",
    { ...system("HPE"), "/Chassis/1/Drives/1": ["Drive", { Oem: { Hpe: { DriveStatus: { Health: "Warning" } } } }] },
  ],
  [
    "HPE's fan redundancy",
    system("HPE", { Oem: { Hpe: { AggregateHealthStatus: { FanRedundancy: "FailedRedundant" } } } }),
  ],
  [
    "Supermicro's battery",
    {
      ...system("Supermicro"),
      "/Chassis/1/Power": ["Power", { Oem: { Supermicro: { Battery: { Name: "VBAT", ...health("Critical") } } } }],
    },
  ],
])("%s is a problem just as the metrics have it", (_, documents) => {
  const inMetrics = samplesOf(treeOf(documents))
    .filter(({ name, value }) => name.endsWith("_health") && value > 0)
    .map(({ name, labels, value }) => ({
      kind: name.slice(3, -7),
      resource: labels.resource,
      name: labels.name,
      level: value === 1 ? "warning" : "critical",
    }));
  expect(inMetrics).toHaveLength(1);
  expect(inventoryOf(documents).problems).toMatchObject(inMetrics);
});
