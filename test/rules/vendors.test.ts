import { describe, expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_RULES, link, madeBy, OK, rulesOf, samplesOf, treeOf, valuesOf } from "../support/trees.ts";

// No machine here names its maker, unless the case is about that: the documents themselves must select the rules.
const RAID = "/Systems/1/Storage/1";
const dimm = (properties) => ({ "/Systems/1/Memory/1": ["Memory", { Status: OK, CapacityMiB: 16384, ...properties }] });
const drive = (Oem, properties) => ({
  [`${RAID}/Drives/1`]: ["Drive", { Status: OK, SerialNumber: "D1", MediaType: "SSD", Oem, ...properties }],
});
const volume = (Oem, properties) => ({ [`${RAID}/Volumes/1`]: ["Volume", { Oem, ...properties }] });
const controller = (Oem) => ({ [RAID]: ["Storage", { Status: OK, StorageControllers: [{ Status: OK, Oem }] }] });
const power = (properties) => ({ "/Chassis/1": ["Chassis", {}], "/Chassis/1/Power": ["Power", properties] });
const supply = (Oem, properties) => power({ PowerSupplies: [{ Status: OK, SerialNumber: "P1", Oem, ...properties }] });
const smartArray = (properties) => ({
  "/Systems/1/SmartStorage/ArrayControllers/0": ["HpSmartStorageArrayController", { Status: OK, ...properties }],
});
const bbu = (Bbu) => controller({ Cisco: { ControllerStatus: "Optimal", Bbu } });
const NO_NAMES = { vendor: () => "", device: () => "" };
const inventoryOf = (documents) => analyze(snapshotFrom(treeOf(documents)), NO_NAMES, BUILTIN_RULES);
const causesOf = (documents) => inventoryOf(documents).problems.filter(({ caused_by }) => caused_by === null);

describe("a fault in a vendor's own field is one problem, in the vendor's words", () => {
  test.each([
    ["memory warning", "DIMMStatus is Degraded", dimm({ Oem: { Hpe: { DIMMStatus: "Degraded" } } })],
    [
      "memory critical",
      "MapOutError",
      dimm({ Status: {}, CapacityMiB: 0, Oem: { Hpe: { DIMMStatus: "MapOutError" } } }),
    ],
    ["memory critical", "LegacyStatus is Failed", dimm({ Oem: { ts_fujitsu: { LegacyStatus: "Failed" } } })],
    ["memory warning", "degraded", dimm({ Oem: { ts_fujitsu: { LegacyStatus: "OK", SignalStatus: "Warning" } } })],
    ["memory warning", "Prefail", dimm({ Oem: { Fsas: { LegacyStatus: "Prefail" } } })],
    ["storage_controller warning", "cache module", smartArray({ CacheModuleStatus: { Health: "Warning" } })],
    ["storage_controller warning", "Degraded", controller({ Cisco: { ControllerStatus: "Degraded" } })],
    ["battery critical", "BbuStatus is Failed", bbu({ BbuStatus: "Failed", IsBatteryPresent: true })],
    ["battery warning", "voltage is low", bbu({ BbuStatus: "Optimal", IsVoltageLow: true })],
    ["battery critical", "Failed", controller({ Lenovo: { Battery: { OperationalStatus: "Failed" } } })],
    ["battery critical", "RAID battery", controller({ ts_fujitsu: { BackupUnit: { Status: "Failed" } } })],
    [
      "battery warning",
      "Low capacity",
      controller({ xFusion: { CapacitanceStatus: { Health: "Warning", FaultDetails: "Low capacity" } } }),
    ],
    ["drive critical", "UnConfiguredBad", drive({ Cisco: { DriveState: "UnConfiguredBad" } })],
    ["drive critical", "FirmwareStatus is Failed", drive({ Huawei: { FirmwareStatus: "Failed" } })],
    ["drive critical", "RaidStatus is Failed", drive({ Dell: { DellPhysicalDisk: { RaidStatus: "Failed" } } })],
    ["drive critical", "SSDWearOut", drive({ Hpe: { WearStatus: "SSDWearOut" } })],
    ["volume warning", "VolumeState is Degraded", volume({ Cisco: { VolumeState: "Degraded" } })],
    ["volume critical", "State is Offline", volume({ Huawei: { State: "Offline" } }, { Status: OK })],
    ["power_supply critical", "FanFailure", supply({ Hpe: { PowerSupplyStatus: { State: "FanFailure" } } })],
    ["subsystem critical", "power supply", power({ Oem: { ts_fujitsu: { PsuSumStatus: "Error" } } })],
  ])("%s: %s", (problem, words, documents) => {
    const causes = causesOf(documents);
    expect(causes.map(({ kind, level }) => `${kind} ${level}`)).toEqual([problem]);
    expect(causes[0].message).toContain(words);
  });
});

test.each([
  ["a DIMM that is partly in use", dimm({ Oem: { Hpe: { DIMMStatus: "GoodPartiallyInUse" } } })],
  ["a word that no rule knows", dimm({ Oem: { ts_fujitsu: { LegacyStatus: "Resting" } } })],
  ["a Smart Array with no cache", smartArray({})],
  ["a battery in its learn cycle", bbu({ BbuStatus: "Learn Cycle Active", IsVoltageLow: false })],
  ["a battery that is not fitted", bbu({ BbuStatus: "Failed", IsBatteryPresent: false })],
  ["no capacitor", controller({ Public: { CapacitanceStatus: { State: "Disabled", Health: "NA" } } })],
  ["a supply on standby", supply({ Hpe: { PowerSupplyStatus: { State: "GoodInStandby" } } })],
  ["a spare drive", drive({ Cisco: { DriveState: "UnConfiguredGood", PredictiveFailureCount: 0 } })],
  ["a spinning disk with no life left", drive({ Public: { TimeLeft: 0 } }, { MediaType: "HDD" })],
])("%s is no problem", (_, documents) => expect(causesOf(documents)).toEqual([]));

test("a vendor's good word does not hide the standard's bad one", () => {
  const documents = dimm({ Status: { Health: "Critical" }, Oem: { Hpe: { DIMMStatus: "GoodInUse" } } });
  expect(causesOf(documents)).toMatchObject([{ level: "critical", message: expect.not.stringContaining("Good") }]);
});

test("a failed supply explains Fujitsu's summary of the supplies", () => {
  const PowerSupplies = [{ Name: "PSU1", Status: { Health: "Critical" } }];
  const documents = power({ PowerSupplies, Oem: { ts_fujitsu: { PsuSumStatus: "Error" } } });
  expect(causesOf(documents).map(({ kind }) => kind)).toEqual(["power_supply"]);
});

const FUJITSU_SENSORS = [
  { Designation: "PSU1 Power", CurrentPowerConsumptionW: 90 },
  { Designation: "Total Power", CurrentPowerConsumptionW: 180 },
];

test.each([
  [
    "Fujitsu's draw",
    power({ Oem: { ts_fujitsu: { ChassisPowerConsumption: { CurrentPowerConsumptionW: 210 } } } }),
    { chassis_power_watts: [210], machine_power_watts: [210] },
  ],
  [
    "Fujitsu's power sensors",
    power({ Oem: { Fsas: { ChassisPowerSensors: FUJITSU_SENSORS } } }),
    { chassis_power_watts: [180], power_watts: [90] },
  ],
  [
    "Inspur's draw, beside a placeholder",
    {
      "/Systems/1": ["ComputerSystem", { PowerState: "On" }],
      ...power({ PowerControl: [{ PowerConsumedWatts: 0 }], Oem: { Public: { TotalPower: 340 } } }),
    },
    { chassis_power_watts: [340] },
  ],
  [
    "the standard's draw, before Inspur's",
    power({ PowerControl: [{ PowerConsumedWatts: 300 }], Oem: { Public: { TotalPower: 340 } } }),
    { chassis_power_watts: [300] },
  ],
  ["Cisco's lone PowerControl", power({ PowerControl: { PowerConsumedWatts: 250 } }), { chassis_power_watts: [250] }],
  ["Inspur's wear", drive({ Public: { TimeLeft: 0 } }), { drive_life_left_ratio: [0] }],
  [
    "the standard's wear, before Inspur's",
    drive({ Public: { TimeLeft: 0 } }, { PredictedMediaLifeLeftPercent: 80 }),
    { drive_life_left_ratio: [0.8] },
  ],
  [
    "Huawei's supply",
    supply({ xFusion: { PowerInputWatts: 120, PowerOutputWatts: 110 } }),
    { power_supply_input_watts: [120], power_supply_output_watts: [110] },
  ],
  [
    "Huawei's subsystems",
    power({ PowerControl: [{ Oem: { Huawei: { PowerMetricsExtended: { CurrentCPUPowerWatts: 70 } } } }] }),
    { subsystem_power_watts: [70] },
  ],
  [
    "Huawei's drive",
    drive({ Huawei: { TemperatureCelsius: 31, HoursOfPoweredUp: 2 } }),
    { drive_temperature_celsius: [31], drive_power_on_seconds_total: [7200] },
  ],
  [
    "Cisco's drive",
    drive({ Cisco: { SmartData: { PowerOnHours: 3, PercentLifeLeft: 98, OperatingTemperatureInCel: 23 } } }),
    { drive_power_on_seconds_total: [10800], drive_life_left_ratio: [0.98], drive_temperature_celsius: [23] },
  ],
  [
    "Cisco's count of predicted failures",
    drive({ Cisco: { PredictiveFailureCount: 3, PowerOnHours: 1 } }, { FailurePredicted: false }),
    { drive_failure_predicted: [1], drive_power_on_seconds_total: [3600] },
  ],
  [
    "Dell's SMART alert",
    drive({ Dell: { DellPhysicalDisk: { PredictiveFailureState: "SmartAlertPresent" } } }, { FailurePredicted: false }),
    { drive_failure_predicted: [1] },
  ],
  ["Lite-On's capacity", supply({}, { CapacityWatts: "5500" }), { power_supply_capacity_watts: [5500] }],
  [
    "iLO 4's sensors under their old type",
    {
      ...madeBy("HP"),
      "/Chassis/1/Thermal": [
        "ThermalMetrics",
        {
          Fans: [{ FanName: "Fan 1", CurrentReading: 19, Units: "Percent", Status: OK }, { CurrentReading: 23 }],
          Temperatures: [{ Name: "01-Inlet Ambient", CurrentReading: 21, Status: OK }],
        },
      ],
    },
    { fan_speed_ratio: [0.19, 0.23], fan_health: [0], temperature_celsius: [21] },
  ],
])("%s", (_, documents, expected) => {
  const samples = samplesOf(treeOf(documents));
  for (const [name, values] of Object.entries(expected)) expect(valuesOf(samples, `hw_${name}`), name).toEqual(values);
});

test.each([
  ["RAID5", { Huawei: { VolumeRaidLevel: "RAID5" } }, { VolumeType: "StripedWithParity" }],
  ["RAID6", { Huawei: { VolumeRaidLevel: "RAID5" } }, { RAIDType: "RAID6" }],
  ["RAID1", { ts_fujitsu: { RaidLevel: "RAID1" } }, {}],
])("a volume's level is %s", (raid, Oem, properties) => {
  expect(inventoryOf(volume(Oem, properties)).hardware.volumes).toMatchObject([{ raid }]);
});

test("a GPU in HPE's list of devices is one GPU, whether or not it is a processor too", () => {
  const card = { Name: "G40", SerialNumber: "G-1", Status: { State: "Enabled", Health: "Critical" } };
  const listed = {
    "/Chassis/1/Devices/1": ["HpeServerDevice", { ...card, DeviceType: "GPU", Location: "PCI-E Slot 3" }],
    "/Chassis/1/Devices/2": ["HpeServerDevice", { DeviceType: "LOM/NIC", Status: OK }],
  };
  const processor = { "/Systems/1/Processors/3": ["Processor", { ...card, ProcessorType: "GPU" }] };
  for (const documents of [listed, { ...listed, ...processor }]) {
    expect(inventoryOf(documents).hardware.gpus).toMatchObject([{ model: "G40", serial: "G-1", slot: "PCI-E Slot 3" }]);
    expect(causesOf(documents)).toMatchObject([{ kind: "gpu", level: "critical" }]);
  }
});

test("iLO 4's one document of firmware", () => {
  const Current = {
    SystemBMC: [{ Name: "iLO", VersionString: "2.82", Location: "System Board" }],
    SystemRomActive: [{ Name: "System ROM", VersionString: "P89 v3.08", Location: "System Board" }],
  };
  expect(
    inventoryOf({ "/Systems/1/FirmwareInventory": ["HpSwFwInventory", { Current }] }).hardware.firmware,
  ).toMatchObject([
    { type: "bios", version: "P89 v3.08" },
    { type: "bmc", version: "2.82" },
  ]);
});

test("a processor's microcode is on its row, and stays in the system's list", () => {
  const cpu = (n) => ["Processor", { Socket: `Proc ${n}`, TotalCores: 8 }];
  const { cpus, firmware } = inventoryOf({
    "/Systems/1/Processors/1": cpu(1),
    "/Systems/1/Processors/2": cpu(2),
    "/UpdateService/FirmwareInventory/9": [
      "SoftwareInventory",
      { Name: "Processor 2 PUcode Firmware", Version: "0x31" },
    ],
  }).hardware;
  expect(cpus.map((one) => one.firmware)).toEqual(["", "0x31"]);
  expect(firmware).toMatchObject([{ version: "0x31" }]);
});

describe("IBM POWER8", () => {
  const machine = (PowerState, own, systems = ["/Systems/1"]) => ({
    ...madeBy("IBM"),
    "/Systems/1": ["ComputerSystem", own],
    "/Systems/2": ["ComputerSystem", {}],
    "/Chassis/1": ["Chassis", { PowerState, Links: { ComputerSystems: systems.map(link) } }],
  });

  test.each([
    ["the chassis's", machine("Off", {}), [0]],
    ["the system's own, where it has one", machine("On", { PowerState: "Off" }), [0]],
    ["not that of an enclosure of several", machine("On", {}, ["/Systems/1", "/Systems/2"]), []],
  ])("a host's power state is %s", (_, documents, values) => {
    expect(valuesOf(samplesOf(treeOf(documents)), "hw_system_power_on")).toEqual(values);
  });

  test("fans may stop while the chassis is off", () => {
    const thermal = { "/Chassis/1/Thermal": ["Thermal", { Fans: [{ Status: { Health: "Critical" } }] }] };
    expect(["Off", "On"].map((state) => causesOf({ ...machine(state, {}), ...thermal }).length)).toEqual([0, 1]);
  });

  const CODES = { LocationCode: "U78CB.001.WZS0001-P1-C16", CCIN: "31E9" };
  test.each([[CODES], [{ Oem: { IBMEnterpriseMemory: CODES } }]])(
    "a part has its codes, and keeps its name",
    (codes) => {
      const { hardware, problems } = inventoryOf({
        ...madeBy("IBM"),
        ...dimm({ Name: "DIMM 3", Status: { Health: "Critical" }, ...codes }),
      });
      expect(hardware.memory).toMatchObject([{ name: "DIMM 3", slot: CODES.LocationCode, ccin: "31E9" }]);
      expect(problems).toMatchObject([{ slot: CODES.LocationCode }]);
    },
  );
});

describe("the words that vendors' files need", () => {
  const site = (rule) => rulesOf(`Traverse: { Root: /redfish/v1 }\nMetrics: [${rule}]`);

  test("** finds the outermost value first, in objects and in lists", () => {
    const rules = site("{ Kind: drive, Properties: [{ Name: x, Pointer: /Oem/**/X, Type: number }] }");
    const found = (Oem) => valuesOf(samplesOf(treeOf(drive(Oem)), rules), "hw_x");
    const inputs = [{ X: 1 }, { A: { B: { X: 3 } }, C: { X: 2 } }, { A: [null, { X: 4 }] }, { A: "X" }];
    expect(inputs.map(found)).toEqual([[1], [2], [4], []]);
  });

  test("a range among the Values", () => {
    const rules = site(
      '{ Kind: drive, Properties: [{ Name: x, Pointer: /Oem/X, Type: health, Values: { 0: 0, ">0": 1, ">9": 2 } }] }',
    );
    const found = (X) => valuesOf(samplesOf(treeOf(drive({ X })), rules), "hw_x");
    expect([0, 9, "10", -1, "many"].map(found)).toEqual([[0], [1], [2], [], []]);
  });

  test("For needs a part", () => {
    expect(() => site("{ Path: /redfish/v1, For: /Links/Chassis }")).toThrow(/"For" goes with/);
  });
});
