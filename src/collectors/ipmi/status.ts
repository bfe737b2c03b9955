/** One sensor's state and health, from its record and its own row. */
import { EVENT, MEMORY_ENTITIES, TYPE } from "./codes.ts";
import type { SensorRecord } from "./records.ts";
import type { Health } from "./state-tables.ts";
import { type State, statesOf, worstOf } from "./states.ts";

/** A line of `sdr elist`. */
export interface Row {
  readonly name: string;
  /** "ok", "ns" for no reading, or the threshold that is passed, such as "lcr" for lower critical. */
  readonly status: string;
  readonly value: string;
}

export interface SensorStatus {
  readonly state: "Enabled" | "Absent" | "Disabled" | "StandbyOffline" | "UnavailableOffline";
  readonly health: Health | undefined;
  /** The asserted states that are faults. */
  readonly faults: readonly State[];
  /** What it says of its part. "unstated" is from a sensor that can say "present" and does not. */
  readonly presence?: "present" | "absent" | "unstated";
  /** Whether the BMC finds it below a lower threshold. */
  readonly isLow?: boolean;
}

/** By sensor type: the offsets of "present" and of "disabled". */
const SLOTS: Readonly<Record<number, { present: number; disabled?: number }>> = {
  [TYPE.processor]: { present: 7, disabled: 8 },
  [TYPE.supply]: { present: 0 },
  [TYPE.memory]: { present: 6, disabled: 4 },
  [TYPE.driveSlot]: { present: 0 },
};
/** A threshold sensor's reply has these two bits set, though they are no states. */
const RESERVED_OFFSETS = [6, 7];

export function unread(state: SensorStatus["state"]): SensorStatus {
  return { state, health: undefined, faults: [] };
}

function canReport({ states, assertions }: SensorRecord, offset: number): boolean {
  return (((states | assertions) >> offset) & 1) === 1;
}

/** Whether it is the sensor of a socket, slot or bay: one that can say "present". A part may have others for its faults. */
export function isSlot(record: SensorRecord): boolean {
  const slot = record.eventType === EVENT.specific ? SLOTS[record.type] : undefined;
  const isOnePart = record.type !== TYPE.memory || MEMORY_ENTITIES.includes(record.entity);
  return slot !== undefined && isOnePart && canReport(record, slot.present);
}

function presenceOf(record: SensorRecord, states: readonly State[], value: string): SensorStatus["presence"] {
  const has = (offset: number): boolean => states.some((state) => state.offset === offset);
  if (record.eventType === EVENT.presence) return has(1) ? "present" : has(0) ? "absent" : undefined;
  if (record.eventType === EVENT.specific && record.type === TYPE.entityPresence)
    return has(0) ? "present" : has(1) ? "absent" : undefined;
  const slot = isSlot(record) ? SLOTS[record.type] : undefined;
  if (!slot) return undefined;
  if (has(slot.present)) return "present";
  // OpenPOWER calls an empty slot disabled.
  const isEmpty = states.every(({ offset }) => offset === slot.disabled) && !(Number.parseFloat(value) > 0);
  return isEmpty ? "unstated" : undefined;
}

/**
 * Whether the states cannot be this sensor's. Dell has records for the sensors of its BIOS, which only write to the log.
 * Asked for one of them, the BMC answers with its own sensor of that number.
 */
function areForeign(record: SensorRecord, states: readonly State[]): boolean {
  const unlisted = states.map(({ offset }) => offset).filter((offset) => !canReport(record, offset));
  if (record.isOfSoftware && (record.sharesNumberWithBmc || unlisted.length > 0)) return true;
  // One state beyond the record's masks is believed, so that a careless record hides no fault.
  return (
    RESERVED_OFFSETS.every((offset) => unlisted.includes(offset)) ||
    (record.eventType === EVENT.digital && states.length > 1)
  );
}

function discreteStatus(record: SensorRecord, { value }: Row): SensorStatus {
  const { type, eventType } = record;
  const states = statesOf(record, value);
  if (areForeign(record, states)) return unread("UnavailableOffline");
  // ipmitool says "ok" of every discrete sensor, and has no words for a vendor's own states.
  if (eventType > EVENT.specific || (eventType === EVENT.specific && type >= TYPE.firstOfVendors))
    return unread("Enabled");
  const presence = presenceOf(record, states, value);
  if (presence === "absent" || presence === "unstated") return { ...unread("Absent"), presence };
  const faults = states.filter(({ health }) => health !== "OK");
  const health = worstOf(faults.map((fault) => fault.health)) ?? "OK";
  return { state: "Enabled", health, faults, ...(presence && { presence }) };
}

export function statusOfRow(record: SensorRecord, row: Row, isHostOff: boolean): SensorStatus {
  if (row.status === "ns") return unread(row.value === "Disabled" ? "Disabled" : "UnavailableOffline");
  if (record.eventType !== EVENT.threshold) return discreteStatus(record, row);
  const isLow = row.status.startsWith("l");
  // The fans and rails of a host that is off lie below their limits.
  const runsWithHost = record.type === TYPE.fan || record.type === TYPE.voltage || /^0 /.test(row.value);
  if (isHostOff && runsWithHost && isLow) return unread("StandbyOffline");
  const health = row.status === "ok" ? "OK" : row.status.endsWith("nc") ? "Warning" : "Critical";
  return { state: "Enabled", health, faults: [], isLow };
}
