/**
 * The history's file: a header, and then one JSON object a line. Each line is one step, which counts whole or not at
 * all, so a line that a crash has cut short is skipped. Steps are appended, and the file is rewritten when it has doubled.
 */
import { existsSync, readFileSync } from "node:fs";
import { type FileHandle, mkdir, open, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Entry } from "../../history/entry.ts";
import { fileError, InputError } from "../../input/errors.ts";
import { list, number, text } from "../../snapshot/json.ts";

const VERSION = 1;
const NEWLINE = 0x0a;
/** A file smaller than this is not worth rewriting. */
const MIN_REWRITE_BYTES = 2 ** 20;
const CHUNK_LENGTH = 2 ** 18;

export interface Step {
  readonly entries?: readonly Entry[];
  readonly target?: string;
  /** The target's memory, as deflated JSON in base64. Null forgets it. */
  readonly memory?: string | null;
  /** When the target was first missed from the configuration, in milliseconds. Null says that it is back. */
  readonly unused_since?: number | null;
  /** For each destination of `forward`, the id of the last entry that it is done with. */
  readonly forwarded?: Readonly<Record<string, number>>;
  /** The highest id so far, whose entry may no longer be kept. */
  readonly last_id?: number;
}

export const JOURNAL_NAME: RegExp = /^history(-\d+)?\.jsonl$/;

/** Shards may share a state folder, so each has a file of its own. */
export function journalPath(folder: string, shardIndex: number): string {
  return join(folder, shardIndex === 0 ? "history.jsonl" : `history-${shardIndex}.jsonl`);
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function isStep(json: unknown): json is Step {
  if (typeof json !== "object" || json === null || Array.isArray(json)) return false;
  if ("entries" in json && !Array.isArray(json.entries)) return false;
  return list(json, "entries").every(
    (entry) => Number.isSafeInteger(number(entry, "id")) && text(entry, "type") !== "",
  );
}

function* linesOf(bytes: Buffer): Generator<string> {
  for (let start = 0; start < bytes.length; ) {
    const found = bytes.indexOf(NEWLINE, start);
    const end = found < 0 ? bytes.length : found;
    if (end > start) yield bytes.toString("utf8", start, end);
    start = end + 1;
  }
}

/** Writes in chunks, so that scrapes are served meanwhile. Returns the number of bytes. */
async function writeLines(handle: FileHandle, lines: Iterable<string>): Promise<number> {
  let [chunk, bytes] = ["", 0];
  async function writeChunk(): Promise<void> {
    await handle.appendFile(chunk);
    bytes += Buffer.byteLength(chunk);
    chunk = "";
  }
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length >= CHUNK_LENGTH) await writeChunk();
  }
  await writeChunk();
  await handle.datasync();
  return bytes;
}

/** Makes a rename survive a power cut. Some file systems cannot, which is no reason to fail. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r").catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

export class JournalFile {
  readonly path: string;
  /** The bytes that are known to be on disk. */
  #size = 0;
  #rewriteAt = MIN_REWRITE_BYTES;
  #endsMidLine = false;
  #isUnreadable = false;
  /** An append that failed may have left some of its lines. */
  #hasLeftovers = false;

  constructor(path: string) {
    this.path = path;
  }

  /** Changes nothing on disk. Returns how many lines are damaged, and throws if the file cannot be used at all. */
  read(take: (step: Step) => void): number {
    if (!existsSync(this.path)) return 0;
    this.#isUnreadable = true;
    let bytes: Buffer;
    try {
      bytes = readFileSync(this.path);
    } catch (error) {
      throw fileError(this.path, error);
    }
    let [damaged, written] = [0, 0];
    for (const line of linesOf(bytes)) {
      const json = parseLine(line);
      const version = number(json, "version");
      if (version !== undefined && version !== VERSION)
        throw new InputError(`${this.path} is of version ${version}, and this release reads version ${VERSION}.`);
      if (isStep(json)) take(json);
      else damaged++;
      written = number(json, "rewritten_bytes") ?? written;
    }
    this.#isUnreadable = false;
    this.#size = bytes.length;
    this.#endsMidLine = bytes.at(-1) !== NEWLINE;
    this.#rewriteAt = damaged > 0 ? 0 : Math.max(MIN_REWRITE_BYTES, 2 * written);
    return damaged;
  }

  /** False for a new file, and for one that something else has deleted or written to. */
  async isIntact(): Promise<boolean> {
    const found = await stat(this.path).catch(() => undefined);
    if (!found || this.#size === 0) return false;
    return this.#hasLeftovers ? found.size >= this.#size : found.size === this.#size;
  }

  get isDueForRewrite(): boolean {
    return this.#size >= this.#rewriteAt;
  }

  async append(lines: readonly string[]): Promise<void> {
    const handle = await open(this.path, "a", 0o600);
    try {
      if (this.#hasLeftovers) await handle.truncate(this.#size);
      this.#hasLeftovers = true;
      this.#size += await writeLines(handle, this.#endsMidLine ? ["", ...lines] : lines);
      [this.#endsMidLine, this.#hasLeftovers] = [false, false];
    } finally {
      // Lines that are on disk must not be written again because of this.
      await handle.close().catch(() => {});
    }
  }

  /** Replaces the file in one step. A file that could not be read is kept under another name. */
  async rewrite(lines: Iterable<string>): Promise<void> {
    const draft = `${this.path}.tmp`;
    // If the disk has no room for a second copy, appending goes on for a while before the next try.
    this.#rewriteAt = this.#size + MIN_REWRITE_BYTES;
    await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
    try {
      await rm(draft, { force: true });
      const handle = await open(draft, "ax", 0o600);
      let size = 0;
      try {
        size += await writeLines(handle, [JSON.stringify({ version: VERSION })]);
        size += await writeLines(handle, lines);
        size += await writeLines(handle, [JSON.stringify({ rewritten_bytes: size })]);
      } finally {
        await handle.close();
      }
      if (this.#isUnreadable && existsSync(this.path)) await rename(this.path, `${this.path}.unreadable`);
      await rename(draft, this.path);
      [this.#size, this.#endsMidLine, this.#isUnreadable] = [size, false, false];
      this.#rewriteAt = Math.max(MIN_REWRITE_BYTES, 2 * size);
    } catch (error) {
      await rm(draft, { force: true }).catch(() => {});
      throw error;
    }
    await syncFolder(dirname(this.path));
  }
}
