/** Sensors, from their records and ipmitool's two lists of them. */

import type { ClientOutput } from "../../snapshot/client-output.ts";
import { number } from "../../snapshot/json.ts";
import { addTo, type Group, groupBy } from "../../snapshot/lists.ts";
import { ENTITY } from "./codes.ts";
import { reconciled, type Sensor } from "./entities.ts";
import { COMMANDS, linesOf, plain } from "./output.ts";
import { recordsIn, type SensorRecord } from "./records.ts";
import { type Row, statusOfRow } from "./status.ts";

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
  [ENTITY.processor]: "CPU",
  [ENTITY.drive]: "Drive",
  [ENTITY.board]: "Board",
  [ENTITY.supply]: "PSU",
  [ENTITY.card]: "Card",
  [ENTITY.driveBay]: "Drive bay",
  [ENTITY.fan]: "Fan",
  [ENTITY.coolingUnit]: "Cooling unit",
  [ENTITY.memoryDevice]: "DIMM",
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

/** Dell names each processor's sensor "Temp", and each supply's "Status". */
function withEntities(sensors: readonly Sensor[]): Sensor[] {
  const byName = groupBy(sensors, ({ name }) => name);
  return sensors.map((sensor) => {
    const entity = ENTITIES[sensor.statedEntity];
    const isShared = (byName.get(sensor.name)?.length ?? 0) > 1 || /^(Status|Presence)$/.test(sensor.name);
    return entity && isShared ? { ...sensor, name: `${entity} ${sensor.instance} ${sensor.name}` } : sensor;
  });
}

export function sensorsIn(output: ClientOutput, isOff: boolean): Sensor[] {
  const readings = readingRows(output[COMMANDS.readings]);
  const thresholds = thresholdRows(output[COMMANDS.thresholds]);
  const sensors = recordsIn(output[COMMANDS.records]).flatMap((record): Sensor[] => {
    const row = readings.get(keyOf(record.number, record.statedEntity, record.instance))?.shift();
    if (!row) return [];
    const status = statusOfRow(record, row, isOff);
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
  return reconciled(withEntities(sensors));
}
