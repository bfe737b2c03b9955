/**
 * Lists a ZIP file. fflate, which writes our bundles, is not used to read them: it checks no CRC, and inflates on past
 * an entry's stated size, so a damaged file would pass and one with a false size would block the process.
 */
import { crc32, inflateRawSync } from "node:zlib";
import { codeOf, InputError } from "../input/errors.ts";
import { decodeText } from "../input/text.ts";
import { type Entry, HEAD_BYTES, startOfPacked } from "./entry.ts";
import { MAX_ENTRIES, tooMany } from "./import-limits.ts";

const END_RECORD = Buffer.from("PK\x05\x06", "latin1");
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_RECORD = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] === 3 || bytes[2] === 5);
}

function damaged(): InputError {
  return new InputError("the ZIP file is damaged or cut short. Copy or export it again.");
}

/** Turns a read past the end, or broken deflate data, into the error for the user. */
function orDamaged<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof RangeError || codeOf(error).startsWith("Z_") ? damaged() : error;
  }
}

function directoryOf(zip: Buffer): { count: number; start: number; length: number } {
  const end = zip.lastIndexOf(END_RECORD);
  if (end < 0 || end + 22 + zip.readUInt16LE(end + 20) > zip.length) throw damaged();
  if (end < 20 || zip.readUInt32LE(end - 20) !== ZIP64_LOCATOR)
    return { count: zip.readUInt16LE(end + 10), length: zip.readUInt32LE(end + 12), start: zip.readUInt32LE(end + 16) };
  const long = (at: number): number => Number(zip.readBigUInt64LE(at));
  const record = long(end - 12);
  return { count: long(record + 32), length: long(record + 40), start: long(record + 48) };
}

/** Takes from the ZIP64 extra field, in order, each number that its own field only points to. */
function widened(numbers: readonly number[], extra: Buffer): number[] {
  if (!numbers.includes(IN_ZIP64_FIELD)) return [...numbers];
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let taken = 0;
  return numbers.map((value) =>
    value === IN_ZIP64_FIELD ? Number(extra.readBigUInt64LE(at + 4 + 8 * taken++)) : value,
  );
}

function entryAt(zip: Buffer, at: number): { entry: Entry; next: number } {
  if (zip.readUInt32LE(at) !== DIRECTORY_RECORD) throw damaged();
  const short = (offset: number): number => zip.readUInt16LE(offset);
  const name = zip.subarray(at + 46, at + 46 + short(at + 28));
  const extra = zip.subarray(at + 46 + name.length, at + 46 + name.length + short(at + 30));
  const stated = [24, 20, 42].map((field) => zip.readUInt32LE(at + field));
  const [size = 0, packedSize = 0, header = 0] = widened(stated, extra);
  // No checksum covers a name, but it is stored twice. A damaged one would silently drop a mockup's document.
  if (!name.equals(zip.subarray(header + 30, header + 30 + short(header + 26)))) throw damaged();

  const method = short(at + 10);

  function packed(): Uint8Array {
    if (short(at + 8) & 1) throw new InputError("the ZIP file has a password. Unpack it first.");
    if (method !== STORED && method !== DEFLATED)
      throw new InputError("the ZIP file is packed by a method other than deflate. Unpack it first.");
    const start = header + 30 + name.length + short(header + 28);
    return zip.subarray(start, start + packedSize);
  }
  const start = (): Uint8Array =>
    method === STORED ? packed().subarray(0, HEAD_BYTES) : startOfPacked(packed(), inflateRawSync);
  function read(): Uint8Array {
    const bytes = method === STORED ? packed() : inflateRawSync(packed(), { maxOutputLength: size + 1 });
    if (bytes.length !== size || crc32(bytes) !== zip.readUInt32LE(at + 16)) throw damaged();
    return bytes;
  }
  return {
    // Windows PowerShell writes backslashes.
    entry: {
      name: decodeText(name).replaceAll("\\", "/"),
      size,
      start: (): Uint8Array => orDamaged(start),
      read: (): Uint8Array => orDamaged(read),
    },
    next: at + 46 + name.length + extra.length + short(at + 32),
  };
}

/** Nothing is unpacked until an entry is read. */
export function zipEntries(bytes: Uint8Array): Entry[] {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return orDamaged(() => {
    const { count, start, length } = directoryOf(zip);
    if (count > MAX_ENTRIES) throw tooMany("files and folders", MAX_ENTRIES);
    const entries: Entry[] = [];
    let at = start;
    while (entries.length < count) {
      const { entry, next } = entryAt(zip, at);
      entries.push(entry);
      at = next;
    }
    if (at !== start + length) throw damaged();
    return entries;
  });
}
