/** The documents of one BMC as they were last read. Crawls write here, and snapshots are taken from it. */
import type { CollectorOptions } from "../collect/collector.ts";
import type { CollectError } from "../collect/errors.ts";
import { openDocument, type StoredDocument, storeDocument } from "../snapshot/document.ts";
import type { Resource } from "../snapshot/json.ts";
import { isCollection, linksOf, members } from "../snapshot/links.ts";
import { compareNaturally, foldPath, parentOf } from "../snapshot/paths.ts";
import { isSecretPath } from "../snapshot/redact.ts";
import type { FetchError, Snapshot } from "../snapshot/snapshot.ts";

interface Miss {
  readonly error: FetchError;
  /** The first read that was missed. */
  readonly since: number;
  readonly count: number;
  /** False for a link that has never led anywhere, which waits for the next discovery. */
  readonly worthRetrying: boolean;
}

export class Tree {
  readonly #options: CollectorOptions;
  readonly #now: () => number;
  #documents: Map<string, StoredDocument>;
  /** A snapshot holds `#documents`, so the next change goes to a copy. */
  #shared = false;
  readonly misses = new Map<string, Miss>();
  truncated: boolean;
  /** Rises whenever a document or a link comes or goes. */
  shape = 0;

  constructor(options: CollectorOptions, seed: Snapshot | undefined) {
    const { now = Date.now } = options;
    this.#options = options;
    this.#now = now;
    this.#documents = new Map(seed?.documents);
    this.truncated = seed?.truncated ?? false;
    for (const error of seed?.errors ?? [])
      this.misses.set(error.path, { error, since: now(), count: 0, worthRetrying: error.reason !== "missing" });
  }

  get size(): number {
    return this.#documents.size;
  }

  get(path: string): StoredDocument | undefined {
    return this.#documents.get(path);
  }

  open(path: string): Resource | undefined {
    const stored = this.get(path);
    return stored && openDocument(stored);
  }

  paths(): Iterable<string> {
    return this.#documents.keys();
  }

  wants(path: string): boolean {
    return this.#options.scope.wants(path) && !isSecretPath(path);
  }

  #writable(): Map<string, StoredDocument> {
    if (this.#shared) this.#documents = new Map(this.#documents);
    this.#shared = false;
    return this.#documents;
  }

  /** Returns whether the document is new or changed. */
  put(path: string, resource: Resource): boolean {
    const previous = this.get(path);
    const stored = storeDocument(resource, this.#now(), previous);
    this.misses.delete(path);
    if (stored === previous) return false;
    if (!previous) this.shape++;
    this.#writable().set(path, stored);
    return true;
  }

  #remove(path: string): void {
    if (this.#documents.has(path) && this.#writable().delete(path)) this.shape++;
  }

  /** A document that the BMC says is gone leaves at once. After any other failure it stays until `max_age`. */
  miss(path: string, { reason, message, details: { status } }: CollectError, expected = true): void {
    const earlier = this.misses.get(path);
    this.misses.set(path, {
      error: { path, reason, ...(status && { status }), message },
      since: earlier?.since ?? this.#now(),
      count: (earlier?.count ?? 0) + 1,
      worthRetrying: earlier?.worthRetrying || reason !== "missing" || !expected || this.#documents.has(path),
    });
    if (reason === "missing") this.#remove(path);
  }

  /** Drops what no link leads to any longer. */
  prune(): void {
    const spellings = new Map<string, string[]>();
    for (const path of new Set([...this.paths(), ...this.misses.keys()]))
      spellings.set(foldPath(path), [...(spellings.get(foldPath(path)) ?? []), path]);
    const reached = new Set(this.#options.scope.roots);
    for (const path of reached) {
      const resource = this.open(path);
      if (!resource) continue;
      for (const link of linksOf(path, resource, this.#options.settings.origin)) {
        if (this.wants(link.path)) for (const known of spellings.get(foldPath(link.path)) ?? []) reached.add(known);
      }
      // No link leads to the drives that a probe found.
      if (path.endsWith("/Drives") && isCollection(resource) && members(resource).length === 0) {
        for (const [known] of spellings.values()) if (known && parentOf(known) === path) reached.add(known);
      }
    }
    for (const path of [...this.paths()]) if (!reached.has(path)) this.#remove(path);
    for (const path of this.misses.keys()) if (!reached.has(path)) this.misses.delete(path);
  }

  snapshot(collectedAt: number): Snapshot {
    const { origin, maxAgeMs } = this.#options.settings;
    for (const [path, { since }] of this.misses) if (this.#now() - since > maxAgeMs) this.#remove(path);
    this.#shared = true;
    return {
      collectedAt,
      sourceType: "api",
      protocol: "redfish",
      host: new URL(origin).host,
      documents: this.#documents,
      errors: Array.from(this.misses.values(), ({ error }) => error).sort((a, b) => compareNaturally(a.path, b.path)),
      truncated: this.truncated,
    };
  }
}
