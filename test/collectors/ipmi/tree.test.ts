import { expect, test } from "vitest";
import { entriesIn } from "../../../src/collectors/ipmi/log.ts";
import { COMMANDS } from "../../../src/collectors/ipmi/output.ts";
import { treeFrom } from "../../../src/collectors/ipmi/tree.ts";
import { snapshotFrom } from "../../../src/files/raw-package.ts";
import { analyze } from "../../../src/inventory/analyze.ts";
import { loadPciNames } from "../../../src/inventory/pci-names.ts";
import { BUILTIN_RULES } from "../../support/trees.ts";
import { discrete, FRUS, fan, fields, generic, outputOf, seriesOf, supply, temperature } from "./machine.ts";

const healthsOf = (series) => Object.entries(series).filter(([key]) => /^(?!system|chassis)\w+_health /.test(key));

test.each([
  [temperature("T", "40 degrees C"), "temperature", 0],
  [temperature("T", "86 degrees C", { status: "unc" }), "temperature", 1],
  [temperature("T", "99 degrees C", { status: "unr" }), "temperature", 2],
  [fan("F", "0 RPM", { status: "lcr" }), "fan", 2],
  [supply("PS1", "Presence detected"), "power_supply", 0],
  [supply("PS1", "85 Watts, Presence detected"), "power_supply", 0],
  [supply("PS1", "Presence detected, Predictive failure"), "power_supply", 1],
  [supply("PS1", "Presence detected, AC out-of-range, but present"), "power_supply", 1],
  [supply("PS1", "Presence detected, Failure detected"), "power_supply", 2],
  [supply("PS1", "Power Supply AC lost"), "power_supply", 2],
  [supply("PS1 Failure", "", { states: 2 }), "sensor", 0],
  [discrete("Bay 1", 0x0d, "Drive Present, Hot Spare, Parity Check In Progress"), "drive", 0],
  [discrete("Bay 1", 0x0d, "Drive Present, Rebuild In Progress"), "drive", 1],
  [discrete("Bay 1", 0x0d, "Drive Present, Drive Fault"), "drive", 2],
  [discrete("HDD Status", 0x0d, "Drive Fault"), "sensor", 2],
  [discrete("Mem", 0x0c, ""), "sensor", 0],
  [discrete("Mem", 0x0c, "Correctable ECC, Presence Detected"), "sensor", 0],
  [discrete("Mem", 0x0c, "Correctable ECC logging limit reached"), "sensor", 1],
  [discrete("Mem", 0x0c, "Uncorrectable ECC"), "sensor", 2],
  [discrete("CPU", 7, "Presence detected, Throttled"), "sensor", 0],
  [discrete("CPU", 7, "IERR, Presence detected"), "sensor", 2],
  [discrete("Unit", 9, "Power off/down, AC lost"), "sensor", 0],
  [discrete("Unit", 9, "240VA power down"), "sensor", 2],
  [discrete("Watchdog", 0x23, "Timer expired"), "sensor", 0],
  [discrete("Cell", 0x29, "Low"), "sensor", 1],
  [discrete("Cell", 0x29, "Failed, Presence Detected"), "sensor", 2],
  [generic("PS Redundancy", 8, 0x0b, "Fully Redundant"), "redundancy", 0],
  [generic("PS Redundancy", 8, 0x0b, "Non-Redundant: Sufficient from Insufficient"), "redundancy", 1],
  [generic("Fan Redundancy", 4, 0x0b, "Redundancy Lost"), "redundancy", 2],
  [generic("5V PG", 2, 3, "State Deasserted"), "sensor", 0],
  [generic("5V PG", 2, 3, "State Asserted"), "sensor", 2],
  [generic("CPU_CATERR", 7, 3, "State Asserted"), "sensor", 2],
  [generic("Power Good", 9, 3, "State Asserted"), "sensor", 0],
  [generic("BIOS Default", 0x12, 3, "State Asserted"), "sensor", 0],
  [generic("Disk", 0x0d, 4, "Predictive Failure Deasserted"), "sensor", 0],
  [generic("Disk", 0x0d, 4, "Predictive Failure Asserted"), "sensor", 1],
  [generic("VR", 2, 7, "Transition to Non-critical from more severe"), "sensor", 1],
  [generic("VR", 2, 7, "Transition to Critical from less severe"), "sensor", 2],
])("%j is a %s of health %d, and so is the system", (sensor, kind, health) => {
  const series = seriesOf(outputOf([sensor]));
  expect(healthsOf(series)).toEqual([[`${kind}_health ${sensor.name}`, health]]);
  expect(series["system_health System 1"]).toBe(health);
});

test.each([
  [temperature("X", "No Reading", { status: "ns" }), "temperature", 9],
  [fan("X", "Disabled", { status: "ns" }), "fan", 1],
  [supply("X", ""), "power_supply", 2],
  [supply("X", "0 Watts"), "power_supply", 2],
  [generic("X", 0x1b, 8, "Device Absent"), "sensor", 2],
  [discrete("X", 0xc0, "OEM Specific"), "sensor", 0],
])("%j has only a state", (sensor, kind, state) => {
  const own = Object.entries(seriesOf(outputOf([sensor]))).filter(([key]) => / X$/.test(key));
  expect(own).toEqual([[`${kind}_state X`, state]]);
});

test("readings come in the exporter's units", () => {
  const limits = ["na", "na", "41.000", "104.000", "122.000", "na"];
  const sensors = [
    temperature("Intake", "77 degrees F", { unit: 2, limits }),
    temperature("Margin", "-41 degrees C"),
    temperature("Cut", "100.50 degrees "),
    fan("Duty", "35.28 percent, Transition to Running", { unit: 0, percent: true, event: 0x0a }),
    temperature("Load", "12 percent", { type: 0x0b, unit: 0, percent: true }),
    temperature("Feed", "0.60 Amps", { type: 3, unit: 5 }),
  ];
  const power = " dc 2c 01 10 00 00 02 f0 00 00 00 00 00 e8 03 00\n 00 40\n";
  expect(seriesOf(outputOf(sensors, { [COMMANDS.power]: power }))).toMatchObject({
    "temperature_celsius Intake": 25,
    "temperature_threshold_celsius Intake lower warning": 5,
    "temperature_threshold_celsius Intake upper warning": 40,
    "temperature_threshold_celsius Intake upper critical": 50,
    "temperature_celsius Margin": -41,
    "temperature_celsius Cut": 100.5,
    "fan_speed_ratio Duty": expect.closeTo(0.3528),
    "sensor_ratio Load": 0.12,
    "current_amperes Feed": 0.6,
    "chassis_power_watts Chassis 1": 300,
  });
  const idle = outputOf(sensors, { [COMMANDS.power]: power.replace("40", "00") });
  expect(seriesOf(idle)).not.toHaveProperty("chassis_power_watts Chassis 1");
});

test("sensors with equal or odd names keep their own readings and limits", () => {
  const limit = (upper) => ["na", "na", "na", "na", upper, "na"];
  const series = seriesOf(
    outputOf([
      temperature("Temp", "50 degrees C", { entity: 3, instance: 1, limits: limit(80) }),
      temperature("Temp", "51 degrees C", { entity: 3, instance: 2, limits: limit(81) }),
      temperature("A|B, °C", "52 degrees C", { limits: limit(82) }),
      temperature("Own", "53 degrees C", { number: 9 }),
      temperature("Bridged", "54 degrees C", { number: 9, owner: 0x2c }),
    ]),
  );
  expect(series).toMatchObject({
    "temperature_celsius CPU 1 Temp": 50,
    "temperature_celsius CPU 2 Temp": 51,
    "temperature_threshold_celsius CPU 2 Temp upper critical": 81,
    "temperature_threshold_celsius A|B, °C upper critical": 82,
    "temperature_celsius Own": 53,
    "temperature_celsius Bridged": 54,
  });
});

test("a sensor keeps its resource when it has no reading, and when records are added before it", () => {
  const pathsOf = (...sensors) =>
    Object.entries(treeFrom(outputOf(sensors))).flatMap(([path, { Name }]) => (Name === "F" ? path : []));
  const silent = fan("F", "No Reading", { number: 0x30, status: "ns" });
  expect(pathsOf(fan("F", "900 RPM", { number: 0x30 }))).toEqual(["/redfish/v1/Chassis/1/Sensors/30"]);
  expect(pathsOf(fan("E", "900 RPM"), silent)).toEqual(["/redfish/v1/Chassis/1/Sensors/30"]);
});

test("a host that is off has no failed fans, but may be too hot", () => {
  const sensors = [fan("F", "0 RPM", { status: "lnr" }), temperature("T", "48 degrees C", { status: "unc" })];
  const series = seriesOf(outputOf(sensors, { [COMMANDS.chassis]: fields({ "System Power": "off" }) }));
  expect(healthsOf(series)).toEqual([["temperature_health T", 1]]);
  expect(series).toMatchObject({ "system_power_on System 1": 0, "fan_state F": 6 });
});

test.each([
  ["", {}, 0, 0],
  ["System unplugged from LAN", {}, 0, 0],
  ["General Chassis intrusion", {}, 1, 1],
  ["", { "Chassis Intrusion": "active" }, 1, 1],
  ["", { "Power Control Fault": "true" }, 0, 1],
  ["", { "Power Interlock": "active" }, 0, 1],
  ["", { "Power Interlock": "inactive", "Last Power Event": "ac-failed" }, 0, 0],
  ["", { "Cooling/Fan Fault": "true" }, 0, 1],
])("the chassis, with its switch at %j and the status %j", (value, status, intrusion, health) => {
  const chassis = fields({ "System Power": "on", ...status });
  expect(seriesOf(outputOf([discrete("Intrusion", 5, value)], { [COMMANDS.chassis]: chassis }))).toMatchObject({
    "chassis_intrusion Chassis 1": intrusion,
    "chassis_health Chassis 1": health,
    "system_health System 1": health,
  });
});

const SUPPLIES = [1, 2, 3].map((instance) =>
  supply("Status", ["Presence detected", "Presence detected, Power Supply AC lost", ""][instance - 1], { instance }),
);

test("the inventory has the fitted parts, and blames the supply", () => {
  const output = outputOf(SUPPLIES, { [COMMANDS.frus]: FRUS });
  const { hardware, problems } = analyze(snapshotFrom(treeFrom(output)), loadPciNames({}, "."), BUILTIN_RULES);
  expect(hardware.board).toMatchObject({ model: "Rack 2: Mark II", serial: "PR90817263", status: "critical" });
  expect(hardware.power_supplies).toMatchObject([
    { serial: "PW11111111", status: "ok" },
    { serial: "PW22222222", status: "critical" },
  ]);
  expect(hardware.memory).toMatchObject([{ name: "CPU1 DIMM A1", serial: "3f9a01c7" }]);
  expect(hardware.firmware).toMatchObject([{ version: "3.45" }]);
  expect(problems[0]).toMatchObject({
    name: "PSU 2 Status",
    message: 'Power supply "PSU 2 Status" has no input. The BMC says: Power Supply AC lost.',
  });
  expect(seriesOf(output)).toMatchObject({
    "power_supply_input_ok PSU 1 Status": 1,
    "power_supply_input_ok PSU 2 Status": 0,
  });
});

test("every document can be reached from the root, and no link is dead", () => {
  const more = { [COMMANDS.frus]: FRUS, [COMMANDS.log]: "   1 | Linux kernel panic: Oops\n" };
  const tree = treeFrom(outputOf([...SUPPLIES, fan("F", "1 RPM"), generic("R", 4, 0x0b, "")], more));
  const reached = new Set(["/redfish/v1"]);
  for (const path of reached)
    for (const [, link] of JSON.stringify(tree[path] ?? {}).matchAll(/"@odata.id":"([^"]+)"/g)) reached.add(link);
  expect([...reached].sort()).toEqual(Object.keys(tree).sort());
});

test.each([
  [
    "  1a | 03/04/2021 | 05:06:07 | Memory #0x02 | Uncorrectable ECC (DIMMA1) | Asserted",
    "2021-03-04T05:06:07Z",
    "Critical",
  ],
  [
    "  1a | 03/04/21 | 05:06:07 UTC | Fan A|B | Lower Non-critical going low  | Asserted | Reading 1",
    "2021-03-04T05:06:07Z",
    "Warning",
  ],
  ["  1a | 01/01/70 | 00:00:09 UTC | Power Supply PS1 | Failure detected | Deasserted", "1970-01-01T00:00:09Z", "OK"],
  ["  1a |  Pre-Init  |0000004455| Power Supply PS1 | Failure detected () | Asserted", undefined, "Critical"],
  ["  1a | OEM record e0 | 0102030405060708090a0b0c0d", undefined, "OK"],
])("the log line %j", (line, created, severity) => {
  expect(entriesIn(`SEL has no entries\n${line}\n`)).toMatchObject([{ id: 26, created, severity }]);
});

test("output that is cut off anywhere still gives a system", () => {
  const whole = outputOf([...SUPPLIES, fan("F", "1 RPM", { shared: 3 })], { [COMMANDS.frus]: FRUS });
  for (const [command, text] of Object.entries(whole))
    for (let end = 0; end < text.length; end += 7)
      expect(treeFrom({ ...whole, [command]: text.slice(0, end) })).toHaveProperty(["/redfish/v1/Systems/1"]);
});
