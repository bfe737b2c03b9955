/** What stands for the machine as a whole: its draw, its inlet and its identity. */
import { expect, test } from "vitest";
import {
  added,
  CHASSIS,
  INLET,
  OFF,
  POWER,
  SUPPLY,
  SYSTEM,
  server,
  temperature,
  to,
  wattmeter,
} from "../diagnosis/support.ts";
import { samplesOf } from "../support/trees.ts";

const SENSOR = `${CHASSIS}/Sensors/Extra`;
const TRAY = { "Chassis/Tray": added("Chassis", { ChassisType: "Module", Links: { ContainedBy: to(CHASSIS) } }) };

const seriesOf = (metric, changeSets) => samplesOf(server(...changeSets)).filter(({ name }) => name === metric);
const figuresOf = (metric, changeSets) =>
  seriesOf(metric, changeSets).map(({ labels, value }) => [labels.resource, value]);
const drawing = (PowerConsumedWatts, chassis = CHASSIS) => ({
  [`${chassis}/Power`]: added("Power", { Status: undefined, PowerControl: [{ MemberId: "0", PowerConsumedWatts }] }),
});
const input = (Reading) => added("PowerSupplyMetrics", { Status: undefined, InputPowerWatts: { Reading } });
const SUPPLIES = {
  [`${SUPPLY}/Metrics`]: input(210),
  [`${POWER}/PowerSupplies/Right`]: added("PowerSupply", { Name: "Right supply", SerialNumber: "PW3302" }),
  [`${POWER}/PowerSupplies/Right/Metrics`]: input(190),
};

test.each([
  ["the chassis's own figure", [drawing(380), SUPPLIES], [[CHASSIS, 380]]],
  ["a sensor of the total", [{ [SENSOR]: wattmeter("Total Power", 395) }, SUPPLIES], [[SENSOR, 395]]],
  ["the sum of the supplies' input", [SUPPLIES], [[CHASSIS, 400]]],
  ["the supplies' input, where the chassis says 0 W", [drawing(0), SUPPLIES], [[CHASSIS, 400]]],
  ["0 W while the host is off", [drawing(0), { [SYSTEM]: OFF }], [[CHASSIS, 0]]],
  ["not 0 W while the host runs", [drawing(0)], []],
  ["not a tray's", [TRAY, drawing(900, "Chassis/Tray")], []],
  ["not a processor's", [{ [SENSOR]: wattmeter("CPU Total Power", 120) }], []],
])("the machine's draw is %s", (_, changeSets, wanted) => {
  expect(figuresOf("hw_machine_power_watts", changeSets)).toEqual(wanted);
});

test.each([
  ["Ambient", true],
  ["01-Inlet Ambient", true],
  ["System Board Inlet Temp", true],
  ["Front Panel Temp", true],
  ["PSU1 Inlet Temp", false],
  ["Riser 2 Inlet", false],
  ["Exhaust Temp", false],
])("whether %s is the machine's inlet: %s", (Name, isInlet) => {
  expect(figuresOf("hw_machine_inlet_temperature_celsius", [{ [INLET]: { Name } }])).toEqual(
    isInlet ? [[INLET, 21]] : [],
  );
});

test.each([
  ["precedes an ambient sensor", [{ [SENSOR]: temperature("Ambient", 30) }], [[INLET, 21]]],
  ["may be known by its context alone", [{ [INLET]: { Name: "T7", PhysicalContext: "Intake" } }], [[INLET, 21]]],
  ["is never a tray's", [TRAY, { [INLET]: null, "Chassis/Tray/Sensors/In": temperature("Inlet Temp", 33) }], []],
])("the inlet %s", (_, changeSets, wanted) => {
  expect(figuresOf("hw_machine_inlet_temperature_celsius", changeSets)).toEqual(wanted);
});

const FRAME = { [CHASSIS]: { Model: "Frame 4", SerialNumber: "FR8800" } };

test.each([
  [
    "its system's",
    [FRAME],
    { manufacturer: "Acme", model: "Anvil 2", serial: "AN2041", service_tag: "AN2041", bios_version: "3.1" },
  ],
  [
    "its chassis's, where the system has placeholders",
    [FRAME, { [SYSTEM]: { Model: "", SerialNumber: "To be filled by O.E.M." } }],
    { model: "Frame 4", serial: "FR8800" },
  ],
  [
    "the enclosure's, for several nodes",
    [FRAME, { "Systems/T": added("ComputerSystem", { BiosVersion: "3.1", SerialNumber: "AN2042" }) }],
    { model: "Frame 4", serial: "FR8800" },
  ],
  [
    "the host's, beside a baseboard",
    [{ "Systems/Board": added("ComputerSystem", { Model: "Octet", SerialNumber: "OC1234" }) }],
    { model: "Anvil 2", serial: "AN2041" },
  ],
  [
    "completed by the BMC that manages the host",
    [
      {
        "Managers/A": added("Manager", { FirmwareVersion: "0.9" }),
        "Managers/B": added("Manager", { FirmwareVersion: "5.2", Links: { ManagerForServers: [to(SYSTEM)] } }),
      },
    ],
    { bmc_version: "5.2" },
  ],
])("the machine's identity is %s", (_, changeSets, labels) => {
  expect(seriesOf("hw_machine_info", changeSets)).toMatchObject([{ labels, value: 1 }]);
});
