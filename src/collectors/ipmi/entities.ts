/** What sensors tell of each other. Those with the same entity id and instance belong to one part. */
import { groupBy } from "../../snapshot/lists.ts";
import { ENTITY, EVENT, MEMORY_ENTITIES, TYPE } from "./codes.ts";
import type { SensorRecord } from "./records.ts";
import { worstOf } from "./states.ts";
import { isSlot, type SensorStatus, unread } from "./status.ts";

export interface Sensor extends SensorRecord, SensorStatus {
  /** As the BMC has it, and with its entity where several sensors have that name. */
  readonly name: string;
  /** As Redfish spells it, or "". */
  readonly units: string;
  readonly reading: number | undefined;
  /** Lower fatal, critical and warning, then upper warning, critical and fatal. */
  readonly thresholds: readonly (number | undefined)[];
  /** The sensor that stands for the fan whose state this one reports. */
  readonly fan?: Sensor;
}

/** Entities that are one removable part. A board is none: a module's presence sensor there says nothing of the rest. */
const PARTS: readonly number[] = [
  ENTITY.processor,
  ENTITY.drive,
  ENTITY.supply,
  ENTITY.fan,
  ENTITY.coolingUnit,
  ...MEMORY_ENTITIES,
];
/** A supply's offsets "input lost" and "input lost or out of range". */
const INPUT_LOST = [3, 4];

export function hasLostInput({ type, eventType, faults }: Sensor): boolean {
  return (
    type === TYPE.supply && eventType === EVENT.specific && faults.some(({ offset }) => INPUT_LOST.includes(offset))
  );
}

export function isFanSpeed({ type, units }: Sensor): boolean {
  return type === TYPE.fan && (units === "RPM" || units === "%");
}

function without(sensor: Sensor, state: Sensor["state"]): Sensor {
  return { ...sensor, ...unread(state), reading: undefined };
}

/** Some BMCs give all their fans or slots one instance. */
function isOnePart(group: readonly Sensor[]): boolean {
  const presences = group.filter((sensor) => sensor.presence && !isSlot(sensor));
  return (
    group.every(({ entity }) => PARTS.includes(entity)) &&
    [group.filter(isSlot), presences].every(({ length }) => length <= 1)
  );
}

/** A reading or a fault outweighs "absent". */
function isEmpty(group: readonly Sensor[]): boolean {
  return (
    group.some(({ state }) => state === "Absent") &&
    !group.some(({ presence, reading, faults }) => presence === "present" || reading || faults.length > 0)
  );
}

function withinPart(group: readonly Sensor[]): readonly Sensor[] {
  if (!isOnePart(group)) return group;
  if (isEmpty(group)) return group.map((sensor) => without(sensor, "Absent"));
  const isUnplugged = group.some(hasLostInput);
  const isFitted = group.some(({ presence, reading }) => presence === "present" || reading);
  return group.map((sensor) => {
    if (sensor.presence === "unstated" && isFitted) return without(sensor, "Enabled");
    if (!isUnplugged || !sensor.isLow) return sensor;
    // The supply already reports the cause. Its 0 V and 0 W are true readings, and no faults of their own.
    const isTrueZero = sensor.reading === 0 && sensor.type !== TYPE.fan;
    return isTrueZero ? { ...sensor, health: undefined } : without(sensor, "StandbyOffline");
  });
}

/** HPE gives a fan one sensor for its speed, which is always "ok", and another for its state. */
function withinFan(group: readonly Sensor[]): readonly Sensor[] {
  const [speed, ...otherSpeeds] = group.filter(isFanSpeed);
  if (!speed || otherSpeeds.length > 0) return group;
  const states = group.filter(
    (one) =>
      one !== speed &&
      one.type === TYPE.fan &&
      ![EVENT.threshold, EVENT.redundancy].some((event) => event === one.eventType),
  );
  const faults = [speed, ...states].flatMap((sensor) => sensor.faults);
  const health = worstOf([speed.health, ...faults.map((fault) => fault.health)]);
  const fan: Sensor = faults.length > 0 ? { ...speed, state: "Enabled", health, faults } : speed;
  return group.map((sensor) => (sensor === speed ? fan : states.includes(sensor) ? { ...sensor, fan } : sensor));
}

function isZeroOf(sensor: Sensor, ...types: number[]): boolean {
  return sensor.reading === 0 && sensor.eventType === EVENT.threshold && types.includes(sensor.type);
}

/** A BMC that finds an empty socket too cold at 0 °C gives 0 for "no reading", also for that socket's rails and DIMMs. */
function givesZeroForNoReading(group: readonly Sensor[]): boolean {
  return (
    group.some((sensor) => sensor.entity === ENTITY.processor && sensor.isLow && isZeroOf(sensor, TYPE.temperature)) &&
    isOnePart(group) &&
    isEmpty(group)
  );
}

/** The 0 of these entities has nothing to do with an empty socket. */
const TRUE_AT_ZERO: readonly number[] = [ENTITY.supply, ENTITY.battery, ENTITY.airInlet];

export function reconciled(sensors: readonly Sensor[]): Sensor[] {
  const groups = [...groupBy(sensors, ({ entity, instance }) => `${entity}.${instance}`).values()];
  const hasFalseZeros = groups.some(givesZeroForNoReading);
  const byId = new Map(groups.flatMap((group) => withinFan(withinPart(group))).map((sensor) => [sensor.id, sensor]));
  return sensors
    .flatMap(({ id }) => byId.get(id) ?? [])
    .map((sensor) =>
      hasFalseZeros && isZeroOf(sensor, TYPE.temperature, TYPE.voltage) && !TRUE_AT_ZERO.includes(sensor.entity)
        ? without(sensor, "UnavailableOffline")
        : sensor,
    );
}
