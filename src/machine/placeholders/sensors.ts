/** Sensors' readings and limits that are possible, but that the rest of the machine contradicts. */
import { healthOf, type Part, type Reading, readingOf, readingsOf } from "../part.ts";
import { isMargin, measurementOf } from "../sensors.ts";
import type { Topology } from "../topology.ts";
import { type Filter, isAt, perMachine } from "./filter.ts";

const MILDEST_FIRST = ["warning", "critical", "fatal"];

/** Whether a lower limit of -1 has its right place among the sensor's other lower limits. */
function isInOrder(limit: Reading, limits: readonly Reading[]): boolean {
  const rankOf = ({ labels }: Reading): number => MILDEST_FIRST.indexOf(labels.level ?? "");
  const others = limits.filter((other) => other !== limit && other.labels.bound === "lower");
  return others.length > 0 && others.every((other) => other.value > -1 === rankOf(other) < rankOf(limit));
}

/** -1 is a true limit for a sensor whose readings go below zero, and as one step of a temperature's lower limits. */
function isUnsetLimit(limit: Reading, sensor: Part): boolean {
  if (!isAt(limit, -1)) return false;
  const limits = readingsOf(sensor, limit.metric);
  const repeats = limits.filter(({ value }) => value === -1).length;
  if (repeats > 2) return true;
  const goesBelowZero = isMargin(sensor) || measurementOf(sensor)?.reading?.isBelow(0) === true;
  if (limit.labels.bound === "upper")
    return !goesBelowZero || limits.some(({ labels, value }) => labels.bound === "upper" && value > 0);
  return !goesBelowZero && !(sensor.kind === "temperature" && repeats === 1 && isInOrder(limit, limits));
}

const OF_A_DEVICE = /dimm|mem|cpu|proc|gpu|ssd|hdd|nvme|m\.2|drive|disk|psu|ps\d|vr|pch|nic|ocp|raid|hba|pci/i;
const OF_THE_AIR = /inlet|intake|amb/i;

function measuresDevice(sensor: Part, topology: Topology): boolean {
  if (isMargin(sensor) || OF_THE_AIR.test(sensor.name)) return false;
  return OF_A_DEVICE.test(sensor.name) || topology.linked(sensor, "related_to").some(({ isFitted }) => !isFitted);
}

/** In air that is any warmer, no device is at the freezing point. */
const COLD_CELSIUS = 10;

const isCold = perMachine((topology) =>
  topology.ofKind("temperature").some((sensor) => {
    const reading = isMargin(sensor) ? undefined : readingOf(sensor, "hw_temperature_celsius");
    return reading?.isBelow(COLD_CELSIUS) && !(isAt(reading, 0) && measuresDevice(sensor, topology));
  }),
);

/** The sensor of an empty slot reads 0 °C. So does that of a device which the BMC cannot reach. */
function isUnmeasured(reading: Reading, part: Part, topology: Topology): boolean {
  if (!isAt(reading, 0)) return false;
  const isSensor = part.kind === "temperature";
  if (isSensor && (!measuresDevice(part, topology) || (healthOf(part)?.value ?? 0) > 0)) return false;
  return !isCold(topology);
}

export const SENSOR_FILTERS: readonly Filter[] = [
  { metrics: /^hw_\w+_threshold(_[a-z]+)?$/, isPlaceholder: isUnsetLimit },
  { metrics: /^hw_((drive|processor|gpu)_)?temperature_celsius$/, isPlaceholder: isUnmeasured },
];
