import { describe, expect, test } from "vitest";
import { link, samplesOf, treeOf } from "../support/trees.ts";
import { health, inventoryOf } from "./support.ts";

const saidOf = (documents) => inventoryOf(documents).problems.map(({ level, message }) => `${level}: ${message}`);
const host = (PowerState) => ({ "/Systems/1": ["ComputerSystem", { PowerState }] });
const thermal = (properties) => ({ "/Chassis/1/Thermal": ["Thermal", properties] });
const temperature = (ReadingCelsius, more) => thermal({ Temperatures: [{ Name: "Inlet", ReadingCelsius, ...more }] });
const fan = (Reading, more) =>
  thermal({ Fans: [{ Name: "Fan 1", Reading, ReadingUnits: "RPM", LowerThresholdCritical: 500, ...more }] });
const LIMITS = { LowerThresholdCritical: 5, UpperThresholdNonCritical: 40, UpperThresholdCritical: 45 };
const supply = (LineInputVoltage, LineInputVoltageType, more) => ({
  "/Chassis/1/Power": ["Power", { PowerSupplies: [{ LineInputVoltage, LineInputVoltageType, ...more }] }],
});
const WIDE = { InputRanges: [{ MinimumVoltage: 90, MaximumVoltage: 264 }] };
const CARD = "/Chassis/1/PCIeDevices/1";
const card = (LanesInUse, more) => ({
  [CARD]: [
    "PCIeDevice",
    { PCIeInterface: { LanesInUse, MaxLanes: 16, PCIeType: "Gen1", MaxPCIeType: "Gen5" }, ...more },
  ],
});
const slot = (Lanes) => ({
  "/Chassis/1/PCIeSlots": ["PCIeSlots", { Slots: [{ Lanes, Links: { PCIeDevice: [link(CARD)] } }] }],
});

describe("verdicts", () => {
  test.each([
    [temperature(41, LIMITS), "warning: It reads 41 °C, above its warning threshold of 40 °C."],
    [
      temperature("46", { ...LIMITS, ...health("Critical") }),
      "critical: It reads 46 °C, above its critical threshold of 45 °C.",
    ],
    [temperature(-3, LIMITS), "critical: It reads -3 °C, below its critical threshold of 5 °C."],
    [{ ...host("Off"), ...temperature(41, LIMITS) }, "warning: It reads 41 °C, above its warning threshold of 40 °C."],
    [{ ...host("On"), ...fan(0) }, "critical: It reads 0 RPM, below its critical threshold of 500 RPM."],
    [supply(170, "ACMidLine", WIDE), "warning: The input is at 170 V, outside its nominal 200 to 240 V."],
    [supply(120, "AC200To240V"), "warning: The input is at 120 V, outside its nominal 200 to 240 V."],
    [supply(70, "Unknown", WIDE), "warning: The input is at 70 V, outside its nominal 90 to 264 V."],
    [supply(0, "ACMidLine", { LineInputStatus: "LossOfInput" }), "critical: It has lost its input."],
    [card(8), "warning: Its PCIe link uses 8 of 16 lanes."],
    [{ ...card(4, { Name: "M.2 kit" }), ...slot(8) }, "warning: Its PCIe link uses 4 of 8 lanes."],
    [
      { "/Chassis/1/Drives/1": ["Drive", { FailurePredicted: true, ...health("OK") }] },
      "warning: It predicts its own failure.",
    ],
  ])("%#: one is given", (documents, said) => {
    expect(saidOf(documents)).toEqual([said]);
  });

  test.each([
    ["a reading at its threshold", temperature(40, LIMITS)],
    ["thresholds of 0", temperature(30, { UpperThresholdCritical: 0, UpperThresholdFatal: 0 })],
    ["a negative reading over a threshold of 0", temperature(-30, { LowerThresholdCritical: 0 })],
    ["thresholds out of order", temperature(50, { UpperThresholdNonCritical: 5, UpperThresholdCritical: -2 })],
    ["a wide margin", temperature(50, { Name: "GPU0 TLimit", UpperThresholdCritical: -1 })],
    ["a sensor with nothing to read", temperature(0, LIMITS)],
    ["an absent fan", fan(0, { Status: { State: "Absent" } })],
    ["a disabled fan", fan(0, { Status: { State: "Disabled" } })],
    ["a fan of a host that is off", { ...host("Off"), ...fan(0) }],
    ["a fan in percent with limits in RPM", fan(30, { ReadingUnits: "Percent" })],
    [
      "an energy meter",
      {
        "/Chassis/1/Sensors/E": [
          "Sensor",
          { Reading: 9e6, ReadingUnits: "J", Thresholds: { UpperCritical: { Reading: 255 } } },
        ],
      },
    ],
    ["208 V called high line", supply(208, "ACHighLine")],
    ["208 V called 240 V", supply(208, "AC240V")],
    ["253 V on a 240 V grid", supply(253, "ACMidLine")],
    ["120 V on a supply that takes it", supply(120, "AC240V", WIDE)],
    ["-54 V on a telecom supply", supply(-54, "DCNeg48V")],
    ["0 V", supply(0, "ACMidLine")],
    ["an input range of zeros", supply(204, "Unknown", { InputRanges: [{ MinimumVoltage: 0, MaximumVoltage: 0 }] })],
    ["an idle link", card(16)],
    ["a link of no lanes", card(0)],
    ["a card in a narrow slot", card(8, { Slot: { Lanes: 8 } })],
    ["a card in a slot that the chassis calls narrow", { ...card(8), ...slot(8) }],
    ["a boot kit in an unknown slot", card(2, { Name: "M.2 kit" })],
    ["a link of a host that is off", { ...host("Off"), ...card(1) }],
  ])("none for %s", (_, documents) => {
    expect(saidOf(documents)).toEqual([]);
  });

  test("of two blades, only the running one's stopped fan is at fault, and its status shows it", () => {
    const blade = (id, PowerState) => ({
      [`/Systems/${id}`]: ["ComputerSystem", { PowerState }],
      [`/Chassis/${id}`]: ["Chassis", { Links: { ComputerSystems: [link(`/Systems/${id}`)] } }],
      [`/Chassis/${id}/Thermal`]: fan(0, health("OK"))["/Chassis/1/Thermal"],
    });
    const { sensors } = inventoryOf({ ...blade("A", "Off"), ...blade("B", "On") });
    expect(sensors.map(({ status, verdict }) => [status, verdict?.level])).toEqual([
      ["ok", undefined],
      ["critical", "critical"],
    ]);
  });
});

describe("problems", () => {
  const system = (Manufacturer, more) => ({ "/Systems/1": ["ComputerSystem", { Manufacturer, ...more }] });

  test.each([
    ["a fan", fan(900, health("Warning"))],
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
        "/Systems/1/Storage/1": [
          "Storage",
          { Oem: { Dell: { DellControllerBattery: { PrimaryStatus: "Degraded" } } } },
        ],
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

  test.each([
    ["an unknown health", { "/Systems/1/Memory/1": ["Memory", health("NA")] }],
    ["an empty slot", { "/Systems/1/Memory/1": ["Memory", { Status: { State: "Absent", Health: "Critical" } }] }],
    ["a document that a crawl leaves out", { "/Systems/1/Oem/Dell/DellSlots/1": ["DellSlot", health("Critical")] }],
  ])("%s is none", (_, documents) => {
    expect(saidOf(documents)).toEqual([]);
  });

  test("a roll-up counts only while no part explains it", () => {
    const rolledUp = system("", { Status: { Health: "OK", HealthRollup: "Critical" } });
    expect(saidOf(rolledUp)).toEqual(["critical: The BMC reports something in it as critical, and does not say what."]);
    expect(inventoryOf({ ...rolledUp, ...fan(900, health("Critical")) }).problems).toMatchObject([{ kind: "fan" }]);
  });

  test("a system's message has what its vendor's summary points to", () => {
    const DellSystem = { IntrusionRollupStatus: "Error", FanRollupStatus: "OK", SystemHealthRollupStatus: "Error" };
    expect(saidOf(system("Dell", { ...health("Critical"), Oem: { Dell: { DellSystem } } }))).toEqual([
      "critical: The BMC reports its health as critical, and points to: Intrusion.",
    ]);
  });
});
