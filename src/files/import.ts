/** Opens a saved snapshot. Its form is told by its content, never by its name. */
import { statSync } from "node:fs";
import { posix } from "node:path";
import { gunzipSync } from "node:zlib";
import { codeOf, InputError } from "../input/errors.ts";
import { readBytes, tooLarge } from "../input/text.ts";
import type { Derive } from "../snapshot/client-output.ts";
import { atOnce, type Steps } from "../snapshot/pace.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { PACKAGE_FILE } from "./bundle.ts";
import { Allowance, MAX_SNAPSHOT_BYTES, tooLargeUnpacked } from "./import-limits.ts";
import { isIndex, mockupEntries, mockupTree } from "./mockup.ts";
import { readingSnapshot, snapshotFrom } from "./raw-package.ts";
import { type Entry, isZip, zipEntries } from "./unzip.ts";

/** The error, with the name of the file that it is about. */
function about(name: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(`${name.replace(/\p{Cc}/gu, " ").slice(-300)}: ${error.message}`);
}

function inFile<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw about(name, error);
  }
}

function gunzipped(bytes: Uint8Array, allowance: Allowance): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  let plain: Buffer;
  try {
    plain = gunzipSync(bytes, { maxOutputLength: allowance.bytes + 1 });
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw tooLargeUnpacked();
    throw new InputError("the gzip data is damaged or cut short. Copy or export it again.");
  }
  allowance.spend(plain.length);
  return plain;
}

/** The one snapshot file of an archive that is no mockup. macOS adds a `._` companion to each file. */
function packageAmong(entries: readonly Entry[]): Entry {
  const files = entries.filter(({ name }) => /^(?!\._).*\.json(\.gz)?$/i.test(posix.basename(name)));
  const packages = files.filter(isPackage);
  const [only, ...others] = packages.length > 0 ? packages : files;
  if (only && others.length === 0) return only;
  throw new InputError(
    only
      ? "the ZIP file holds several JSON files, and no single one is the snapshot. Unpack it, and give one of them."
      : `the ZIP file holds no snapshot: no ${PACKAGE_FILE}, no other JSON file and no mockup. Export the bundle again.`,
  );
}

function isPackage({ name }: Entry): boolean {
  return [PACKAGE_FILE, `${PACKAGE_FILE}.gz`].includes(posix.basename(name));
}

function parseEntries(entries: readonly Entry[], allowance: Allowance): unknown {
  const parse = ({ name, read }: Entry): unknown => inFile(name, () => allowance.parse(gunzipped(read(), allowance)));
  const indexes = entries.some(isPackage) ? [] : entries.filter(isIndex);
  const wanted = indexes.length > 0 ? indexes : [packageAmong(entries)];
  for (const { size } of wanted) allowance.spend(size);
  return indexes.length > 0 ? mockupTree(indexes, parse) : parse(wanted[0] as Entry);
}

function parseZip(bytes: Uint8Array, allowance: Allowance): unknown {
  const entries = zipEntries(bytes);
  // Files that we have no use for are checked too: damage there means that the copy went wrong.
  if (entries.reduce((total, { size }) => total + size, 0) > allowance.bytes) throw tooLargeUnpacked();
  for (const entry of entries) entry.read();
  return parseEntries(entries, allowance);
}

function isTar(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.subarray(257, 262)).toString("latin1") === "ustar" && bytes.subarray(0, 257).includes(0);
}

function parseFile(packed: Uint8Array): unknown {
  const allowance = new Allowance();
  const bytes = gunzipped(packed, allowance);
  if (isZip(bytes)) return parseZip(bytes, allowance);
  if (isTar(bytes))
    throw new InputError("this is a tar archive. Unpack it, and give the file or the mockup folder that it holds.");
  return allowance.parse(bytes);
}

/** Throws an InputError that starts with `name`. */
export function* importing(name: string, bytes: Uint8Array, derive?: Derive): Steps<Snapshot> {
  if (bytes.length > MAX_SNAPSHOT_BYTES) throw tooLarge(name, MAX_SNAPSHOT_BYTES);
  try {
    const parsed = parseFile(bytes);
    yield;
    return yield* readingSnapshot(parsed, derive);
  } catch (error) {
    throw about(name, error);
  }
}

export function importSnapshot(name: string, bytes: Uint8Array, derive?: Derive): Snapshot {
  return atOnce(importing(name, bytes, derive));
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file gives the right error message.
    return false;
  }
}

/** A file, or a mockup folder. */
export function readSnapshot(path: string, derive?: Derive): Snapshot {
  if (!isFolder(path)) return importSnapshot(path, readBytes(path, MAX_SNAPSHOT_BYTES), derive);
  return inFile(path, () => snapshotFrom(parseEntries(mockupEntries(path).filter(isIndex), new Allowance())));
}
