/**
 * Keeps the history. A target's new entries and the memory that they were worked out from are stored as one step, so a
 * crash loses both or neither, and the next refresh finds the lost entries again. An entry is shown and forwarded only
 * once it is on disk.
 */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Logger } from "pino";
import type { NewEntry } from "../../history/entry.ts";
import type { Query } from "../../history/query.ts";
import { fileError, messageOf } from "../../input/errors.ts";
import { KEEP_UNUSED_MS } from "../state/state-store.ts";
import { Contents, LIMITS, type Limits } from "./contents.ts";
import { JournalFile, type Step } from "./journal-file.ts";
import type { HistoryPage, StoredEntry } from "./timeline.ts";

const RETRY_MS = 5000;
/** Longer text from a BMC is cut. */
const MAX_TEXT_LENGTH = 2000;

/** A step whose entries get their ids when it is written. */
type Unwritten = Omit<Step, "entries"> & { readonly entries?: readonly NewEntry[] };

function shortened(entry: NewEntry): NewEntry {
  const long = Object.entries(entry).filter(([key, value]) => key !== "target" && value?.length > MAX_TEXT_LENGTH);
  const cut = (value: string): string => `${value.slice(0, MAX_TEXT_LENGTH).replace(/[\ud800-\udbff]$/, "")}…`;
  return { ...entry, ...Object.fromEntries(long.map(([key, value]) => [key, cut(value)])) };
}

export class Journal {
  readonly #log: Logger;
  readonly #file: JournalFile | undefined;
  readonly #limits: Limits;
  /** What is on disk. */
  readonly #contents: Contents;
  /** The steps that wait to be written: one for each target, and the positions of forwarding under `undefined`. */
  #waiting = new Map<string | undefined, Unwritten>();
  #beingWritten = new Map<string | undefined, Unwritten>();
  #unwrittenEntries = 0;
  #writing: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  /** Is called when there are new entries to forward. */
  onEntries: () => void = () => {};
  /** Whether the last write failed. */
  failing = false;
  failedWrites = 0;
  /** Entries that were given up, because too many waited for the disk. */
  lostEntries = 0;

  /** Reads the file, and writes nothing yet. Without a file, the history is kept in memory. */
  constructor(path: string | undefined, log: Logger, limits: Limits = LIMITS) {
    this.#log = log;
    this.#limits = limits;
    this.#contents = new Contents(limits);
    this.#file = path === undefined ? undefined : new JournalFile(path);
    try {
      const damaged = this.#file?.read((step) => this.#contents.apply(step));
      if (damaged) log.warn({ file: path, lines: damaged }, "the history has incomplete lines, which are skipped");
    } catch (error) {
      log.warn(`the history starts afresh, and the old file will be kept as ${path}.unreadable: ${messageOf(error)}`);
    }
  }

  get size(): number {
    return this.#contents.timeline.size;
  }

  get lastId(): number {
    return this.#contents.lastId;
  }

  /** Unlike `lastId`, it counts the entries that are on their way to the disk. */
  get lastAssignedId(): number {
    return [...this.#beingWritten.values()].reduce((id, { entries = [] }) => id + entries.length, this.lastId);
  }

  get queueLimit(): number {
    return this.#limits.queue;
  }

  hasEntriesOf(target: string): boolean {
    return this.page({ target, limit: 1 }).entries.length > 0;
  }

  page(query: Query): HistoryPage {
    return this.#contents.timeline.page(query);
  }

  /** The value that was last recorded for the target, whether or not it is on disk yet. Asking counts as use of it. */
  memoryOf(target: string): unknown {
    if (this.#contents.memories.get(target)?.unused_since) this.#add({ target, unused_since: null });
    const newestFirst = [this.#waiting, this.#beingWritten, this.#contents.memories];
    const packed = newestFirst.map((steps) => steps.get(target)?.memory).find((memory) => memory !== undefined);
    try {
      return packed ? JSON.parse(inflateRawSync(Buffer.from(packed, "base64")).toString()) : undefined;
    } catch (error) {
      this.#log.warn({ target }, `${target}: what the history last saw of it is damaged: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** Returns at once. A `memory` of undefined leaves the target's memory as it is. */
  record(target: string, entries: readonly NewEntry[], memory: unknown): void {
    const room = this.failing ? Math.max(0, this.#limits.queue - this.#unwrittenEntries) : entries.length;
    const kept = entries.slice(0, room).map(shortened);
    this.lostEntries += entries.length - kept.length;
    this.#unwrittenEntries += kept.length;
    this.#add({
      target,
      ...(kept.length > 0 && { entries: kept }),
      ...(memory !== undefined && { memory: deflateRawSync(JSON.stringify(memory)).toString("base64") }),
    });
  }

  /** Drops the target's memory, so that it is next seen as for the first time. Its entries stay. */
  forget(target: string): void {
    this.#add({ target, memory: null });
  }

  /** Forgets the targets that have not been among these names for a week. One that returns sooner goes on where it was. */
  sweep(names: readonly string[], now: number): void {
    const used = new Set(names);
    for (const [target, { unused_since: since }] of [...this.#contents.memories]) {
      if (used.has(target)) {
        if (since) this.#add({ target, unused_since: null });
      } else if (!since) this.#add({ target, unused_since: now });
      else if (now - since > KEEP_UNUSED_MS) this.forget(target);
    }
  }

  /** For each destination, the id of the last entry that it is done with. */
  get forwarded(): Readonly<Record<string, number>> {
    return (this.#waiting.get(undefined) ?? this.#beingWritten.get(undefined) ?? this.#contents).forwarded ?? {};
  }

  /** Entries are queued for the destinations that are named here, and for no others. */
  setForwarded(forwarded: Readonly<Record<string, number>>): void {
    this.#add({ forwarded });
  }

  queuedAfter(id: number, count: number): StoredEntry[] {
    return this.#contents.queuedAfter(id, count);
  }

  #merge(step: Unwritten): void {
    const earlier = this.#waiting.get(step.target);
    const entries = [...(earlier?.entries ?? []), ...(step.entries ?? [])];
    this.#waiting.set(step.target, { ...earlier, ...step, ...(entries.length > 0 && { entries }) });
  }

  #add(step: Unwritten): void {
    this.#merge(step);
    if (!this.#file) this.#apply(this.#takeWaiting());
    else if (!this.#retry) this.#writing ??= this.#drain(this.#file);
  }

  /** The positions come first, so that a new destination gets the entries that are written with it. */
  #takeWaiting(): Step[] {
    [this.#beingWritten, this.#waiting] = [this.#waiting, new Map()];
    let id = this.lastId;
    return [...this.#beingWritten.values()]
      .sort((a, b) => Number(a.target !== undefined) - Number(b.target !== undefined))
      .map(({ entries, ...rest }) => ({
        ...rest,
        ...(entries && { entries: entries.map((entry) => ({ id: ++id, ...entry })) }),
      }));
  }

  #apply(steps: readonly Step[]): void {
    const before = this.lastId;
    for (const step of steps) this.#contents.apply(step);
    this.#beingWritten = new Map();
    this.#unwrittenEntries -= this.lastId - before;
    if (this.lastId > before) this.onEntries();
  }

  #keepForRetry(file: JournalFile, error: unknown): void {
    const newer = this.#waiting;
    [this.#waiting, this.#beingWritten] = [this.#beingWritten, new Map()];
    for (const step of newer.values()) this.#merge(step);
    if (!this.failing)
      this.#log.warn(
        `the history cannot be stored, so new entries are held back: ${fileError(file.path, error).message}`,
      );
    this.failing = true;
    this.failedWrites++;
    this.#retry = setTimeout(() => void this.flush(), RETRY_MS).unref();
  }

  async #drain(file: JournalFile): Promise<void> {
    try {
      do {
        if (!(await file.isIntact())) await file.rewrite(this.#contents.lines());
        const steps = this.#takeWaiting();
        await file.append(steps.map((step) => JSON.stringify(step)));
        if (this.failing) this.#log.info("the history is being stored again");
        this.failing = false;
        this.#apply(steps);
        if (file.isDueForRewrite)
          await file.rewrite(this.#contents.lines()).catch((error: unknown) => {
            this.failedWrites++;
            this.#log.warn(`the history's file cannot be compacted: ${fileError(file.path, error).message}`);
          });
      } while (this.#waiting.size > 0);
    } catch (error) {
      this.#keepForRetry(file, error);
    }
    this.#writing = undefined;
  }

  /** Resolves when all that was recorded is on disk, or when a try to write it has failed. */
  async flush(): Promise<void> {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    if (this.#file && this.#waiting.size > 0) this.#writing ??= this.#drain(this.#file);
    await this.#writing;
  }
}
