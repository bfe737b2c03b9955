/** The sensor records (IPMI 2.0, section 43), for what ipmitool's lists leave out: each sensor's type, unit and owner. */
import { DCMI_ENTITIES } from "./codes.ts";
import { bytesOf, hexOf, linesOf } from "./output.ts";

export interface SensorRecord {
  /** The sensor's address, which is the same at every reading and after a restart. */
  readonly id: string;
  readonly number: number;
  /** Whether the BIOS or other software owns it, and no controller. */
  readonly isOfSoftware: boolean;
  /** Whether one of the BMC's own sensors has this number. */
  readonly sharesNumberWithBmc: boolean;
  /** With DCMI's ids turned into IPMI's. */
  readonly entity: number;
  /** As ipmitool prints it. */
  readonly statedEntity: number;
  readonly instance: number;
  readonly type: number;
  readonly eventType: number;
  /** A bit for each state that a discrete sensor can report. */
  readonly states: number;
  /** A bit for each state that it writes to the log. */
  readonly assertions: number;
  /** An IPMI unit code. 0 for none, and for a rate or a product of units. */
  readonly unit: number;
  readonly isPercent: boolean;
}

const [FULL, COMPACT] = [1, 2];
const HEADER_BYTES = 5;
const BMC_ADDRESS = 0x20;
/** Offsets in a sensor record. The last three are a compact record's. */
const AT = {
  kind: 3,
  length: 4,
  owner: 5,
  lun: 6,
  number: 7,
  entity: 8,
  instance: 9,
  type: 12,
  eventType: 13,
  assertions: 14,
  states: 18,
  unitForm: 20,
  unit: 21,
  sharing: 23,
  nameLength: 31,
  name: 32,
} as const;
/** No repository is larger. It also bounds what an imported package can ask for. */
const MAX_RECORDS = 4096;
const MAX_NAME_BYTES = 16;

/** A dump as text. A record that is cut short is left out. */
export function dumpAsText(dump: Buffer): string {
  let text = "";
  for (let start = 0, end = 0; start + HEADER_BYTES <= dump.length; start = end) {
    end = start + HEADER_BYTES + dump.readUInt8(start + AT.length);
    if (end <= dump.length) text += `${hexOf(dump.subarray(start, end))}\n`;
  }
  return text;
}

/** One compact record may stand for a row of sensors, such as drive bays, of which ipmitool reads only the first. */
function unshared(record: Buffer): Buffer[] {
  const count = record[AT.kind] === COMPACT ? (record[AT.sharing] ?? 0) & 0x0f : 0;
  if (count < 2) return [record];
  const modifier = record[AT.sharing + 1] ?? 0;
  const name = record.toString("latin1", AT.name, AT.name + ((record[AT.nameLength] ?? 0) & 0x1f));
  // Dell names the row after its first sensor, as in "Drive 15".
  const [, stem = "", first = modifier & 0x7f] = /^([^\0]*?)(\d+)?(?:\0|$)/.exec(name) ?? [];
  return Array.from({ length: count }, (_, at) => {
    const suffix = String(Number(first) + at).slice(0, MAX_NAME_BYTES);
    const own = Buffer.from(stem.slice(0, MAX_NAME_BYTES - suffix.length) + suffix, "latin1");
    const copy = Buffer.concat([Buffer.concat([record], AT.name), own]);
    copy[AT.length] = copy.length - HEADER_BYTES;
    copy[AT.number] = copy.readUInt8(AT.number) + at;
    if (modifier & 0x80) copy[AT.instance] = copy.readUInt8(AT.instance) + at;
    copy[AT.sharing] = 1;
    copy[AT.nameLength] = 0xc0 | own.length;
    return copy;
  });
}

function sensorRecords(text: string | undefined): Buffer[] {
  return linesOf(text)
    .slice(0, MAX_RECORDS)
    .map((line) => bytesOf(line))
    .filter((record) => record.length > AT.unit && [FULL, COMPACT].includes(record.readUInt8(AT.kind)))
    .flatMap(unshared)
    .slice(0, MAX_RECORDS);
}

/** For ipmitool's -S. Event-only records have no reading, but give log entries their names. */
export function cacheOf(text: string | undefined): Buffer {
  const eventOnly = linesOf(text)
    .map((line) => bytesOf(line))
    .filter((record) => record[AT.kind] === 3);
  return Buffer.concat([...sensorRecords(text), ...eventOnly]);
}

export interface Locator {
  readonly fruId: number;
  readonly entity: number;
  readonly instance: number;
}

const FRU_LOCATOR = 0x11;
const IN_LOCATOR = { owner: 5, fruId: 6, access: 7, entity: 12, instance: 13 } as const;

/** The records that say which part each of the BMC's FRUs describes (section 43.8). */
export function locatorsIn(text: string | undefined): Locator[] {
  return linesOf(text)
    .slice(0, MAX_RECORDS)
    .map((line) => bytesOf(line))
    .filter((record) => record[AT.kind] === FRU_LOCATOR && record.length > IN_LOCATOR.instance)
    .flatMap((record) => {
      const byte = (field: keyof typeof IN_LOCATOR): number => record.readUInt8(IN_LOCATOR[field]);
      // Without this bit the id is an address on a bus.
      const hasId = (byte("access") & 0x80) !== 0 && byte("owner") === BMC_ADDRESS;
      return hasId ? { fruId: byte("fruId"), entity: byte("entity"), instance: byte("instance") & 0x7f } : [];
    });
}

export function recordsIn(text: string | undefined): SensorRecord[] {
  const seen = new Map<string, number>();
  const records = sensorRecords(text);
  const numberOf = (record: Buffer): string => `${record.readUInt8(AT.lun) & 3} ${record[AT.number]}`;
  const bmcNumbers = new Set(records.filter((record) => record[AT.owner] === BMC_ADDRESS).map(numberOf));
  return records.map((record) => {
    const byte = (field: keyof typeof AT): number => record.readUInt8(AT[field]);
    const isOwn = byte("owner") === BMC_ADDRESS && byte("lun") === 0;
    const address = record.toString("hex", isOwn ? AT.number : AT.owner, AT.number + 1);
    const copies = (seen.get(address) ?? 0) + 1;
    seen.set(address, copies);
    // Some records mark RPM as a rate as well.
    const isPlainUnit = (byte("unitForm") & 0x3e) === 0 || byte("unit") === 18;
    return {
      id: copies > 1 ? `${address}-${copies}` : address,
      number: byte("number"),
      isOfSoftware: (byte("owner") & 1) === 1,
      sharesNumberWithBmc: bmcNumbers.has(numberOf(record)),
      entity: DCMI_ENTITIES[byte("entity")] ?? byte("entity"),
      statedEntity: byte("entity"),
      instance: byte("instance") & 0x7f,
      type: byte("type"),
      eventType: byte("eventType"),
      states: record.readUInt16LE(AT.states),
      assertions: record.readUInt16LE(AT.assertions),
      unit: isPlainUnit ? byte("unit") : 0,
      isPercent: (byte("unitForm") & 1) === 1,
    };
  });
}
