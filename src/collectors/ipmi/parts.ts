/** The Redfish document that stands for each sensor and FRU. Its path depends on the sensor's record, never on a reading. */
import { number, type Resource } from "../../snapshot/json.ts";
import { ROOT } from "../../snapshot/paths.ts";
import { ENTITY, EVENT, TYPE } from "./codes.ts";
import { hasLostInput, type Sensor } from "./entities.ts";
import { type Fru, identityOf } from "./frus.ts";
import type { Health } from "./state-tables.ts";
import { isSlot } from "./status.ts";

export const [SYSTEM, CHASSIS] = ["/Systems/1", "/Chassis/1"];
export const SENSORS: string = `${CHASSIS}/Sensors`;
const SUPPLIES = `${CHASSIS}/PowerSubsystem/PowerSupplies`;

/** The path is below the service root. */
export type Draft = readonly [path: string, type: string, properties: Resource];

const THRESHOLDS = ["LowerFatal", "LowerCritical", "LowerCaution", "UpperCaution", "UpperCritical", "UpperFatal"];
const POWER_ENTITIES: readonly number[] = [ENTITY.supply, ENTITY.powerUnit, ENTITY.powerModule];
/** Offsets of a supply's and of a drive bay's sensor. */
const [INPUT_OUT_OF_RANGE, PREDICTIVE_FAILURE] = [5, 2];

export function statusOf(State: string, Health: Health | undefined, faults: readonly string[] = []): Resource {
  const conditions = faults.length > 0 && { Conditions: [{ Message: faults.join(", "), Severity: Health }] };
  return { State, Health, ...conditions };
}

function common({ name, state, health, faults }: Sensor): Resource {
  return {
    Name: name,
    Status: statusOf(
      state,
      health,
      faults.map(({ words }) => words),
    ),
  };
}

function reports({ faults }: Sensor, offset: number): boolean {
  return faults.some((fault) => fault.offset === offset);
}

/** These become the chassis's own intrusion state. */
export function isIntrusionSensor(sensor: Sensor): boolean {
  return sensor.eventType === EVENT.specific && sensor.type === TYPE.security;
}

function isSupply(sensor: Sensor): boolean {
  return sensor.type === TYPE.supply && isSlot(sensor);
}

function slotIn(name: string): number | undefined {
  return number(/\d+/.exec(name)?.[0]);
}

/** A FRU and a sensor are of one supply if their records say so, or else if their names hold the same number. */
function fruOf(sensor: Sensor, sensors: readonly Sensor[], frus: readonly Fru[]): Fru | undefined {
  const isOfEntity = (other: Fru["locator"] | Sensor): boolean =>
    other?.entity === sensor.entity && other.instance === sensor.instance;
  const located = sensors.filter(isOfEntity).length === 1 ? frus.filter(({ locator }) => isOfEntity(locator)) : [];
  return located.length === 1 ? located[0] : frus.find(({ name }) => slotIn(name) === slotIn(sensor.name));
}

function supplies(sensors: readonly Sensor[], frus: readonly Fru[]): Draft[] {
  const left = new Set(frus);
  const sensed = sensors.map((sensor): Draft => {
    const fru = fruOf(sensor, sensors, [...left]);
    if (fru) left.delete(fru);
    const [isCutOff, isOutOfRange] = [hasLostInput(sensor), reports(sensor, INPUT_OUT_OF_RANGE)];
    // Bits 3 to 5 are about the input. A sensor that has none of them does not know.
    const knowsInput = sensor.health !== undefined && (sensor.states & 0x38) !== 0;
    const input = isCutOff ? "LossOfInput" : isOutOfRange ? "OutOfRange" : knowsInput ? "Normal" : undefined;
    const identity = sensor.state === "Absent" ? {} : identityOf(fru);
    return [`${SUPPLIES}/${sensor.id}`, "PowerSupply", { ...common(sensor), ...identity, LineInputStatus: input }];
  });
  // Where sensors and FRUs are numbered differently, listing both would count each supply twice.
  return sensed.length > 0 ? sensed : frus.map((fru) => fruDraft(SUPPLIES, "PowerSupply", fru));
}

function fruDraft(collection: string, type: string, fru: Fru, more: Resource = {}): Draft {
  const properties = { Name: fru.name, ...identityOf(fru), Status: { State: "Enabled" }, ...more };
  return [`${collection}/${fru.id}`, type, properties];
}

function memoryDraft(fru: Fru): Draft {
  // ipmitool writes "size" for DDR3 and DDR4, and "Size" for older kinds.
  const size = fru.fields.get("Memory size") ?? fru.fields.get("Memory Size") ?? "";
  return fruDraft(`${SYSTEM}/Memory`, "Memory", fru, {
    DeviceLocator: fru.name,
    CapacityMiB: number(/^(\d+) MB/.exec(size)?.[1]),
    MemoryDeviceType: /^DDR\d/.exec(fru.fields.get("Memory Type") ?? "")?.[0],
  });
}

/** A fan with a speed in percent, or with only a state. One with a speed in RPM is known by its unit. */
function isFan({ type, units, entity, eventType, fan }: Sensor): boolean {
  const hasFanState = entity === ENTITY.fan && (eventType === EVENT.severity || eventType === EVENT.availability);
  return type === TYPE.fan && (units === "%" || (units === "" && hasFanState && !fan));
}

function fanOrSensorPath(sensor: Sensor): string {
  return isFan(sensor) ? `${CHASSIS}/ThermalSubsystem/Fans/${sensor.id}` : `${SENSORS}/${sensor.id}`;
}

/** HPE's supply sensors also give watts. The record does not say whether those go in or out. */
function supplyReadingDraft({ id, name, reading, units }: Sensor): Draft {
  return [`${SENSORS}/${id}`, "Sensor", { Name: name, Reading: reading, ReadingUnits: units }];
}

function sensorDraft(sensor: Sensor): Draft {
  const { id, name, type, units, reading, thresholds, fan } = sensor;
  if (sensor.eventType === EVENT.redundancy) {
    const isPower = type === TYPE.supply || type === TYPE.powerUnit || POWER_ENTITIES.includes(sensor.entity);
    const area = type === TYPE.fan ? "/ThermalSubsystem" : isPower ? "/PowerSubsystem" : "";
    return [`${CHASSIS}${area}/Redundancy/${id}`, "Redundancy", common(sensor)];
  }
  // With no number in its name, as in Supermicro's "HDD Status", it covers a whole backplane.
  if (type === TYPE.driveSlot && isSlot(sensor) && /\d/.test(name)) {
    const FailurePredicted = sensor.health && reports(sensor, PREDICTIVE_FAILURE);
    return [`${CHASSIS}/Drives/${id}`, "Drive", { ...common(sensor), FailurePredicted }];
  }
  if (isFan(sensor)) return [fanOrSensorPath(sensor), "Fan", { ...common(sensor), SpeedPercent: { Reading: reading } }];
  const limits = THRESHOLDS.flatMap((key, at) =>
    thresholds[at] === undefined ? [] : [[key, { Reading: thresholds[at] }]],
  );
  const properties = {
    Reading: reading,
    ReadingUnits: units,
    // A name such as HPE's "Memory" is otherwise passed over as one that says nothing.
    Location: { PartLocation: { ServiceLabel: name } },
    ...(sensor.entity === ENTITY.airInlet && { PhysicalContext: "Intake" }),
    ...(fan && { RelatedItem: [{ "@odata.id": ROOT + fanOrSensorPath(fan) }] }),
    ...(limits.length > 0 && { Thresholds: Object.fromEntries(limits) }),
  };
  return [`${SENSORS}/${id}`, "Sensor", { ...common(sensor), ...properties }];
}

export function partDrafts(sensors: readonly Sensor[], frus: readonly Fru[]): Draft[] {
  const ofKind = (kind: Fru["kind"]): Fru[] => frus.filter((fru) => fru.kind === kind);
  return [
    ...sensors.filter((sensor) => !isSupply(sensor) && !isIntrusionSensor(sensor)).map(sensorDraft),
    ...sensors
      .filter((sensor) => isSupply(sensor) && sensor.units !== "" && sensor.reading !== undefined)
      .map(supplyReadingDraft),
    ...supplies(sensors.filter(isSupply), ofKind("supply")),
    ...ofKind("memory").map(memoryDraft),
  ];
}
