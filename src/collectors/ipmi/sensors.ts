/** Sensors, from their records and ipmitool's two lists of them. */

import type { ClientOutput } from "../../snapshot/client-output.ts";
import { number } from "../../snapshot/json.ts";
import { addTo, type Group, groupBy } from "../../snapshot/lists.ts";
import { COMMANDS, linesOf, plain } from "./output.ts";
import { recordsIn, type SensorRecord } from "./records.ts";
import { EVENT, type Health, healthOfState, TYPE, worstOf } from "./states.ts";

export interface Sensor extends SensorRecord {
  /** As the BMC has it, and with its entity where several sensors have that name. */
  readonly name: string;
  /** As Redfish spells it, or "". */
  readonly units: string;
  readonly reading: number | undefined;
  /** Lower fatal, critical and warning, then upper warning, critical and fatal. */
  readonly thresholds: readonly (number | undefined)[];
  readonly state: "Enabled" | "Absent" | "Disabled" | "StandbyOffline" | "UnavailableOffline";
  readonly health: Health | undefined;
  /** The asserted states that are faults. */
  readonly faults: readonly string[];
}

interface Row {
  readonly name: string;
  readonly status: string;
  readonly value: string;
}

/** A name may hold any character, so a row is recognised by what follows the name. */
const READING_ROW = /^(.*)\| ([\dA-F]{2})h \| (\w+) *\| +(\d+)\.(\d+) \|(.*)$/s;
const THRESHOLD_COLUMNS = 9;
const [FAHRENHEIT, KELVIN] = [2, 3];
/** By IPMI's unit code. Temperatures are converted. */
const UNITS: Readonly<Record<number, string>> = {
  1: "Cel",
  [FAHRENHEIT]: "Cel",
  [KELVIN]: "Cel",
  4: "V",
  5: "A",
  6: "W",
  7: "J",
  14: "kPa",
  17: "[ft_i]3/min",
  18: "RPM",
  19: "Hz",
};
const ENTITIES: Readonly<Record<number, string>> = {
  3: "CPU",
  4: "Drive",
  7: "Board",
  10: "PSU",
  11: "Card",
  26: "Drive bay",
  29: "Fan",
  30: "Cooling unit",
  32: "DIMM",
};
const ABSENT = /^(Device )?Absent$/i;
/** The state that says "fitted". Where a sensor can report it and reports nothing, the slot is empty. */
const PRESENCE_BIT: Readonly<Record<number, number>> = {
  [TYPE.processor]: 7,
  [TYPE.supply]: 0,
  [TYPE.driveSlot]: 0,
};

function keyOf(...address: number[]): string {
  return address.join(" ");
}

/** Sensors of different controllers may share a number and an entity. They come in the order of their records. */
function readingRows(printed: string | undefined): Map<string, Group<Row>> {
  const rows = new Map<string, Group<Row>>();
  for (const line of linesOf(printed)) {
    const [, name, sensor = "", status = "", entity, instance, value] = READING_ROW.exec(line) ?? [];
    const key = keyOf(Number.parseInt(sensor, 16), Number(entity), Number(instance));
    if (name !== undefined && plain(value) !== "Event-Only")
      addTo(rows, key, { name: plain(name), status, value: plain(value) });
  }
  return rows;
}

/** This list has only names, again in the order of the records. */
function thresholdRows(printed: string | undefined): Map<string, Group<string[]>> {
  const rows = new Map<string, Group<string[]>>();
  for (const cells of linesOf(printed).map((line) => line.split("|")))
    addTo(rows, plain(cells.slice(0, -THRESHOLD_COLUMNS).join("|")), cells.slice(-6));
  return rows;
}

function converted(text: string | undefined, { unit }: SensorRecord): number | undefined {
  const value = number(text);
  if (value === undefined || (unit !== FAHRENHEIT && unit !== KELVIN)) return value;
  return Math.round((unit === KELVIN ? value - 273.15 : (value - 32) / 1.8) * 100) / 100;
}

type SensorStatus = Pick<Sensor, "state" | "health" | "faults">;

function unread(state: Sensor["state"]): SensorStatus {
  return { state, health: undefined, faults: [] };
}

function discreteStatus(record: SensorRecord, { name, value }: Row): SensorStatus {
  const states = value.split(", ").filter((state) => /^[a-z]|^240VA/i.test(state));
  const healths = states.map((state) => healthOfState(state, { name, type: record.type }));
  const faults = states.filter((_, at) => healths[at] !== "OK");
  const bit = record.eventType === EVENT.specific ? PRESENCE_BIT[record.type] : undefined;
  const isEmpty = bit !== undefined && ((record.states >> bit) & 1) === 1 && /^(0 .*)?$/.test(states.join() || value);
  if (faults.length === 0 && (isEmpty || states.some((state) => ABSENT.test(state)))) return unread("Absent");
  // ipmitool says "ok" of every discrete sensor, and has no words for a vendor's own states.
  const isVendors = record.eventType > EVENT.specific || (record.eventType === EVENT.specific && record.type >= 0xc0);
  return isVendors ? unread("Enabled") : { state: "Enabled", health: worstOf(healths) ?? "OK", faults };
}

function sensorStatus(record: SensorRecord, row: Row, isOff: boolean): SensorStatus {
  if (row.status === "ns") return unread(row.value === "Disabled" ? "Disabled" : "UnavailableOffline");
  if (record.eventType !== EVENT.threshold) return discreteStatus(record, row);
  // The fans and rails of a host that is off lie below their limits.
  const runsWithHost = record.type === TYPE.fan || record.type === TYPE.voltage || /^0 /.test(row.value);
  if (isOff && runsWithHost && row.status.startsWith("l")) return unread("StandbyOffline");
  const health = row.status === "ok" ? "OK" : row.status.endsWith("nc") ? "Warning" : "Critical";
  return { state: "Enabled", health, faults: [] };
}

/** Dell names each processor's sensor "Temp", and each supply's "Status". */
function withEntities(sensors: readonly Sensor[]): Sensor[] {
  const byName = groupBy(sensors, ({ name }) => name);
  return sensors.map((sensor) => {
    const entity = ENTITIES[sensor.entity];
    const isShared = (byName.get(sensor.name)?.length ?? 0) > 1 || /^(Status|Presence)$/.test(sensor.name);
    return entity && isShared ? { ...sensor, name: `${entity} ${sensor.instance} ${sensor.name}` } : sensor;
  });
}

export function sensorsIn(output: ClientOutput, isOff: boolean): Sensor[] {
  const readings = readingRows(output[COMMANDS.readings]);
  const thresholds = thresholdRows(output[COMMANDS.thresholds]);
  const sensors = recordsIn(output[COMMANDS.records]).flatMap((record): Sensor[] => {
    const row = readings.get(keyOf(record.number, record.entity, record.instance))?.shift();
    if (!row) return [];
    const status = sensorStatus(record, row, isOff);
    const limits = thresholds.get(row.name)?.shift() ?? [];
    const units = record.isPercent ? "%" : (UNITS[record.unit] ?? "");
    const reading = status.state === "Enabled" ? converted(row.value.split(" ")[0], record) : undefined;
    return [
      {
        ...record,
        ...status,
        name: row.name || `Sensor ${record.id}`,
        units,
        reading,
        thresholds: limits.map((limit) => converted(limit, record)),
      },
    ];
  });
  return withEntities(sensors);
}
