/** Snapshots that were collected once or uploaded. They live in memory, and never reach /metrics. */
import { InputError } from "../../input/errors.ts";
import type { RuleSet } from "../../rules/rule-set.ts";
import { inSlices } from "../../snapshot/pace.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import { Published } from "../series/published.ts";

export const MAX_SAVED = 32;
export const MAX_NAME_LENGTH = 100;

/** The request is sound, but there is no room for it now. */
export class NoRoomError extends InputError {}

export interface SavedEntry {
  readonly name: string;
  readonly origin: "collected" | "uploaded";
  readonly savedAt: number;
  readonly snapshot: Snapshot;
  readonly published: Published;
}

export interface SavedOptions {
  /** They give an entry its series. */
  readonly rules: RuleSet;
  readonly now: () => number;
  /** Entries and targets are asked for by the same parameter. */
  readonly isTarget: (name: string) => boolean;
}

export class SavedEntries {
  readonly #entries = new Map<string, SavedEntry>();
  readonly #options: SavedOptions;
  #reserved = 0;

  constructor(options: SavedOptions) {
    this.#options = options;
  }

  get(name: string): SavedEntry | undefined {
    return this.#entries.get(name);
  }

  all(): SavedEntry[] {
    return [...this.#entries.values()];
  }

  delete(name: string): boolean {
    return this.#entries.delete(name);
  }

  /** An entry may be the only copy of a dead machine's state, so none is ever pushed out. */
  checkRoom(): void {
    if (this.#entries.size + this.#reserved >= MAX_SAVED)
      throw new NoRoomError(
        `Saved entries and unfinished jobs are at their limit of ${MAX_SAVED}. Delete an entry, or cancel a job.`,
      );
  }

  /** Keeps a place until the returned function is called, so that a long crawl is not made in vain. */
  reserve(): () => void {
    this.checkRoom();
    this.#reserved++;
    return (): void => void this.#reserved--;
  }

  #freeName(wanted: string): string {
    const oneLine = wanted.replace(/[\p{Cc}\p{Cf}]/gu, " ").trim();
    const base = oneLine.slice(0, MAX_NAME_LENGTH).toWellFormed().trimEnd() || "snapshot";
    let name = base;
    for (let copy = 2; this.#entries.has(name) || this.#options.isTarget(name); copy++) name = `${base} (${copy})`;
    return name;
  }

  /** Works out what an entry shows, for `add`. */
  async prepare(snapshot: Snapshot): Promise<Published> {
    const published = new Published(this.#options.rules, {});
    await inSlices(published.updating(snapshot));
    return published;
  }

  /** A name that is taken gets a number, so nothing is overwritten. */
  add(wantedName: string, origin: SavedEntry["origin"], published: Published): SavedEntry {
    this.checkRoom();
    const snapshot = published.snapshot as Snapshot;
    const name = this.#freeName(wantedName);
    const entry = { name, origin, savedAt: this.#options.now(), snapshot, published };
    this.#entries.set(name, entry);
    return entry;
  }
}
