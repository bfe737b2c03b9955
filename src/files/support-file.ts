/** Support file → snapshot, by the table of formats, and the original that lets a later release read it again. */
import { gzipSync } from "node:zlib";
import { InputError } from "../input/errors.ts";
import { MIB } from "../input/text.ts";
import type { Steps } from "../snapshot/pace.ts";
import { redactText } from "../snapshot/redact-text.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import type { Gap, OriginalFile } from "../snapshot/support-file.ts";
import { entryOf } from "./entry.ts";
import type { Format, TextFile } from "./formats/format.ts";
import { FORMATS } from "./formats/formats.ts";
import { Allowance } from "./import-limits.ts";
import { gapsIn, readingSnapshot } from "./raw-package.ts";
import { linesOf, type Member, Unpacker } from "./unpack.ts";

/** The section of a gap that lies in the packing. The original cannot show such a gap again. */
const ARCHIVE = "archive";
/** In base64. With a larger original, the raw package might be too large to open. */
const MAX_ORIGINAL_LENGTH = 64 * MIB;
const CHUNK_BYTES = 256 * 1024;

export function unknownFormat(cause: string): InputError {
  const names = ["a raw package", "a bundle", "a Redfish tree or mockup", ...FORMATS.map(({ name }) => name)];
  return new InputError(`${cause} These are read, bare or in gzip, tar or ZIP: ${names.join("; ")}.`);
}

/** Gzip members may be joined, so a large file is packed a piece at a time. */
function* packing(name: string, text: string): Steps<OriginalFile> {
  const bytes = Buffer.from(text);
  const pieces: Buffer[] = [];
  for (let at = 0; at === 0 || at < bytes.length; at += CHUNK_BYTES) {
    yield;
    pieces.push(gzipSync(bytes.subarray(at, at + CHUNK_BYTES), { level: 3 }));
  }
  return { name, gzip: Buffer.concat(pieces).toString("base64") };
}

function* keeping(texts: ReadonlyMap<Member, string>): Steps<OriginalFile[]> {
  const original: OriginalFile[] = [];
  for (const [{ name }, text] of texts) original.push(yield* packing(name, text));
  return original.reduce((total, { gzip }) => total + gzip.length, 0) > MAX_ORIGINAL_LENGTH ? [] : original;
}

interface Reading {
  readonly snapshot: Snapshot;
  /** The files that the importer read. */
  readonly texts: ReadonlyMap<Member, string>;
}

function* reading(
  { members, damage }: Unpacker,
  formats: readonly Format[],
  known: readonly Gap[],
): Steps<Reading | undefined> {
  const texts = new Map<Member, string>();
  const files = members.map(
    (member): TextFile => ({
      name: member.name,
      head: member.head,
      text(): string {
        if (!texts.has(member)) texts.set(member, redactText(linesOf(member.read())));
        return texts.get(member) ?? "";
      },
    }),
  );
  const format = formats.find((candidate) => candidate.recognizes(files));
  if (!format) return undefined;
  yield;
  const { tree, gaps, collectedAt } = yield* format.read(files);
  const damaged = Array.from(damage, ([name, cause]) => ({
    section: ARCHIVE,
    message: `${name || "The file"} was not read in full: ${cause}`,
  }));
  const snapshot = {
    ...(yield* readingSnapshot(tree)),
    collectedAt: Number.isFinite(collectedAt) ? collectedAt : undefined,
    protocol: format.id,
    gaps: gapsIn([...known, ...damaged, ...gaps]),
  };
  return { snapshot, texts };
}

/** Undefined if no format recognizes the files. */
export function* readingSupportFile(
  unpacker: Unpacker,
  formats: readonly Format[] = FORMATS,
): Steps<Snapshot | undefined> {
  const found = yield* reading(unpacker, formats, []);
  return found && { ...found.snapshot, original: yield* keeping(found.texts) };
}

/** A package's snapshot, made again from its original. The stored tree stands if this release cannot read the original. */
export function* readingAgain(stored: Snapshot): Steps<Snapshot> {
  const { original = [], gaps = [], host } = stored;
  if (original.length === 0) return stored;
  const unpacker = new Unpacker(new Allowance());
  try {
    yield* unpacker.adding(
      original.map(({ name, gzip }) => entryOf(name, Buffer.from(gzip, "base64"))),
      1,
    );
    const fresh = yield* reading(
      unpacker,
      FORMATS.filter(({ id }) => id === stored.protocol),
      gaps.filter(({ section }) => section === ARCHIVE),
    );
    if (!fresh || unpacker.damage.size > 0) return stored;
    return { ...fresh.snapshot, collectedAt: fresh.snapshot.collectedAt ?? stored.collectedAt, host, original };
  } catch (error) {
    if (error instanceof InputError) return stored;
    throw error;
  }
}
