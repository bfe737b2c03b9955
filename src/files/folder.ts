/** Lists the files under a folder. */
import { closeSync, opendirSync, openSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "../input/errors.ts";
import { readBytes } from "../input/text.ts";
import { type Entry, HEAD_BYTES } from "./entry.ts";
import { tooMany } from "./import-limits.ts";

function startOf(path: string): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const start = Buffer.alloc(HEAD_BYTES);
    return start.subarray(0, readSync(descriptor, start));
  } catch (error) {
    throw fileError("it cannot be read", error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function folderEntries(top: string, limit: number): Entry[] {
  const entries: Entry[] = [];
  let count = 0;
  function walk(folder: string): void {
    const listing = opendirSync(join(top, folder));
    try {
      for (let found = listing.readSync(); found; found = listing.readSync()) {
        if (++count > limit) throw tooMany("files and folders", limit);
        const name = folder + found.name;
        const path = join(top, name);
        const stats = statSync(path);
        if (stats.isDirectory()) walk(`${name}/`);
        else if (stats.isFile())
          entries.push({
            name,
            size: stats.size,
            start: (): Uint8Array => startOf(path),
            read: (): Uint8Array => readBytes(path, stats.size),
          });
      }
    } finally {
      listing.closeSync();
    }
  }
  try {
    walk("");
  } catch (error) {
    throw fileError("a file in it cannot be read", error);
  }
  return entries;
}
