/** Opens a saved snapshot or a support file. Its form is told by its content, never by its name. */
import { statSync } from "node:fs";
import { posix } from "node:path";
import { InputError } from "../input/errors.ts";
import { readBytes, tooLarge } from "../input/text.ts";
import type { Derive } from "../snapshot/client-output.ts";
import { atOnce, type Steps } from "../snapshot/pace.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { PACKAGE_FILE } from "./bundle.ts";
import { type Entry, entryOf } from "./entry.ts";
import { folderEntries } from "./folder.ts";
import { Allowance, MAX_ENTRIES, MAX_SNAPSHOT_BYTES, MAX_SUPPORT_FILES } from "./import-limits.ts";
import { isIndex, mockupRoot, mockupTree } from "./mockup.ts";
import { NoSnapshotError, readingSnapshot } from "./raw-package.ts";
import { readingAgain, readingSupportFile, unknownFormat } from "./support-file.ts";
import { type Member, Unpacker } from "./unpack.ts";
import { isTar } from "./untar.ts";
import { isZip } from "./unzip.ts";

type NamedFile = Pick<Member, "name" | "read">;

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

function isPackage({ name }: NamedFile): boolean {
  return [PACKAGE_FILE, `${PACKAGE_FILE}.gz`].includes(posix.basename(name));
}

function isJson({ head }: Member): boolean {
  return /^\s*[[{]/.test(head);
}

/** A package or a bare tree, whatever a format would make of the words in it. */
function startsAsSnapshot(member: Member): boolean {
  return isJson(member) && /"(raw_payloads|(https?:\/\/[^"/]{1,300})?\/redfish\/v1[^"]{0,300})"\s*:/i.test(member.head);
}

function theOnly<T>(files: readonly T[]): T | undefined {
  if (files.length <= 1) return files[0];
  throw new InputError("it holds several JSON files, and no single one is the snapshot. Give one of them.");
}

/** A snapshot is read whole or not at all. */
function refuseDamage({ damage }: Unpacker): void {
  for (const [name, cause] of damage) throw name ? about(name, new InputError(cause)) : new InputError(cause);
}

function parseFile({ name, read }: NamedFile, unpacker: Unpacker): unknown {
  const bytes = read();
  refuseDamage(unpacker);
  const parse = (): unknown => unpacker.allowance.parse(bytes);
  return name ? inFile(name, parse) : parse();
}

function* fromJson(parsed: unknown, derive?: Derive): Steps<Snapshot> {
  yield;
  return yield* readingAgain(yield* readingSnapshot(parsed, derive));
}

/** A bundle or a mockup, which are known by the names of their files. */
function parseNamed(entries: readonly Entry[], unpacker: Unpacker): unknown {
  const bundled = theOnly(entries.filter(isPackage));
  const wanted = bundled ? [bundled] : entries.filter(isIndex);
  for (const { size } of wanted) unpacker.allowance.spend(size);
  const parse = ({ name, read }: Entry): unknown =>
    parseFile({ name, read: (): Uint8Array => inFile(name, () => unpacker.gunzipped(name, read())) }, unpacker);
  return bundled ? parse(bundled) : mockupTree(wanted, parse);
}

/** Files that are known by their content. `depth` is the number of archives that they lie in. */
function* fromFiles(entries: readonly Entry[], depth: number, unpacker: Unpacker, derive?: Derive): Steps<Snapshot> {
  yield* unpacker.adding(entries, depth);
  const { members } = unpacker;
  const snapshots = members.filter(startsAsSnapshot);
  const imported = snapshots.length === 1 ? undefined : yield* readingSupportFile(unpacker);
  if (imported) return imported;
  refuseDamage(unpacker);
  const isBare = members[0]?.name === "";
  const json = theOnly(
    snapshots.length > 0
      ? snapshots
      : members.filter((member) =>
          isBare ? isJson(member) || !/\S/.test(member.head) : /\.json(\.gz)?$/i.test(member.name),
        ),
  );
  if (!json)
    throw unknownFormat(
      isBare ? "this is in no known format." : "it holds no snapshot, no mockup and no support file.",
    );
  const parsed = parseFile(json, unpacker);
  try {
    return yield* fromJson(parsed, derive);
  } catch (error) {
    throw error instanceof NoSnapshotError ? unknownFormat(error.message) : error;
  }
}

function* fromBytes(packed: Uint8Array, derive?: Derive): Steps<Snapshot> {
  const unpacker = new Unpacker(new Allowance(packed.length));
  const bytes = unpacker.gunzipped("", packed);
  if (!isZip(bytes) && !isTar(bytes)) return yield* fromFiles([entryOf("", bytes)], 0, unpacker, derive);
  const entries = yield* unpacker.listing("", bytes);
  if (!entries.some((entry) => isPackage(entry) || isIndex(entry)))
    return yield* fromFiles(entries, 1, unpacker, derive);
  // Files that we have no use for are checked too: damage there means that the copy went wrong.
  if (entries.reduce((total, { size }) => total + size, 0) > unpacker.allowance.bytes)
    throw unpacker.allowance.exceeded();
  for (const entry of entries) {
    entry.read();
    yield;
  }
  return yield* fromJson(parseNamed(entries, unpacker), derive);
}

/** Throws an InputError that starts with `name`. */
export function* importing(name: string, bytes: Uint8Array, derive?: Derive): Steps<Snapshot> {
  if (bytes.length > MAX_SNAPSHOT_BYTES) throw tooLarge(name, MAX_SNAPSHOT_BYTES);
  try {
    return yield* fromBytes(bytes, derive);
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

/** A file, a mockup folder, or a folder of support files. */
export function readSnapshot(path: string, derive?: Derive): Snapshot {
  if (!isFolder(path)) return importSnapshot(path, readBytes(path, MAX_SNAPSHOT_BYTES), derive);
  const [root, unpacker] = [mockupRoot(path), new Unpacker(new Allowance())];
  return inFile(path, () =>
    atOnce(
      root === undefined
        ? fromFiles(folderEntries(path, MAX_SUPPORT_FILES), 0, unpacker, derive)
        : fromJson(parseNamed(folderEntries(root, MAX_ENTRIES).filter(isIndex), unpacker)),
    ),
  );
}
