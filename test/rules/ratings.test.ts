/** Speeds, sizes, statistics and lights: each has its value, and none makes a refresh read more. */
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { BUILTIN_RULES, link, OK, samplesOf, treeOf, valuesOf } from "../support/trees.ts";

const at =
  (path, type, above = {}) =>
  (properties) => ({ ...above, [path]: [type, { Status: OK, ...properties }] });
const system = at("/Systems/1", "ComputerSystem");
const chassis = at("/Chassis/1", "Chassis");
const processor = at("/Systems/1/Processors/1", "Processor");
const processorMetrics = at("/Systems/1/Processors/1/ProcessorMetrics", "ProcessorMetrics", processor({}));
const memory = at("/Systems/1/Memory/1", "Memory");
const drive = at("/Systems/1/Storage/1/Drives/1", "Drive");
const volume = at("/Systems/1/Storage/1/Volumes/1", "Volume");
const controller = at("/Systems/1/Storage/1/Controllers/1", "StorageController");
const adapter = at("/Chassis/1/NetworkAdapters/1", "NetworkAdapter")({});
const port = at("/Chassis/1/NetworkAdapters/1/Ports/1", "Port", adapter);
const oldPort = at("/Chassis/1/NetworkAdapters/1/NetworkPorts/1", "NetworkPort", adapter);
const power = at("/Chassis/1/Power", "Power", chassis({}));
const supply = (properties) => power({ PowerSupplies: [{ Name: "PS1", Status: OK, ...properties }] });
const statistics = (PowerMetrics) => power({ PowerControl: [{ PowerConsumedWatts: 250, PowerMetrics }] });
const dell = (properties) => ({ Oem: { Dell: properties } });
const WINDOW = { AverageConsumedWatts: 252, MinConsumedWatts: 249, MaxConsumedWatts: 276, IntervalInMin: 20 };
const NO_WINDOW = { AverageConsumedWatts: 0, MinConsumedWatts: 0, MaxConsumedWatts: 0, IntervalInMin: 5 };
const PORT_SPEED = "network_port_max_speed_bytes_per_second";

const CASES = [
  ["processor_clock_hertz", [2.8e9], processor, { OperatingSpeedMHz: 2800 }],
  ["processor_clock_hertz", [2.1e9], processorMetrics, { OperatingSpeedMHz: 2100 }],
  ["processor_clock_hertz", [3e9], processor, dell({ DellProcessor: { CurrentClockSpeedMhz: 3000 } })],
  ["processor_clock_hertz", [2.6e9], processor, { Oem: { Lenovo: { CurrentClockSpeedMHz: 2600 } } }],
  ["processor_max_clock_hertz", [4e9], processor, { MaxSpeedMHz: 4000 }],
  ["processor_max_clock_hertz", [], processor, { MaxSpeedMHz: 0 }],
  ["processor_voltage_volts", [1.6], processor, dell({ DellProcessor: { Volts: "1.6" } })],
  ["processor_voltage_volts", [1.1], processor, { Oem: { Hpe: { VoltageVoltsX10: 11 } } }],
  ["processor_voltage_volts", [0.9], processorMetrics, { CoreVoltage: { Reading: 0.9 } }],
  ["memory_speed_hertz", [3.2e9], memory, { OperatingSpeedMhz: 3200 }],
  ["memory_speed_hertz", [], memory, { OperatingSpeedMhz: 0 }],
  ["system_processors", [2], system, { ProcessorSummary: { Count: 2 } }],
  ["system_memory_bytes", [2 ** 37], system, { MemorySummary: { TotalSystemMemoryGiB: 128 } }],
  [
    "system_airflow_cubic_meters_per_second",
    [0.04719474432],
    system,
    dell({ DellSystem: { EstimatedSystemAirflowCFM: 100 } }),
  ],
  ["system_airflow_cubic_meters_per_second", [], system, dell({ DellSystem: { EstimatedSystemAirflowCFM: 255 } })],
  ["power_supply_efficiency_ratio", [0.94], supply, { EfficiencyPercent: 94 }],
  ["power_supply_efficiency_ratio", [], supply, { EfficiencyPercent: 0 }],
  ["power_supply_efficiency_ratio", [], supply, { EfficiencyPercent: 255 }],
  ["chassis_power_average_watts", [252], statistics, WINDOW],
  ["chassis_power_min_watts", [249], statistics, WINDOW],
  ["chassis_power_max_watts", [276], statistics, WINDOW],
  ["chassis_power_window_seconds", [1200], statistics, WINDOW],
  ["chassis_power_average_watts", [], statistics, NO_WINDOW],
  ["chassis_power_max_watts", [], statistics, { MaxConsumedWatts: 65535 }],
  ["storage_controller_cache_bytes", [2 ** 33], controller, { CacheSummary: { TotalCacheSizeMiB: 8192 } }],
  ["storage_controller_cache_bytes", [], controller, { CacheSummary: { TotalCacheSizeMiB: 0 } }],
  ["storage_controller_speed_bytes_per_second", [1.5e9], controller, { SpeedGbps: 12 }],
  [
    "volume_drives",
    [2],
    volume,
    { Links: { Drives: [1, 2].map((bay) => link(`/Systems/1/Storage/1/Drives/${bay}`)) } },
  ],
  ["system_indicator_on", [1], system, { IndicatorLED: "Blinking" }],
  ["system_indicator_on", [0], system, { IndicatorLED: "Lit", LocationIndicatorActive: false }],
  ["chassis_indicator_on", [0], chassis, { IndicatorLED: "Off" }],
  ["drive_indicator_on", [1], drive, { LocationIndicatorActive: true }],
  ["drive_indicator_on", [1], drive, { LocationIndicatorActive: null, IndicatorLED: "Lit" }],
  ["drive_indicator_on", [], drive, { LocationIndicatorActive: null }],
  [PORT_SPEED, [25e9], port, { MaxSpeedGbps: 200 }],
  [PORT_SPEED, [12.5e9], port, { MaxSpeedGbps: 0, LinkConfiguration: [{ CapableLinkSpeedGbps: [10, 100, 25] }] }],
  [PORT_SPEED, [3.125e9], oldPort, { SupportedLinkCapabilities: [{ LinkSpeedMbps: 10000 }, { LinkSpeedMbps: 25000 }] }],
  [PORT_SPEED, [1.25e9], oldPort, { SupportedLinkCapabilities: [{ CapableLinkSpeedMbps: [1000, 10000] }] }],
  [PORT_SPEED, [], oldPort, { SupportedLinkCapabilities: [{ CapableLinkSpeedMbps: [2 ** 30] }] }],
];

function refreshed(documents) {
  const { always, slow } = buildMachine(snapshotFrom(treeOf(documents)), BUILTIN_RULES).needs();
  return { always: always.toSorted(), slow: slow.toSorted() };
}

test.each(CASES)("%s is %j (case %#)", (name, values, documentsWith, properties) => {
  expect(valuesOf(samplesOf(treeOf(documentsWith(properties))), `hw_${name}`)).toEqual(values);
  expect(refreshed(documentsWith(properties))).toEqual(refreshed(documentsWith({})));
});
