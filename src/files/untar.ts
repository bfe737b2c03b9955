/** Lists a tar archive. Its entries are views of the archive's own bytes. Links and devices are left out. */
import { Parser } from "tar/parse";
import type { Steps } from "../snapshot/pace.ts";
import { type Entry, entryOf } from "./entry.ts";
import { MAX_ENTRIES, tooMany } from "./import-limits.ts";

const CHUNK_BYTES = 256 * 1024;
const FILE_TYPES = ["File", "OldFile", "ContiguousFile"];

export function isTar(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.subarray(257, 262)).toString("latin1") === "ustar" && bytes.subarray(0, 257).includes(0);
}

/** An archive that is cut short gives what it has, the start of its last file included. */
export function* tarEntries(bytes: Uint8Array): Steps<{ entries: Entry[]; isDamaged: boolean }> {
  const tar = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const files: { name: string; chunks: Buffer[] }[] = [];
  let [isDamaged, hasEnded] = [false, false];
  const parser = new Parser({ brotli: false, zstd: false });
  for (const event of ["warn", "error"])
    parser.on(event, () => {
      isDamaged = true;
    });
  parser.on("nullBlock", () => {
    hasEnded = true;
  });
  parser.on("entry", (entry) => {
    const chunks: Buffer[] = [];
    if (FILE_TYPES.includes(entry.type)) files.push({ name: entry.path.replace(/^\.?\//, ""), chunks });
    entry.on("data", (chunk: Buffer) => chunks.push(chunk));
  });
  // The parser would unpack gzip data by itself, with no limit of ours.
  if (tar[0] === 0x1f) return { entries: [], isDamaged: true };
  for (let at = 0; at < tar.length && !isDamaged && !hasEnded; at += CHUNK_BYTES) {
    parser.write(tar.subarray(at, at + CHUNK_BYTES));
    if (files.length > MAX_ENTRIES) throw tooMany("files and folders", MAX_ENTRIES);
    yield;
  }
  if (!hasEnded) parser.end();
  return { entries: files.map(({ name, chunks }) => entryOf(name, ...chunks)), isDamaged: isDamaged || !hasEnded };
}
