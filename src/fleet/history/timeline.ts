/** The entries that the history keeps, within its bound, and the search through them. */
import type { Entry, EntryType } from "../../history/entry.ts";
import type { Query } from "../../history/query.ts";
import { MIB } from "../../input/text.ts";

export interface Bound {
  /** A target keeps this many log entries, and as many of all other types together. */
  readonly perTarget: number;
  /** Of the JSON text of all entries. */
  readonly bytes: number;
}

const MAX_TARGET_ENTRIES = 1000;
const MAX_HISTORY_BYTES = 32 * MIB;
export const BOUND: Bound = { perTarget: MAX_TARGET_ENTRIES, bytes: MAX_HISTORY_BYTES };
/** A full history makes room for many entries at once, since that means a look at every target. */
const FILL_AFTER_TRIM = 0.95;

/** An entry as JSON text, which takes less memory than its object, with the fields that a search needs. */
export interface StoredEntry {
  readonly id: number;
  readonly target: string;
  readonly type: EntryType;
  readonly time: number;
  readonly json: string;
}

export interface HistoryPage {
  /** Newest first. */
  readonly entries: readonly Entry[];
  /** The `cursor` of the next page, or null on the last page. */
  readonly next_cursor: number | null;
}

export function toStored(entry: Entry): StoredEntry {
  const { id, target, type, time } = entry;
  return { id, target, type, time: Date.parse(time), json: JSON.stringify(entry) };
}

export function fromStored({ json }: StoredEntry): Entry {
  return JSON.parse(json) as Entry;
}

export class Timeline {
  readonly #bound: Bound;
  /** In the order of their ids. */
  readonly #entries = new Set<StoredEntry>();
  /** Each target has two lists, so that a noisy log does not push out the changes of its own machine. */
  readonly #lists = new Map<string, StoredEntry[]>();
  #bytes = 0;

  constructor(bound: Bound = BOUND) {
    this.#bound = bound;
  }

  get size(): number {
    return this.#entries.size;
  }

  all(): StoredEntry[] {
    return [...this.#entries];
  }

  #dropOldest(key: string, list: StoredEntry[]): void {
    const oldest = list.shift();
    if (list.length === 0) this.#lists.delete(key);
    if (!oldest) return;
    this.#entries.delete(oldest);
    this.#bytes -= Buffer.byteLength(oldest.json);
  }

  /** The longest lists lose their oldest entries. */
  #trim(): void {
    const lists = [...this.#lists].sort(([, a], [, b]) => b.length - a.length);
    for (let length = lists[0]?.[1].length ?? 0; length > 0; length--)
      for (const [key, list] of lists) {
        if (this.#bytes <= this.#bound.bytes * FILL_AFTER_TRIM) return;
        if (list.length < length) break;
        this.#dropOldest(key, list);
      }
  }

  add(entry: StoredEntry): void {
    const key = `${entry.type === "log_entry" ? "log" : "other"} ${entry.target}`;
    const list = this.#lists.get(key) ?? [];
    this.#lists.set(key, list);
    list.push(entry);
    this.#entries.add(entry);
    this.#bytes += Buffer.byteLength(entry.json);
    if (list.length > this.#bound.perTarget) this.#dropOldest(key, list);
    if (this.#bytes > this.#bound.bytes) this.#trim();
  }

  #entriesOf(target: string): StoredEntry[] {
    return ["log", "other"].flatMap((list) => this.#lists.get(`${list} ${target}`) ?? []).sort((a, b) => a.id - b.id);
  }

  page({ target, types, since, cursor = Infinity, limit }: Query): HistoryPage {
    const found = (target === undefined ? this.all() : this.#entriesOf(target)).filter(
      ({ id, type, time }) => id < cursor && (!types || types.includes(type)) && (since === undefined || time >= since),
    );
    const entries = found.slice(-limit).reverse().map(fromStored);
    return { entries, next_cursor: found.length > limit ? (entries.at(-1)?.id ?? null) : null };
  }
}
