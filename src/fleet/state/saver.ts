/** When a target is stored: sparingly, yet often enough that what a crash leaves is younger than `max_age`. */
import type { TargetConfig } from "../../config/targets.ts";
import type { Seed } from "./seed.ts";
import type { StateStore } from "./state-store.ts";

export class Saver {
  readonly #store: StateStore;
  readonly #clock: () => number;
  readonly #name: string;
  readonly #usualGapMs: number;
  #last = { at: 0, revision: 0, collectedAt: 0 };
  #lastAuth: string | undefined;

  constructor(store: StateStore, clock: () => number, { name, settings }: TargetConfig) {
    this.#store = store;
    this.#clock = clock;
    this.#name = name;
    this.#usualGapMs = settings.maxAgeMs / 2;
  }

  #save(seed: Seed): void {
    this.#last = { at: this.#clock(), revision: seed.revision, collectedAt: seed.snapshot.collectedAt ?? 0 };
    this.#lastAuth = seed.auth;
    this.#store.save(this.#name, seed);
  }

  /** A snapshot that has added to the history is stored at once, so that the two agree after a crash. */
  afterCrawl(seed: Seed, isDiscovery: boolean): void {
    const isDue = this.#clock() - this.#last.at >= this.#usualGapMs;
    if (isDiscovery || isDue || seed.revision !== this.#last.revision || seed.auth !== this.#lastAuth) this.#save(seed);
  }

  atStop(seed: Seed): void {
    if (seed.snapshot.collectedAt !== this.#last.collectedAt || seed.revision !== this.#last.revision) this.#save(seed);
  }
}
