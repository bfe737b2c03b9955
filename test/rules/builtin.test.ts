import { describe, expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { BUILTIN_RULES, link, OK, ROOT, samplesOf, treeOf, valuesOf } from "../support/trees.ts";

const thermal = (properties) => ({ "/Chassis/1": ["Chassis", {}], "/Chassis/1/Thermal": ["Thermal", properties] });
const sensor = (properties) => ({ "/Chassis/1/Sensors/S": ["Sensor", { Name: "S", ...properties }] });
const drive = (properties) => ({ "/Systems/1/Storage/1/Drives/1": ["Drive", properties] });
const vendor = (Vendor, documents) => ({ "": ["ServiceRoot", { Vendor }], ...documents });
const CRITICAL = { State: "Enabled", Health: "Critical" };

test.each([
  [
    "numbers as text, and words in their place",
    thermal({
      Temperatures: ["21", "N/A", "", null, "null", 1.7e308, -5].map((ReadingCelsius) => ({ ReadingCelsius })),
    }),
    { temperature_celsius: [21, -5] },
  ],
  ["Status as a word", drive({ Status: "Critical" }), { drive_health: [2] }],
  ["an object for a list", thermal({ Fans: { Reading: 900, ReadingUnits: "RPM" } }), { fan_speed_rpm: [900] }],
  ["null in a list", thermal({ Fans: [null, { Status: OK }] }), { fan_health: [0] }],
  [
    "unknown health is never bad",
    thermal({ Fans: ["NA", "Unknown", "Enabled", null].map((Health) => ({ Status: { Health } })) }),
    { fan_health: [-1] },
  ],
  [
    "an absent part has only its state",
    thermal({
      Temperatures: [
        { ReadingCelsius: 0, UpperThresholdCritical: 90, Status: { State: "Absent", Health: "Critical" } },
      ],
    }),
    { temperature_state: [2], temperature_health: [], temperature_celsius: [], temperature_threshold_celsius: [] },
  ],
  [
    "a host that is off has no temperature of 0, and a cold one has",
    thermal({
      Temperatures: [
        { ReadingCelsius: 0, Status: { State: "Disabled" } },
        { ReadingCelsius: 0, Status: OK },
      ],
    }),
    { temperature_celsius: [0] },
  ],
  [
    "an upper threshold of 0 is not set",
    thermal({ Temperatures: [{ UpperThresholdCritical: 0, UpperThresholdFatal: 47 }] }),
    { temperature_threshold_celsius: [47] },
  ],
  [
    "a spinning disk has no wear",
    drive({ MediaType: "HDD", PredictedMediaLifeLeftPercent: 0 }),
    { drive_life_left_ratio: [] },
  ],
  [
    "a disk of unknown kind is not worn out",
    drive({ PredictedMediaLifeLeftPercent: 0 }),
    { drive_life_left_ratio: [] },
  ],
  [
    "a flash drive can be worn out",
    drive({ MediaType: "SSD", PredictedMediaLifeLeftPercent: 0 }),
    { drive_life_left_ratio: [0] },
  ],
  ["the unit C", sensor({ Reading: 30, ReadingUnits: "C" }), { temperature_celsius: [30] }],
  [
    "the unit wins over a wrong type",
    sensor({ Reading: 700, ReadingType: "Current", ReadingUnits: "Watts" }),
    { power_watts: [700], current_amperes: [] },
  ],
  [
    "an on/off sensor has no reading",
    sensor({ Reading: 0, ReadingType: "Temperature", ReadingUnits: "", Status: OK }),
    { temperature_celsius: [], sensor_health: [0] },
  ],
  ["base units", sensor({ Reading: 1.1, ReadingType: "EnergykWh" }), { energy_joules_total: [3960000] }],
  [
    "SimpleStorage alone",
    { "/Systems/1/SimpleStorage/1": ["SimpleStorage", { Devices: [{ Name: "Bay 1", Status: CRITICAL }] }] },
    { drive_health: [2] },
  ],
  [
    "a document that states no type",
    { "/Systems/1/Memory/A1": ["", { "@odata.type": undefined, Status: CRITICAL }] },
    { memory_health: [2] },
  ],
  [
    "hardware of an unknown type",
    { "/Chassis/1/Heaters/1": ["Heater", { Status: CRITICAL }] },
    { component_health: [2] },
  ],
  [
    "hardware deep in an OEM section",
    { "/Chassis/1": ["Chassis", { Oem: { Acme: { Valves: [{ Status: CRITICAL }] } } }] },
    { component_health: [2] },
  ],
  [
    "a service is not hardware",
    { "/UpdateService": ["UpdateService", { Status: CRITICAL }] },
    { component_health: [] },
  ],
  [
    "pending settings are not a part",
    { "/Systems/1/Pending": ["ComputerSystem", { Status: CRITICAL }] },
    { system_health: [] },
  ],
  [
    "a Power with a health of its own still gives its chassis's readings",
    {
      "/Chassis/1": ["Chassis", {}],
      "/Chassis/1/Power": [
        "Power",
        { Status: OK, PowerControl: [{ PowerConsumedWatts: 310, Status: { State: "Disabled", Health: "Critical" } }] },
      ],
    },
    { chassis_power_watts: [310], component_health: [0] },
  ],
  [
    "a healthy DC supply's input is not out of range",
    Object.fromEntries(
      ["DC", "AC"].map((PowerSupplyType) => [
        `/Chassis/1/PowerSubsystem/PowerSupplies/${PowerSupplyType}`,
        ["PowerSupply", { PowerSupplyType, LineInputStatus: "OutOfRange", Status: OK }],
      ]),
    ),
    { power_supply_input_ok: [0] },
  ],
  [
    "a wet detector that works",
    { "/Chassis/1/LeakDetectors/1": ["LeakDetector", { DetectorState: "Critical", Status: OK }] },
    { leak_detector_health: [2], leak_detected: [1] },
  ],
  [
    "a tripped breaker",
    { "/PowerEquipment/RackPDUs/1/Branches/A": ["Circuit", { BreakerState: "Tripped", CurrentAmps: { Reading: 0 } }] },
    { circuit_breaker_state: [1], circuit_current_amperes: [0] },
  ],
  [
    "a rebuild",
    {
      "/Systems/1/Storage/1/Volumes/1": [
        "Volume",
        {
          Operations: [
            { OperationName: "Rebuild", PercentageComplete: 7 },
            { OperationName: "", PercentageComplete: 0 },
          ],
        },
      ],
    },
    { volume_operation_progress_ratio: [0.07] },
  ],
  [
    "a log gives counts, not entries",
    {
      "/Managers/1/LogServices/SEL": ["LogService", { Id: "SEL" }],
      "/Managers/1/LogServices/SEL/Entries": ["LogEntryCollection", { Members: [] }],
      "/Managers/1/LogServices/SEL/Entries/1": ["LogEntry", { Severity: "Critical", Created: "2026-01-01T00:00:00Z" }],
      "/Managers/1/LogServices/SEL/Entries/2": ["LogEntry", { Severity: "Critical", Created: "9999-12-31T23:59:59Z" }],
    },
    { log_entries: [0, 0, 2], log_newest_entry_timestamp_seconds: [1767225600] },
  ],
  [
    "iLO 4's fans",
    vendor("HP", thermal({ Fans: [{ FanName: "Fan 1", CurrentReading: 19, Units: "Percent" }] })),
    { fan_speed_ratio: [0.19] },
  ],
  [
    "HPE SmartStorage",
    vendor("HPE", {
      "/Systems/1/SmartStorage/ArrayControllers/0/DiskDrives/0": [
        "HpeSmartStorageDiskDrive",
        { Status: CRITICAL, CapacityMiB: 2048, MediaType: "SSD", SSDEnduranceUtilizationPercentage: 7 },
      ],
    }),
    { drive_health: [2], drive_capacity_bytes: [2 ** 31], drive_life_left_ratio: [0.93] },
  ],
  [
    "an HPE battery is a battery, not a component too",
    vendor("HPE", {
      "/Chassis/1": [
        "Chassis",
        { Oem: { Hpe: { SmartStorageBattery: [{ Status: CRITICAL, ChargeLevelPercent: 99 }] } } },
      ],
    }),
    { battery_health: [2], battery_charge_ratio: [0.99], component_health: [] },
  ],
  [
    "Dell's controller battery and roll-ups",
    vendor("Dell", {
      "/Systems/1": [
        "ComputerSystem",
        { Oem: { Dell: { DellSystem: { FanRollupStatus: "Error", PSRollupStatus: "Unknown" } } } },
      ],
      "/Systems/1/Storage/R": ["Storage", { Oem: { Dell: { DellControllerBattery: { PrimaryStatus: "Degraded" } } } }],
    }),
    { battery_health: [1], subsystem_health_rollup: [2] },
  ],
  [
    "a vendor's file is not for other vendors",
    vendor("Acme", drive({ CurrentTemperatureCelsius: 30 })),
    { drive_temperature_celsius: [] },
  ],
  [
    "a vendor's OEM data under another brand",
    vendor("Acme", drive({ Oem: { Lenovo: { Temperature: 30 } } })),
    { drive_temperature_celsius: [30] },
  ],
  ["Lenovo", vendor("Lenovo", drive({ Oem: { Lenovo: { Temperature: 30 } } })), { drive_temperature_celsius: [30] }],
  [
    "Supermicro, known by its OEM key",
    {
      "": ["ServiceRoot", { Oem: { Supermicro: {} } }],
      ...drive({ Oem: { Supermicro: { PercentageDriveLifeUsed: 2 } } }),
    },
    { drive_life_left_ratio: [0.98] },
  ],
  [
    "NVIDIA's throttle reasons",
    vendor(
      "NVIDIA",
      Object.fromEntries(
        ["NA", "HWSlowdown"].flatMap((reason, at) => [
          [`/Systems/1/Processors/${at}`, ["Processor", { ProcessorType: "GPU" }]],
          [
            `/Systems/1/Processors/${at}/Metrics`,
            ["ProcessorMetrics", { Oem: { Nvidia: { ThrottleReasons: [reason] } } }],
          ],
        ]),
      ),
    ),
    { gpu_throttled: [0, 1] },
  ],
])("%s", (_, documents, expected) => {
  const samples = samplesOf(treeOf(documents));
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, valuesOf(samples, `hw_${name}`)]))).toEqual(
    expected,
  );
});

test("HPE's roll-ups are the system's, beside a redundancy that is declared at the same place", () => {
  const AggregateHealthStatus = { FanRedundancy: "Redundant", Storage: { Status: CRITICAL } };
  const samples = samplesOf(
    treeOf(vendor("HPE", { "/Systems/1": ["ComputerSystem", { Oem: { Hpe: { AggregateHealthStatus } } }] })),
  );
  expect(samples.flatMap(({ name, labels }) => (labels.name ? [[name, labels.name]] : []))).toEqual([
    ["hw_redundancy_health", "Fan redundancy"],
    ["hw_subsystem_health_rollup", "System 1"],
    ["hw_problem", "System 1"],
  ]);
});

test("POWER8 gives its roll-ups, cores and idle power saver", () => {
  const samples = samplesOf(loadMachine("power8"));
  expect(valuesOf(samples, "hw_system_health_rollup")).toEqual([0]);
  expect(valuesOf(samples, "hw_idle_power_saver_enabled")).toEqual([1]);
  expect(valuesOf(samples, "hw_idle_power_saver_delay_seconds")).toHaveLength(2);
  expect(
    samples.some(({ name, labels }) => name === "hw_component_health" && labels.resource.includes("/Cores/")),
  ).toBe(true);
});

test.each(MACHINES)("%s has one health series for each resource, and no value that does not fit", (machine) => {
  const resources = samplesOf(loadMachine(machine))
    .filter(({ name }) => name.endsWith("_health"))
    .map(({ labels }) => labels.resource);
  expect(new Set(resources).size).toBe(resources.length);
  expect(buildMachine(snapshotFrom(loadMachine(machine)), BUILTIN_RULES).invalid).toBe(0);
});

describe("what a refresh must read", () => {
  const documents = (health) => ({
    ...thermal({ Temperatures: [{ Name: "Inlet", ReadingCelsius: 20, Status: OK }] }),
    "/Chassis/1/Sensors": ["SensorCollection", { Members: [link("/Chassis/1/Sensors/Inlet")] }],
    "/Chassis/1/Sensors/Inlet": ["Sensor", { Name: "Inlet", ReadingUnits: "Cel", Reading: 20, Status: OK }],
    "/Chassis/1/Sensors/Exhaust": [
      "Sensor",
      { Name: "Exhaust", ReadingUnits: "Cel", Reading: 40, Status: { Health: health } },
    ],
    "/Chassis/1/Sensors/12V": ["Sensor", { Name: "12V", ReadingUnits: "V", Reading: 12 }],
    "/Systems/1/Storage/1/Volumes": ["VolumeCollection", { Members: [] }],
    "/UpdateService/FirmwareInventory/BMC": ["SoftwareInventory", { Version: "1" }],
  });
  const cadence = (path, health) => {
    const { always, slow } = buildMachine(snapshotFrom(treeOf(documents(health))), BUILTIN_RULES).needs();
    return always.includes(ROOT + path) ? "always" : slow.includes(ROOT + path) ? "slow" : "discovery";
  };
  test.each([
    ["the arrays", "/Chassis/1/Thermal", "OK", "always"],
    ["a copy", "/Chassis/1/Sensors/Inlet", "OK", "slow"],
    ["an extra sensor", "/Chassis/1/Sensors/Exhaust", "OK", "slow"],
    ["an extra sensor that has failed", "/Chassis/1/Sensors/Exhaust", "Critical", "always"],
    ["a kind of sensor that no array has", "/Chassis/1/Sensors/12V", "OK", "always"],
    ["a collection", "/Chassis/1/Sensors", "OK", "slow"],
    ["an empty collection of parts", "/Systems/1/Storage/1/Volumes", "OK", "slow"],
    ["firmware", "/UpdateService/FirmwareInventory/BMC", "OK", "discovery"],
  ])("%s", (_, path, health, expected) => {
    expect(cadence(path, health)).toBe(expected);
  });
});
