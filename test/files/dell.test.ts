import { describe, expect, test } from "vitest";
import { MAX_LOG_ENTRIES } from "../../src/files/formats/dell/lifecycle-log.ts";
import { importSnapshot } from "../../src/files/import.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import {
  bay,
  collection,
  collectionFiles,
  inventoryXml,
  LOG_FILE,
  lifecycleLog,
  SENSOR_FILE,
  VOLUME,
} from "../support/dell.ts";
import { BUILTIN_RULES, metricsOf } from "../support/trees.ts";

const open = (content) => importSnapshot("file", Buffer.from(content));
const inventoryOf = (content) => analyze(open(content), BUILTIN_PCI_NAMES, BUILTIN_RULES);
const causesOf = (content) =>
  inventoryOf(content)
    .problems.filter(({ caused_by }) => caused_by === null)
    .map(({ kind, finding, level }) => `${kind} ${finding} ${level}`);

describe.each([
  ["the hardware inventory", inventoryXml],
  ["a SupportAssist collection", (changes) => collection(collectionFiles(changes))],
])("%s", (_, write) => {
  test("lists each part once, and no problem", () => {
    const { hardware, problems, source } = inventoryOf(write());
    expect([problems, source.missing_sections]).toEqual([[], undefined]);
    expect(hardware).toMatchObject({
      board: { model: "PowerEdge R740", service_tag: "7QX4ZK2", firmware: "2.19.1", power_state: "On" },
      cpus: [{ model: "Xeon® Gold 6230", cores: 20 }, {}],
      memory: [{ serial: "4C1D77E1", type: "DDR4" }, {}],
      storage: [{ serial: "PHLJ00000009" }, { slot: "Bay 1" }, { slot: "Bay 2" }],
      volumes: [{ name: "data & logs" }],
      power_supplies: [{ model: "PWR SPLY,750W,RDNT,LTON", status: "ok" }, {}],
      gpus: [{ model: "TU104GL [Tesla T4]", bdf: "0000:af:00.0", slot: "Slot 4" }],
      network_adapters: [{ model: "Intel X710 rNDC", bdf: "0000:19:00.0" }],
      pcie_devices: [{ model: "PERC H740P Mini", bdf: "0000:18:00.0", device_id: "0016" }, { vendor_id: "102b" }],
    });
  });

  test.each([
    ["hw_fan_speed_rpm", [5880, 5880]],
    ["hw_fan_speed_ratio", [0.31, 0.31]],
    ["hw_power_supply_input_volts", [230, 230]],
    ["hw_drive_life_left_ratio", [0.97]],
    ["hw_volume_drives", [2]],
    ["hw_redundancy_health", [0, 0]],
    ["hw_network_port_speed_bytes_per_second", [125e6, 125e6]],
  ])("gives %s", (name, values) => {
    const lines = metricsOf(open(write()))
      .split("\n")
      .filter((line) => line.startsWith(`${name}{`));
    expect(lines.map((line) => Number(line.split(" ").at(-1)))).toEqual(values);
  });

  const system = (rollup) => ({ "System.Embedded.1": { PrimaryStatus: 3, RollupStatus: 3, [rollup]: 3 } });
  test.each([
    [{ "DIMM.Socket.A1": { PrimaryStatus: 2 } }, ["memory health warning"]],
    [{ "DIMM.Socket.A1": { PrimaryStatus: 0 } }, []],
    [{ "CPU.Socket.2": { PrimaryStatus: 3 } }, ["processor health critical"]],
    [
      { "Fan.Embedded.2A": { PrimaryStatus: 3, RedundancyStatus: 4 }, ...system("FanRollupStatus") },
      ["fan health critical"],
    ],
    [{ "Fan.Embedded.2A": { RedundancyStatus: 3 } }, ["redundancy summary warning"]],
    [{ [bay(1)]: { PredictiveFailureState: 1 } }, ["drive predicted warning"]],
    [{ "Disk.Bay.9:Enclosure.Internal.0-1": { FailurePredicted: "YES" } }, ["drive predicted warning"]],
    [
      {
        [bay(1)]: { PrimaryStatus: 3, RaidStatus: 6 },
        [VOLUME]: { PrimaryStatus: 2, RAIDStatus: 7 },
        ...system("StorageRollupStatus"),
      },
      ["drive health critical"],
    ],
    [{ [bay(2)]: { RaidStatus: 4 } }, ["drive offline critical"]],
    [{ [VOLUME]: { RAIDStatus: 4 } }, ["volume summary critical"]],
    [{ [VOLUME]: { RAIDStatus: 7 } }, ["volume summary warning"]],
    [{ "Battery.Integrated.1:RAID.Integrated.1-1": { PrimaryStatus: 2 } }, ["battery health warning"]],
    [{ "PSU.Slot.2": { PrimaryStatus: 0, DetailedState: "Absent", SerialNumber: "", InputVoltage: 0 } }, []],
    [
      {
        "PSU.Slot.2": {
          PrimaryStatus: 3,
          DetailedState: "Presence Detected, Power Supply AC lost",
          InputVoltage: 0,
          RedundancyStatus: 4,
        },
        "PS2 Status": { HealthState: 25 },
        ...system("PSRollupStatus"),
      },
      ["power_supply no_input critical"],
    ],
    [system("VoltRollupStatus"), ["subsystem summary critical"]],
  ])("with %j has the causes %j", (changes, causes) => expect(causesOf(write(changes))).toEqual(causes));
});

describe("a SupportAssist collection", () => {
  test("has its time, installed firmware, scaled sensors and log", () => {
    const { source, hardware, sensors, events } = inventoryOf(collection());
    expect(source).toMatchObject({ protocol: "dell-supportassist", collected_at: "2025-03-05T14:00:00.000Z" });
    expect(hardware.firmware.map(({ version }) => version)).toEqual(["2.19.1", "7.00.00.00"]);
    expect(hardware.network_adapters[0].firmware).toBe("22.0.9");
    const readings = Object.fromEntries(sensors.map(({ name, reading }) => [name, reading]));
    expect(readings).toMatchObject({
      "System Board Inlet Temp": 23,
      "System Board Pwr Consumption": 308,
      "CPU2 Temp": null,
    });
    expect(events.at(-1)).toMatchObject({
      severity: "critical",
      time: "2025-03-01T16:00:00.000Z",
      message: "Fan 1A RPM is low.",
    });
  });

  test.each([
    [{ "System Board Inlet Temp": { CurrentReading: 480, HealthState: 25 } }, ["temperature threshold critical"]],
    [{ "System Board CMOS Battery": { HealthState: 25 } }, ["sensor health critical"]],
    [{ "System Board Intrusion": { HealthState: 25 } }, ["chassis intrusion warning"]],
  ])("with %j has the causes %j", (changes, causes) =>
    expect(causesOf(collection(collectionFiles(changes)))).toEqual(causes),
  );

  test("keeps an old fault behind many logins", () => {
    const metrics = metricsOf(
      open(collection({ ...collectionFiles(), [LOG_FILE]: lifecycleLog(MAX_LOG_ENTRIES + 50) })),
    );
    expect(metrics).toMatch(/^hw_log_entries\{.*"critical".*\} 1$/m);
    expect(metrics).toMatch(new RegExp(`^hw_log_entries\\{.*"ok".*\\} ${MAX_LOG_ENTRIES}$`, "m"));
  });

  test("loses only the sections that are missing or cut short, and says which", () => {
    const { [SENSOR_FILE]: _, ...files } = collectionFiles();
    const { source, hardware, events } = inventoryOf(
      collection({ ...files, [LOG_FILE]: lifecycleLog(3).slice(0, -40) }),
    );
    expect([hardware.storage.length, events.length]).toEqual([3, 2]);
    expect(source.missing_sections.map(({ message }) => message)).toEqual([
      "The sensor list is missing, so its sensors are not listed.",
      "The lifecycle log is cut short, so some events may be missing.",
    ]);
  });
});

test("a drive's part number is taken from its PPID, without the rest that identifies the drive", () => {
  const { storage } = inventoryOf(inventoryXml({ [bay(1)]: { PPID: "CN0AB1CDXYZ0012345678A00" } })).hardware;
  expect(storage[1].part_number).toBe("0AB1CD");
});

test("an inventory that is cut short keeps its whole components", () => {
  const xml = inventoryXml();
  const { source, hardware } = inventoryOf(xml.slice(0, xml.indexOf("4C1D77E2")));
  expect([hardware.cpus.length, hardware.memory.length]).toEqual([2, 1]);
  expect(source.missing_sections).toMatchObject([{ section: "hardware inventory" }]);
});

test.each(['"boom"', 'SYSTEM "no-such-file.txt"'])("an entity declared as %s is not expanded", (value) => {
  const xml = inventoryXml()
    .replace("<Inventory", `<!DOCTYPE Inventory [<!ENTITY e ${value}>]>$&`)
    .replace("R740", "&e;");
  const { source, hardware } = inventoryOf(xml);
  expect([hardware.board.model, source.missing_sections]).toEqual(["PowerEdge &e;", undefined]);
});
