import { expect, test } from "vitest";
import { entriesIn } from "../../../src/collectors/ipmi/log.ts";
import { sensorsIn } from "../../../src/collectors/ipmi/sensors.ts";
import { discrete, fan, generic, outputOf } from "./machine.ts";

const last = (...sensors) => sensorsIn(outputOf(sensors), false).at(-1);

test.each([
  [0x01, 3, "State Asserted", "Critical"],
  [0x02, 3, "State Asserted", "Critical"],
  [0x04, 3, "State Asserted", "Critical"],
  [0x07, 3, "State Asserted", "Critical"],
  [0xf3, 3, "State Asserted", "Critical"],
  [0x28, 3, "State Asserted", "Warning"],
  [0x08, 3, "State Asserted", "OK"],
  [0x27, 3, "State Asserted", "OK"],
  [0xcc, 3, "State Asserted", "OK"],
  [0x02, 3, "State Deasserted, State Asserted", undefined],
  [0x01, 5, "Limit Not Exceeded", "OK"],
  [0x01, 5, "Limit Exceeded", "Warning"],
  [0x07, 6, "Performance Lags", "Warning"],
  [0x07, 9, "Device Disabled", "OK"],
  [0x0b, 0x0a, "Transition to Degraded", "Warning"],
  [0x07, 0x6f, "Presence detected, Disabled", "Warning"],
  [0x07, 0x6f, "Presence detected, Correctable machine check error", "OK"],
  [0x08, 0x6f, "Presence detected, Config Error: Vendor Mismatch", "Critical"],
  [0x08, 0x6f, "Presence detected, Power Supply Inactive", "OK"],
  [0x0c, 0x6f, "Parity", "Critical"],
  [0x13, 0x6f, "Bus Correctable error", "OK"],
  [0x19, 0x6f, "Soft Power Control Failure", "Critical"],
  [0x22, 0x6f, "S2: sleeping, processor context lost", "OK"],
  [0x23, 0x6f, "Hard reset", "OK"],
  [0x25, 0x6f, "Present, Disabled", "OK"],
  [0x28, 0x6f, "Management controller unavailable", "Warning"],
  [0x2b, 0x6f, "Invalid or unsupported hardware version", "Warning"],
])("type %d, event type %d and %j is %s under any name", (type, event, value, health) => {
  for (const name of ["Fault", "Power Good", "X"]) expect(last(generic(name, type, event, value)).health).toBe(health);
});

test.each([
  [1, "State Asserted", "OK"],
  [1, "State Deasserted", "Critical"],
  [2, "State Asserted", "Critical"],
  [3, "State Deasserted", "OK"],
])("a rail that logs the states %d and says %j is %s", (assertions, value, health) => {
  expect(last(generic("Rail", 2, 3, value, { assertions })).health).toBe(health);
});

test.each([
  ["the BIOS's, beyond its mask", { owner: 0xb1, states: 1 }, "Uncorrectable ECC", undefined],
  ["the BIOS's, with a number of the BMC's", { owner: 0xb1, number: 1, states: 2 }, "Uncorrectable ECC", undefined],
  ["the BIOS's own", { owner: 0xb1, states: 2 }, "Uncorrectable ECC", "Critical"],
  ["a threshold reply's reserved bits", { states: 1 }, "Presence Detected, Configuration Error", undefined],
  ["the same bits within the mask", { states: 0xc0 }, "Presence Detected, Configuration Error", "Critical"],
  ["the BMC's, beyond its mask", { states: 1 }, "Uncorrectable ECC", "Critical"],
])("states that are %s", (_, record, value, health) => {
  expect(last(fan("F", "900 RPM"), discrete("ECC", 0x0c, value, record)).health).toBe(health);
});

test.each([
  ["Memory ECC Uncorr Err | Uncorrectable ECC (UnCorrectable ECC |  DIMMB3) | Asserted", "Critical"],
  ["Memory Mem ECC Warning | Transition to Non-critical from OK ( |  DIMMA1) | Asserted", "Warning"],
  ["Memory #0x02 | Correctable ECC (DIMMA1) | Asserted", "OK"],
  ["Watchdog2 Watchdog | Hard reset | Asserted", "Warning"],
  ["Watchdog 2 #0x03 | Power cycle | Asserted", "Warning"],
  ["Power Unit Status | Power cycle | Asserted", "OK"],
  ["Power Unit Status | AC lost | Asserted", "Critical"],
  ["System Boot Initiated #0x01 | Initiated by hard reset | Asserted", "OK"],
  ["Drive Slot / Bay HDD 1 | Parity Check In Progress | Asserted", "OK"],
  ["Drive Slot HDD 1 | Drive Fault () | Asserted", "Critical"],
  ["System Firmwares POST Err | No usable system memory | Asserted", "Critical"],
  ["System Firmware Progress #0x01 | Memory initialization | Asserted", "OK"],
  ["OS Critical Stop #0x46 | Run-time critical stop | Asserted", "Critical"],
  ["OS Stop/Shutdown #0x46 | OS graceful shutdown | Asserted", "OK"],
  ["Voltage VCORE | State Asserted | Asserted", "Critical"],
  ["Voltage VCORE | State Deasserted | Asserted", "OK"],
  ["Power Supply PWRGD | State Asserted | Asserted", "OK"],
  ["Temperature T | Upper Critical going high | Asserted | Reading 91 > Threshold 90 degrees C", "Critical"],
  ["Temperature T | Upper Non-critical going low  | Asserted", "OK"],
  ["Unknown #0x11 | Bus Fatal Error | Asserted", "Critical"],
  ["Linux kernel panic: Fatal excep", "Critical"],
])("the log's %j is %s", (line, severity) => {
  expect(entriesIn(`   1 | 03/04/25 | 05:06:07 UTC | ${line}\n`)).toMatchObject([{ severity }]);
});
