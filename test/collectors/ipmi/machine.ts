/** Invented machines, as their sensor records and as ipmitool prints them. */
import { COMMANDS, hexOf } from "../../../src/collectors/ipmi/output.ts";
import { treeFrom } from "../../../src/collectors/ipmi/tree.ts";
import { samplesOf } from "../../support/trees.ts";

export const temperature = (name, value, more) => ({ name, value, type: 1, event: 1, unit: 1, ...more });
export const fan = (name, value, more) => ({ name, value, type: 4, event: 1, unit: 18, entity: 29, ...more });
export const discrete = (name, type, value, more) => ({ name, value, type, event: 0x6f, states: 0x7fff, ...more });
export const generic = (name, type, event, value, more) => discrete(name, type, value, { event, ...more });
export const supply = (name, value, more) => discrete(name, 8, value, { entity: 10, ...more });

const filled = (sensor, at) => ({ number: at + 1, owner: 0x20, entity: 7, instance: 1, status: "ok", ...sensor });

/** A compact record. */
export function recordOf(sensor, at = 0) {
  const { name, number, owner, entity, instance, type, event, states = 0, unit = 0, ...more } = filled(sensor, at);
  const label = Buffer.from(name, "latin1");
  const record = Buffer.concat([Buffer.alloc(32), label]);
  record.set([at + 1, 0, 0x51, 2, record.length - 5, owner, 0, number, entity, instance, 0x63, 0x40, type, event]);
  record.writeUInt16LE(more.assertions ?? 0, 14);
  record.writeUInt16LE(states, 18);
  record.set([0xc0 | (more.percent ? 1 : 0), unit, 0, more.shared ?? 0], 20);
  record[31] = 0xc0 | label.length;
  return record;
}

/** A FRU locator record, as a line of the dump. */
export const locator = (fruId, entity, instance) =>
  `${hexOf(Buffer.from([0, 1, 0x51, 0x11, 11, 0x20, fruId, 0x80, 0, 0, 0x10, 0, entity, instance, 0, 0xc0]))}\n`;

function readingRow(sensor, at) {
  const { name, number, status, entity, instance, value } = filled(sensor, at);
  const hex = number.toString(16).toUpperCase().padStart(2, "0");
  return `${name.padEnd(16)} | ${hex}h | ${status.padEnd(3)} | ${String(entity).padStart(2)}.${instance} | ${value}\n`;
}

const thresholdRow = ({ name, limits = Array(6).fill("na") }) =>
  `${[name.padEnd(16), "na", "unspecified", "na", ...limits].join(" | ")}\n`;

export const fields = (values) =>
  Object.entries(values)
    .map(([name, value]) => ` ${name.padEnd(21)} : ${value}\n`)
    .join("");

export const fru = (heading, values) =>
  `FRU Device Description : ${heading}\n${values ? fields(values) : " Device not present (Requested sensor, data, or record not found)\n"}\n`;

export function outputOf(sensors, more = {}) {
  return {
    [COMMANDS.controller]: fields({ "Firmware Revision": "3.45", "Product Name": "Unknown (0x921)" }),
    [COMMANDS.records]: sensors.map((sensor, at) => `${hexOf(recordOf(sensor, at))}\n`).join(""),
    [COMMANDS.readings]: sensors.map(readingRow).join(""),
    [COMMANDS.thresholds]: sensors.map(thresholdRow).join(""),
    [COMMANDS.chassis]: fields({ "System Power": "on", "Chassis Intrusion": "inactive", "Drive Fault": "false" }),
    ...more,
  };
}

export const FRUS = [
  fru("Builtin FRU Device (ID 0)", {
    "Chassis Serial": "CH77120045",
    "Board Mfg": "Example Boards",
    "Board Serial": "BD55310977",
    "Board Extra": "SITE-KEEP-OUT",
    "Product Manufacturer": "Example Inc",
    "Product Name": "Rack 2: Mark II",
    "Product Serial": "PR90817263",
    "Product Asset Tag": "TAG40417",
  }),
  fru("PSU2 FRU (ID 2)", { "Product Name": "PW-750", "Product Serial": "PW22222222" }),
  fru("PSU1 FRU (ID 1)", { "Product Name": "PW-750", "Product Serial": "PW11111111" }),
  fru("PSU3 FRU (ID 3)"),
  fru("CPU1 DIMM A1 (ID 9)", { "Memory Type": "DDR3 SDRAM", "Memory Size": "8192 MB", "Serial Number": "3f9a01c7" }),
  fru("CPU1 DIMM A2 (ID 10)"),
  fru("Backplane (ID 20)", { "Board Serial": "BP60606161" }),
].join("");

/** As { "metric name-label": value }, without hw_. */
export function seriesOf(output) {
  const key = ({ name, labels }) =>
    [name.slice(3), labels.name, labels.bound, labels.level, labels.severity].filter(Boolean).join(" ");
  return Object.fromEntries(samplesOf(treeFrom(output)).map((sample) => [key(sample), sample.value]));
}
