/** The Redfish document that stands for each sensor and FRU. Its path depends on the sensor's record, never on a reading. */
import { number, type Resource } from "../../snapshot/json.ts";
import { type Fru, identityOf } from "./frus.ts";
import type { Sensor } from "./sensors.ts";
import { EVENT, type Health, TYPE } from "./states.ts";

export const [SYSTEM, CHASSIS] = ["/Systems/1", "/Chassis/1"];
export const SENSORS: string = `${CHASSIS}/Sensors`;
const SUPPLIES = `${CHASSIS}/PowerSubsystem/PowerSupplies`;

/** The path is below the service root. */
export type Draft = readonly [path: string, type: string, properties: Resource];

const THRESHOLDS = ["LowerFatal", "LowerCritical", "LowerCaution", "UpperCaution", "UpperCritical", "UpperFatal"];
/** Entities: power supply, power unit, power module. */
const POWER_ENTITIES = [10, 19, 20];

export function statusOf(State: string, Health: Health | undefined, faults: readonly string[] = []): Resource {
  const conditions = faults.length > 0 && { Conditions: [{ Message: faults.join(", "), Severity: Health }] };
  return { State, Health, ...conditions };
}

function common({ name, state, health, faults }: Sensor): Resource {
  return { Name: name, Status: statusOf(state, health, faults) };
}

function isSpecific(sensor: Sensor, type: number): boolean {
  return sensor.eventType === EVENT.specific && sensor.type === type;
}

/** These become the chassis's own intrusion state. */
export function isIntrusionSensor(sensor: Sensor): boolean {
  return isSpecific(sensor, TYPE.security);
}

/** A part may have a sensor for each of its faults. The one that can say "present" stands for it. */
function isSlot(sensor: Sensor, type: number): boolean {
  return isSpecific(sensor, type) && (sensor.states & 1) === 1;
}

function isSupply(sensor: Sensor): boolean {
  return isSlot(sensor, TYPE.supply);
}

function slotIn(name: string): number | undefined {
  return number(/\d+/.exec(name)?.[0]);
}

/** A FRU and a sensor are of one supply if their names hold the same number. */
function supplies(sensors: readonly Sensor[], frus: readonly Fru[]): Draft[] {
  const left = new Set(frus);
  const sensed = sensors.map((sensor): Draft => {
    const isHere = ({ name }: Sensor | Fru): boolean => slotIn(name) === slotIn(sensor.name);
    const fru = [...left].find(isHere);
    if (fru) left.delete(fru);
    const isCutOff = sensor.faults.some((fault) => /AC lost/i.test(fault));
    const isOutOfRange = sensor.faults.some((fault) => /^AC out-of-range/i.test(fault));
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
  return fruDraft(`${SYSTEM}/Memory`, "Memory", fru, {
    DeviceLocator: fru.name,
    CapacityMiB: number(/^(\d+) MB/.exec(fru.fields.get("Memory Size") ?? "")?.[1]),
    MemoryDeviceType: /^DDR\d/.exec(fru.fields.get("Memory Type") ?? "")?.[0],
  });
}

function sensorDraft(sensor: Sensor): Draft {
  const { id, name, type, units, reading, thresholds } = sensor;
  if (sensor.eventType === EVENT.redundancy) {
    const isPower = type === TYPE.supply || type === TYPE.powerUnit || POWER_ENTITIES.includes(sensor.entity);
    const area = type === TYPE.fan ? "/ThermalSubsystem" : isPower ? "/PowerSubsystem" : "";
    return [`${CHASSIS}${area}/Redundancy/${id}`, "Redundancy", common(sensor)];
  }
  // With no number in its name, as in Supermicro's "HDD Status", it covers a whole backplane.
  if (isSlot(sensor, TYPE.driveSlot) && /\d/.test(name)) {
    const FailurePredicted = sensor.health && sensor.faults.some((fault) => /^Predictive/i.test(fault));
    return [`${CHASSIS}/Drives/${id}`, "Drive", { ...common(sensor), FailurePredicted }];
  }
  if (type === TYPE.fan && units === "%")
    return [`${CHASSIS}/ThermalSubsystem/Fans/${id}`, "Fan", { ...common(sensor), SpeedPercent: { Reading: reading } }];
  const limits = THRESHOLDS.flatMap((key, at) =>
    thresholds[at] === undefined ? [] : [[key, { Reading: thresholds[at] }]],
  );
  const properties = {
    Reading: reading,
    ReadingUnits: units,
    // A name such as HPE's "Memory" is otherwise passed over as one that says nothing.
    Location: { PartLocation: { ServiceLabel: name } },
    ...(limits.length > 0 && { Thresholds: Object.fromEntries(limits) }),
  };
  return [`${SENSORS}/${id}`, "Sensor", { ...common(sensor), ...properties }];
}

export function partDrafts(sensors: readonly Sensor[], frus: readonly Fru[]): Draft[] {
  const ofKind = (kind: Fru["kind"]): Fru[] => frus.filter((fru) => fru.kind === kind);
  return [
    ...sensors.filter((sensor) => !isSupply(sensor) && !isIntrusionSensor(sensor)).map(sensorDraft),
    ...supplies(sensors.filter(isSupply), ofKind("supply")),
    ...ofKind("memory").map(memoryDraft),
  ];
}
