/** Finds the files in archives and in the archives inside them. Only the start of a file is unpacked until it is read. */
import { InputError } from "../input/errors.ts";
import { decodeText } from "../input/text.ts";
import type { Steps } from "../snapshot/pace.ts";
import { type Entry, HEAD_BYTES } from "./entry.ts";
import { damagedGzip, gunzip, isGzip, startOfGzip } from "./gunzip.ts";
import { type Allowance, LimitError, MAX_ARCHIVE_DEPTH, MAX_SUPPORT_FILES, tooMany } from "./import-limits.ts";
import { isTar, tarEntries } from "./untar.ts";
import { isZip, zipEntries } from "./unzip.ts";

/** A file that is no archive. */
export interface Member {
  readonly name: string;
  /** The text of its first HEAD_BYTES. */
  readonly head: string;
  /** Without any gzip around it. Each call counts against the allowance. A file that turns out to be damaged is empty. */
  read(): Uint8Array;
}

/** With LF for every line end, and without the byte-order marks of joined files. */
export function linesOf(bytes: Uint8Array): string {
  return decodeText(bytes)
    .replace(/\r\n|\r/g, "\n")
    .replaceAll("\ufeff", "");
}

/** What macOS adds to an archive for each file. */
const COMPANION = /(^|\/)\._[^/]*$/;

/** One import's way through its archives. Damage costs the file that it is in, and a limit ends the import. */
export class Unpacker {
  readonly members: Member[] = [];
  /** What was wrong, by the name of the file. The outermost file's name is "". */
  readonly damage: Map<string, string> = new Map();
  readonly allowance: Allowance;
  #count = 0;

  constructor(allowance: Allowance) {
    this.allowance = allowance;
  }

  #note(name: string, error: unknown): void {
    if (!(error instanceof InputError) || error instanceof LimitError) throw error;
    if (!this.damage.has(name)) this.damage.set(name, error.message);
  }

  gunzipped(name: string, packed: Uint8Array): Uint8Array {
    if (!isGzip(packed)) return packed;
    const { bytes, isCut } = gunzip(packed, this.allowance);
    if (isCut) this.#note(name, damagedGzip());
    return bytes;
  }

  /** The entries of a ZIP or tar archive. */
  *listing(name: string, bytes: Uint8Array): Steps<Entry[]> {
    if (isZip(bytes)) return zipEntries(bytes);
    const { entries, isDamaged } = yield* tarEntries(bytes);
    if (isDamaged)
      this.#note(name, new InputError("the tar archive is damaged or cut short. Copy or export it again."));
    return entries;
  }

  #read(name: string, entry: Entry): Uint8Array {
    try {
      // The outermost file is in memory already.
      if (name !== "") this.allowance.spend(entry.size);
      return this.gunzipped(name, entry.read());
    } catch (error) {
      this.#note(name, error);
      return new Uint8Array();
    }
  }

  #startOf(entry: Entry): Uint8Array {
    const stored = entry.start();
    const start = isGzip(stored) ? startOfGzip(stored) : stored;
    this.allowance.spend(Math.max(0, start.length - HEAD_BYTES));
    return start.subarray(0, HEAD_BYTES);
  }

  /** `depth` is the number of archives that the entries lie in. */
  *adding(entries: readonly Entry[], depth: number, folder = ""): Steps<void> {
    this.#count += entries.length;
    if (this.#count > MAX_SUPPORT_FILES) throw tooMany("files and folders", MAX_SUPPORT_FILES);
    // The order in which files were packed must not change the result.
    for (const entry of entries.toSorted((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)))) {
      if (entry.name.endsWith("/") || COMPANION.test(entry.name)) continue;
      yield;
      const name = folder + entry.name;
      try {
        const start = this.#startOf(entry);
        const read = (): Uint8Array => this.#read(name, entry);
        if (!isZip(start) && !isTar(start)) this.members.push({ name, head: linesOf(start), read });
        else if (depth < MAX_ARCHIVE_DEPTH)
          yield* this.adding(yield* this.listing(name, read()), depth + 1, `${name}/`);
        else
          throw new LimitError(
            `its archives are nested deeper than the limit of ${MAX_ARCHIVE_DEPTH}. Unpack it, and give the inner one.`,
          );
      } catch (error) {
        this.#note(name, error);
      }
    }
  }
}
