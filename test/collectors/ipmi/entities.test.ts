import { expect, test } from "vitest";
import { COMMANDS } from "../../../src/collectors/ipmi/output.ts";
import { treeFrom } from "../../../src/collectors/ipmi/tree.ts";
import { snapshotFrom } from "../../../src/files/raw-package.ts";
import { analyze } from "../../../src/inventory/analyze.ts";
import { loadPciNames } from "../../../src/inventory/pci-names.ts";
import { BUILTIN_RULES } from "../../support/trees.ts";
import { discrete, fan, fru, generic, locator, outputOf, seriesOf, supply, temperature } from "./machine.ts";

const inventoryOf = (output) => analyze(snapshotFrom(treeFrom(output)), loadPciNames({}, "."), BUILTIN_RULES);
const causesOf = (...sensors) =>
  inventoryOf(outputOf(sensors))
    .problems.filter(({ caused_by }) => caused_by === null)
    .map(({ name }) => name)
    .sort();
const LOW = { status: "lcr", limits: ["na", "1", "na", "na", "na", "na"] };
const volts = (name, value, more) => temperature(name, `${value} Volts`, { type: 2, unit: 4, ...more });
const watts = (name, value, more) => temperature(name, `${value} Watts`, { type: 0x0b, unit: 6, entity: 10, ...more });
const presence = (value, entity) => discrete("Fitted", 0x25, value, { entity });
const dimm = (value) => discrete("X", 0x0c, value, { entity: 32, states: 0x50 });

test.each([
  [
    "a bay that another sensor finds empty",
    [presence("Absent", 10), supply("X", "Disabled", { status: "ns" })],
    "power_supply",
    2,
  ],
  [
    "a silent supply that is there",
    [presence("Present", 10), supply("X", "Disabled", { status: "ns" })],
    "power_supply",
    1,
  ],
  ["a supply that says nothing, and draws power", [supply("X", ""), watts("In", 160)], "power_supply", 0],
  ["a supply that says nothing, and draws none", [supply("X", ""), watts("In", 0)], "power_supply", 2],
  ["an empty DIMM slot", [dimm("")], "sensor", 2],
  ["an empty DIMM slot that is called disabled", [dimm("Memory Device Disabled")], "sensor", 2],
  ["a fan that is not fitted", [presence("Absent", 29), fan("X", "0 RPM", LOW)], "fan", 2],
])("%s has a state and no health", (_, sensors, kind, state) => {
  const series = seriesOf(outputOf(sensors));
  expect(series[`${kind}_state X`]).toBe(state);
  expect(series).not.toHaveProperty([`${kind}_health X`]);
  expect(causesOf(...sensors)).toEqual([]);
});

test.each([
  ["a fitted DIMM that is disabled", [dimm("Memory Device Disabled, Presence Detected")]],
  ["a failed supply that is called absent", [presence("Absent", 10), supply("X", "Failure detected")]],
  ["a dead rail on a board that lacks a module", [presence("Absent", 7), volts("X", 0, LOW)]],
  ["a dead fan among fans of one instance", [presence("Absent", 29), presence("Present", 29), fan("X", "0 RPM", LOW)]],
  ["a failed fan with no speed", [generic("X", 4, 7, "Transition to Critical from less severe", { entity: 29 })]],
])("%s is a problem", (_, sensors) => {
  expect(causesOf(...sensors)).toEqual(["X"]);
});

test("a fan's state sensor gives that fan its health, and one problem", () => {
  const sensors = ["Transition to Critical from less severe", "Transition to OK"].flatMap((state, at) => [
    generic(`Fan ${at}`, 4, 7, state, { entity: 29, instance: at }),
    fan(`Duty ${at}`, "40 percent", { unit: 0, percent: true, instance: at }),
  ]);
  expect(seriesOf(outputOf(sensors))).toMatchObject({ "fan_health Duty 0": 2, "fan_health Duty 1": 0 });
  expect(causesOf(...sensors)).toEqual(["Duty 0"]);
});

test("an unplugged supply is one problem and keeps its 0 W, and another supply's low reading counts", () => {
  const unplugged = [
    supply("PS1", "Presence detected, Power Supply AC lost"),
    watts("In 1", 0, LOW),
    fan("PS1 Fan", "0 RPM", { ...LOW, entity: 10 }),
  ];
  expect(causesOf(...unplugged)).toEqual(["PS1"]);
  expect(seriesOf(outputOf(unplugged))["power_watts In 1"]).toBe(0);
  expect(causesOf(...unplugged, watts("In 2", 0, { ...LOW, instance: 2 }))).toEqual(["In 2", "PS1"]);
});

test.each([
  ["", ["Cell", "Fan", "Inlet", "Sagging"]],
  ["Presence detected", ["Cell", "Core", "DIMMs", "Fan", "Inlet", "Rail", "Sagging"]],
])("zeros beside a socket that says %j", (socket, causes) => {
  const sensors = [
    discrete("CPU", 7, socket, { entity: 3, instance: 2 }),
    temperature("Core", "0 degrees C", { ...LOW, entity: 65, instance: 2 }),
    temperature("DIMMs", "0 degrees C", LOW),
    temperature("Inlet", "0 degrees C", { ...LOW, entity: 64 }),
    volts("Rail", 0, LOW),
    volts("Sagging", 0.5, LOW),
    volts("Cell", 0, { ...LOW, entity: 40 }),
    fan("Fan", "0 RPM", LOW),
  ];
  expect(causesOf(...sensors)).toEqual(causes);
});

test("a supply's watts are kept, and an air inlet is the machine's", () => {
  const sensors = [
    supply("PS1", "90 Watts, Presence detected", { unit: 6 }),
    temperature("Temp_Ambient_FP", "25 degrees C", { entity: 64 }),
  ];
  expect(seriesOf(outputOf(sensors))).toMatchObject({ "power_watts PS1": 90, machine_inlet_temperature_celsius: 25 });
});

const whole = (serial) => ({ "Chassis Type": "Rack Mount Chassis", "Product Serial": serial });

test.each([
  [undefined, "SN222222"],
  [{ "Board Serial": "BMC11111" }, "SN222222"],
  [{ "Product Serial": "SN111111" }, "SN111111"],
])("with the built-in FRU %j the machine is %s", (builtin, serial) => {
  const frus = [
    fru("Builtin FRU Device (ID 0)", builtin),
    fru("Riser (ID 1)", { "Product Serial": "RS333333" }),
    fru("Mainboard (ID 2)", whole("SN222222")),
  ];
  expect(inventoryOf(outputOf([], { [COMMANDS.frus]: frus.join("") })).hardware.board.serial).toBe(serial);
});

test("records pair supplies with FRUs that are numbered otherwise", () => {
  const sensors = [1, 2].map((instance) => supply(`PS${instance}`, "Presence detected", { instance }));
  const frus = [0, 1].map((at) => fru(`Module ${at} (ID ${at + 5})`, { "Product Serial": `PW0000${at}` }));
  const output = outputOf(sensors, { [COMMANDS.frus]: frus.join("") });
  output[COMMANDS.records] += locator(5, 10, 1) + locator(6, 10, 2);
  expect(inventoryOf(output).hardware.power_supplies).toMatchObject([{ serial: "PW00000" }, { serial: "PW00001" }]);
});

test.each(["Memory Size", "Memory size"])("a DIMM's %j is read", (field) => {
  const frus = fru("Slot 2 (ID 9)", { "Memory Type": "DDR3 SDRAM", [field]: "8192 MB", "Serial Number": "1a2b3c4d" });
  expect(seriesOf(outputOf([], { [COMMANDS.frus]: frus }))["memory_capacity_bytes Slot 2"]).toBe(2 ** 33);
});
