/** Entries as JSON lines, in a file or on standard output. */
import { constants } from "node:fs";
import { type FileHandle, mkdir, open } from "node:fs/promises";
import { dirname } from "node:path";
import type { Writable } from "node:stream";
import { fileError, messageOf } from "../../input/errors.ts";
import type { StoredEntry } from "../history/timeline.ts";
import { DELIVERED, type Destination, type Outcome } from "./destination.ts";

/** How far back from its end a file is searched for entries that it already has. It is more than the largest batch. */
const TAIL_BYTES = 4 * 2 ** 20;
/** Without O_NONBLOCK, opening a named pipe that has no reader would never end. */
const APPEND = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK;

function linesOf(entries: readonly StoredEntry[]): string {
  return entries.map(({ json }) => `${json}\n`).join("");
}

async function tailOf(path: string, size: number): Promise<Buffer> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, "r");
    const length = Math.min(size, TAIL_BYTES);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, size - length);
    return buffer.subarray(0, bytesRead);
  } catch {
    // A log may be one that the exporter can write to and not read.
    return Buffer.alloc(0);
  } finally {
    await handle?.close();
  }
}

/** What must follow `tail` so that each entry is there once. A line that was cut short is completed. */
function missingFrom(tail: Buffer, entries: readonly StoredEntry[]): Buffer {
  const end = tail.lastIndexOf("\n") + 1;
  const written = new Set(tail.toString("utf8", 0, end).split("\n"));
  const missing = Buffer.from(linesOf(entries.filter(({ json }) => !written.has(json))));
  const cutShort = tail.subarray(end);
  return missing.subarray(0, cutShort.length).equals(cutShort)
    ? missing.subarray(cutShort.length)
    : Buffer.concat([Buffer.from("\n"), missing]);
}

/** The file is opened for each batch, so it can be rotated at any time with no signal. */
export class FileDestination implements Destination {
  readonly key: string;
  readonly #path: string;
  /** After a start or a failed write, the file may already have some of the next batch. */
  #mayRepeat = true;

  constructor(path: string) {
    this.key = path;
    this.#path = path;
  }

  async #append(entries: readonly StoredEntry[]): Promise<void> {
    await mkdir(dirname(this.#path), { recursive: true });
    const handle = await open(this.#path, APPEND, 0o640);
    try {
      const stats = await handle.stat();
      const tail = this.#mayRepeat && stats.isFile() ? await tailOf(this.#path, stats.size) : Buffer.alloc(0);
      const missing = missingFrom(tail, entries);
      this.#mayRepeat = true;
      await handle.appendFile(missing);
      if (stats.isFile()) await handle.datasync();
      this.#mayRepeat = missing.length === 0;
    } finally {
      await handle.close();
    }
  }

  send(entries: readonly StoredEntry[]): Promise<Outcome> {
    return this.#append(entries).then(
      () => DELIVERED,
      (error: unknown): Outcome => ({ result: "retry", problem: fileError(this.#path, error).message }),
    );
  }
}

export function streamDestination(stream: Writable): Destination {
  return {
    key: "stream",
    send: (entries: readonly StoredEntry[]): Promise<Outcome> =>
      new Promise((resolve) => {
        stream.write(linesOf(entries), (error) =>
          resolve(error ? { result: "retry", problem: `standard output: ${messageOf(error)}.` } : DELIVERED),
        );
      }),
  };
}
