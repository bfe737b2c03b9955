import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.ts";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { explain } from "../../src/series/explain.ts";
import { ReadingPatcher } from "../../src/series/patch-readings.ts";
import { atOnce } from "../../src/snapshot/pace.ts";
import {
  added,
  CARD,
  CHASSIS,
  CPU_HEAT,
  CRITICAL,
  causes,
  DRIVE,
  FAN,
  INLET,
  limits,
  MIRROR,
  machineOf,
  OFF,
  PORT,
  RAIL,
  STORAGE,
  SUPPLY,
  SYSTEM,
  server,
  temperature,
  to,
  wattmeter,
} from "../diagnosis/support.ts";
import { BUILTIN_RULES, OK } from "../support/trees.ts";

const PROBE = `${CHASSIS}/Sensors/Probe`;
const OLD_POWER = `${CHASSIS}/Power`;

const valuesIn = (machine, metric, resource) =>
  (machine.series.get(`hw_${metric}`) ?? [])
    .filter(({ allLabels }) => !resource || allLabels.resource === resource)
    .map(({ shown }) => shown)
    .sort((a, b) => a - b);

/** Rows of [what, changes, metric, the values that stay, how many are dropped]. */
function table(rows, resource) {
  test.each(rows)("%s", (_, changes, metric, kept, dropped) => {
    const machine = machineOf(server(changes));
    expect(valuesIn(machine, metric, resource)).toEqual(kept);
    expect(machine.invalid).toBe(dropped);
  });
}

const probe = (name, reading, more) => ({ [PROBE]: temperature(name, reading, more) });
const operation = (OperationName) => ({ [MIRROR]: { Operations: [{ OperationName, PercentageComplete: 0 }] } });
const power = (draw, supplies = [], control = {}) => ({
  [SUPPLY]: null,
  [OLD_POWER]: added("Power", {
    Status: undefined,
    PowerControl: [{ PowerConsumedWatts: draw, ...control }],
    PowerSupplies: supplies.map((supply, at) => ({
      Name: `PSU ${at}`,
      SerialNumber: `PW10${at}`,
      Status: OK,
      ...supply,
    })),
  }),
});

describe("values that no hardware has", () => {
  table([
    ["a fan that turns backwards", { [FAN]: { Reading: -(2 ** 31) } }, "fan_speed_rpm", [7000], 1],
    ["a fan at 65535", { [FAN]: { Reading: 65535 } }, "fan_speed_rpm", [7000], 1],
    ["guard: a stopped fan", { [FAN]: { Reading: 0 } }, "fan_speed_rpm", [0, 7000], 0],
    ["-128 °C", { [CPU_HEAT]: { Reading: -128 } }, "temperature_celsius", [21], 1],
    ["255 °C", { [CPU_HEAT]: { Reading: 255 } }, "temperature_celsius", [21], 1],
    [
      "guard: frost, and a chip at 127 °C",
      { [INLET]: { Reading: -40 }, [CPU_HEAT]: { Reading: 127 } },
      "temperature_celsius",
      [-40, 127],
      0,
    ],
    ["a rail of 33,400 V", { [RAIL]: { Reading: 33400 } }, "voltage_volts", [], 1],
    ["guard: a dead rail", { [RAIL]: { Reading: 0 } }, "voltage_volts", [0], 0],
    ["guard: a bus of 800 V", { [RAIL]: { Reading: 800 } }, "voltage_volts", [800], 0],
    ["guard: a feed in kV", { [RAIL]: { Reading: 11, ReadingUnits: "kV" } }, "voltage_volts", [11000], 0],
    ["guard: a negative rail", { [RAIL]: { Reading: -48 } }, "voltage_volts", [-48], 0],
    ["a cap of 65535 W", power(300, [], { PowerLimit: { LimitInWatts: 65535 } }), "chassis_power_limit_watts", [], 1],
    [
      "guard: a rack's cap",
      power(300, [], { PowerLimit: { LimitInWatts: 120000 } }),
      "chassis_power_limit_watts",
      [120000],
      0,
    ],
    ["6 lanes", { [CARD]: { PCIeInterface: { LanesInUse: 6 } } }, "pcie_lanes", [], 1],
    ["guard: 1 lane", { [CARD]: { PCIeInterface: { LanesInUse: 1 } } }, "pcie_lanes", [1], 0],
    ["a size in MiB", { [DRIVE]: { CapacityBytes: 7630885 } }, "drive_capacity_bytes", [96e10, 96e10], 1],
    ["guard: a small card", { [DRIVE]: { CapacityBytes: 256e6 } }, "drive_capacity_bytes", [256e6, 96e10, 96e10], 0],
    [
      "a port at 65535 Mbit/s",
      { [PORT]: { CurrentLinkSpeedMbps: 65535 } },
      "network_port_speed_bytes_per_second",
      [],
      1,
    ],
    [
      "guard: a port with no speed",
      { [PORT]: { CurrentLinkSpeedMbps: 0 } },
      "network_port_speed_bytes_per_second",
      [0],
      0,
    ],
    [
      "a count of all ones",
      { [`${PORT}/Metrics`]: added("PortMetrics", { Status: undefined, RXErrors: 2 ** 32 - 1 }) },
      "network_port_receive_errors_total",
      [],
      1,
    ],
    [
      "guard: a larger count",
      { [`${PORT}/Metrics`]: added("PortMetrics", { Status: undefined, RXErrors: 2 ** 33 }) },
      "network_port_receive_errors_total",
      [2 ** 33],
      0,
    ],
    ["an operation that is none", operation("No operation in progress"), "volume_operation_progress_ratio", [], 1],
    ["guard: a rebuild that has just begun", operation("Rebuild"), "volume_operation_progress_ratio", [0], 0],
  ]);

  test("guard: the part's bad health outlives its reading", () => {
    const machine = machineOf(server({ [RAIL]: { Reading: 33400, ...CRITICAL } }));
    expect(causes(diagnose(machine))).toEqual([`critical health ${RAIL}`]);
  });
});

describe("limits that are not set", () => {
  const row = (what, name, reading, levels, kept) => [
    what,
    probe(name, reading, limits(levels)),
    "temperature_threshold_celsius",
    kept,
    Object.keys(levels).length - kept.length,
  ];
  table(
    [
      row("-1 throughout", "NIC", 49, { UpperCritical: 85, UpperFatal: -1, LowerCaution: -1, LowerCritical: -1 }, [85]),
      row("-1 throughout, in frost", "Air", -5, { UpperCritical: -1, UpperFatal: -1, LowerCritical: -1 }, []),
      row("a lone upper -1", "NIC", 49, { UpperCritical: -1 }, []),
      row("a lone lower -1", "NIC", 49, { UpperCritical: 85, LowerCritical: -1 }, [85]),
      row("a lower -1 out of order", "NIC", 49, { LowerCritical: -7, LowerFatal: -1 }, [-7]),
      row("-127 and 65535", "NIC", 49, { LowerCritical: -127, UpperCritical: 85, UpperFatal: 65535 }, [85]),
      row("guard: a lower -1 in its place", "Air", 20, { LowerCaution: 3, LowerCritical: -1 }, [-1, 3]),
      row("guard: a lower -1 that is passed", "Air", -6, { LowerCritical: -1 }, [-1]),
      row("guard: a margin known by its reading", "CPU1 Thermal", -48, { UpperCaution: -1 }, [-1]),
      row("guard: a margin that is used up", "CPU1 DTS", 0, { UpperCaution: -1 }, [-1]),
      row("guard: a margin that counts down", "GPU TLimit", 55, { LowerCritical: -1 }, [-1]),
    ],
    PROBE,
  );
});

describe("0 °C", () => {
  const emptySlot = `${SYSTEM}/Memory/B2`;
  table(
    [
      ["in an empty DIMM slot", probe("DIMM B2 Temp", 0), "temperature_celsius", [], 1],
      [
        "of a slot known by its link",
        {
          ...probe("T17", 0, { RelatedItem: [to(emptySlot)] }),
          [emptySlot]: added("Memory", { Status: { State: "Absent" } }),
        },
        "temperature_celsius",
        [],
        1,
      ],
      ["guard: of the air", probe("PSU1 Inlet", 0), "temperature_celsius", [0], 0],
      ["guard: of something unknown", probe("Outdoor", 0), "temperature_celsius", [0], 0],
      ["guard: of a margin", probe("CPU1 Margin", 0), "temperature_celsius", [0], 0],
      ["guard: in frost", { ...probe("DIMM B2 Temp", 0), [INLET]: { Reading: -9 } }, "temperature_celsius", [0], 0],
      ["guard: of a sensor that reports a fault", probe("DIMM B2 Temp", 0, CRITICAL), "temperature_celsius", [0], 0],
    ],
    PROBE,
  );
});

describe("watts and volts", () => {
  const [DRAW, IN, OUT, VOLTS] = [
    "chassis_power_watts",
    "power_supply_input_watts",
    "power_supply_output_watts",
    "power_supply_input_volts",
  ];
  const rated = (PowerInputWatts, more) => ({ PowerCapacityWatts: 750, PowerInputWatts, ...more });
  const live = { LineInputVoltage: 230, LastPowerOutputWatts: 280 };
  const idle = { LineInputVoltage: 0, LastPowerOutputWatts: 0 };
  const stale = { LastPowerOutputWatts: 275 };
  const off = { [SYSTEM]: OFF };
  table([
    ["0 W on a running host", power(0), DRAW, [], 1],
    ["guard: 0 W on a host that is off", { ...power(0), ...off }, DRAW, [0], 0],
    ["a total of 0 W on a running host", { [PROBE]: wattmeter("Total Power", 0) }, "power_watts", [], 1],
    ["guard: a riser that draws nothing", { [PROBE]: wattmeter("Riser Power", 0) }, "power_watts", [0], 0],
    ["4 W beside a supply that draws 179", power(4, [rated(179)]), DRAW, [], 1],
    ["guard: that supply's draw", power(4, [rated(179)]), IN, [179], 1],
    ["guard: 4 W on standby", power(4, [rated(12)]), DRAW, [4], 0],
    ["guard: a node that is off beside shared supplies", { ...power(4, [rated(600)]), ...off }, DRAW, [4], 0],
    ["no supply of a running host has volts or watts", power(300, [idle, idle]), VOLTS, [], 4],
    ["guard: an unplugged supply that calls itself sound", power(300, [live, idle]), VOLTS, [0, 230], 0],
    [
      "guard: a spare that delivers nothing",
      power(300, [live, { ...live, LastPowerOutputWatts: 0 }]),
      OUT,
      [0, 280],
      0,
    ],
    ["guard: a failed supply among unmetered ones", power(300, [idle, { ...idle, ...CRITICAL }]), VOLTS, [0], 2],
    ["guard: supplies of a host that is off", { ...power(0, [idle, idle]), ...off }, OUT, [0, 0], 0],
    ["a dead supply's last output, with no input stated", power(300, [live, { ...stale, ...CRITICAL }]), OUT, [280], 1],
    ["a dead supply's last output, at 0 V", power(300, [live, { ...stale, LineInputVoltage: 0 }]), OUT, [280], 1],
    [
      "a dead supply's last output, with its input lost",
      power(300, [{ ...stale, LineInputStatus: "LossOfInput" }]),
      OUT,
      [],
      1,
    ],
    [
      "a dead supply's last output, beside one that carries the load",
      power(300, [{ LastPowerOutputWatts: 280 }, { ...stale, ...CRITICAL }]),
      OUT,
      [280],
      1,
    ],
    ["guard: a failing supply that still delivers", power(600, [live, { ...live, ...CRITICAL }]), OUT, [280, 280], 0],
    ["guard: the same where no input is metered", power(600, [stale, { ...stale, ...CRITICAL }]), OUT, [275, 275], 0],
    [
      "an offline supply's last output",
      power(300, [{ ...stale, Status: { State: "UnavailableOffline" } }]),
      OUT,
      [],
      1,
    ],
    [
      "guard: a spare's output",
      power(300, [live, { LastPowerOutputWatts: 6, Status: { State: "StandbySpare" } }]),
      OUT,
      [6, 280],
      0,
    ],
    ["ratings for a draw", power(140, [rated(900), rated(900)]), IN, [], 2],
    [
      "a rating that only the input range has",
      power(140, [{ PowerInputWatts: 900, InputRanges: [{ OutputWattage: 750 }] }]),
      IN,
      [],
      1,
    ],
    [
      "ratings for draw and output, with no other figure",
      power(null, [rated(900, { PowerOutputWatts: 750 })]),
      OUT,
      [],
      2,
    ],
    ["ratings on a host that is off", { ...power(0, [rated(900)]), ...off }, IN, [], 1],
    ["guard: supplies at full load", power(1560, [rated(780), rated(780)]), IN, [780, 780], 0],
    ["guard: supplies that other nodes share", power(140, [rated(600), rated(600)]), IN, [600, 600], 0],
  ]);
});

describe("no life left on a Dell boot card", () => {
  const boot = (more, card = "AHCI.Slot.2-1") => ({
    [SYSTEM]: { Manufacturer: "Dell Inc." },
    [`${STORAGE}/Drives/Disk.Direct.0-0:${card}`]: added("Drive", {
      SerialNumber: "BT4410",
      MediaType: "SSD",
      PredictedMediaLifeLeftPercent: 0,
      ...more,
    }),
  });
  const LIFE = "drive_life_left_ratio";
  table([
    ["a sound drive", boot({}), LIFE, [], 1],
    ["guard: a drive that predicts its failure", boot({ FailurePredicted: true }), LIFE, [0], 0],
    [
      "guard: a drive with few spare blocks",
      boot({ Oem: { Dell: { DellPhysicalDisk: { AvailableSparePercent: 4 } } } }),
      LIFE,
      [0],
      0,
    ],
    ["guard: a drive on a RAID card", boot({}, "RAID.Slot.1-1"), LIFE, [0], 0],
  ]);
});

test("another view's true value takes a placeholder's place, and both are read again", () => {
  const metrics = `${CHASSIS}/EnvironmentMetrics`;
  const machine = machineOf(
    server(power(0), { [metrics]: added("EnvironmentMetrics", { Status: undefined, PowerWatts: { Reading: 310 } }) }),
  );
  expect(valuesIn(machine, "chassis_power_watts")).toEqual([310]);
  expect(machine.needs().always).toEqual(
    expect.arrayContaining([OLD_POWER, metrics].map((one) => `/redfish/v1/${one}`)),
  );
});

test.each([
  ["becomes a placeholder", 7100, -1, false],
  ["stops being one", -1, 7100, false],
  ["only moves", 7100, 7200, true],
])("a refresh in which a reading %s", (_, before, after, isPatched) => {
  const [first, second] = [before, after].map((Reading) => snapshotFrom(server({ [FAN]: { Reading } })));
  const builder = new MachineBuilder(BUILTIN_RULES);
  const patcher = new ReadingPatcher(builder.build(first));
  expect(patcher.newValues(atOnce(builder.changedValues(second))) !== undefined).toBe(isPatched);
});

test("rules explain names each placeholder", () => {
  const { invalid } = explain(snapshotFrom(server({ [RAIL]: { Reading: 33400 } })), BUILTIN_RULES);
  expect(invalid.map(({ place }) => place)).toEqual([`/redfish/v1/${RAIL}#/Reading`]);
});
