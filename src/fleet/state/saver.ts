/** When a target is stored: sparingly, yet often enough that what a crash leaves is younger than `max_age`. */
import type { TargetConfig } from "../../config/targets.ts";
import type { Seed } from "./seed.ts";
import type { StateStore } from "./state-store.ts";

/** A change of the problems is stored early, but no more often than this. */
const SHORTEST_GAP_MS = 10_000;

function problemsIn({ past }: Seed): string {
  return past.findings.map(({ resource, finding, severity }) => `${severity} ${finding} ${resource}`).join();
}

export class Saver {
  readonly #store: StateStore;
  readonly #clock: () => number;
  readonly #name: string;
  readonly #usualGapMs: number;
  #last = { at: 0, problems: "", collectedAt: 0 };

  constructor(store: StateStore, clock: () => number, { name, settings }: TargetConfig) {
    this.#store = store;
    this.#clock = clock;
    this.#name = name;
    this.#usualGapMs = settings.maxAgeMs / 2;
  }

  #save(seed: Seed): void {
    this.#last = { at: this.#clock(), problems: problemsIn(seed), collectedAt: seed.snapshot.collectedAt ?? 0 };
    this.#store.save(this.#name, seed);
  }

  afterCrawl(seed: Seed, isDiscovery: boolean): void {
    const gap = problemsIn(seed) === this.#last.problems ? this.#usualGapMs : SHORTEST_GAP_MS;
    if (isDiscovery || this.#clock() - this.#last.at >= gap) this.#save(seed);
  }

  atStop(seed: Seed): void {
    if (seed.snapshot.collectedAt !== this.#last.collectedAt) this.#save(seed);
  }
}
