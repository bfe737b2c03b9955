/** The documents of one BMC as they were last read. Crawls write here, and snapshots are taken from it. */

import { openDocument, type StoredDocument, storeDocument } from "../../../snapshot/document.ts";
import { DocumentList } from "../../../snapshot/document-list.ts";
import type { Resource } from "../../../snapshot/json.ts";
import { isCollection, linksOf, members } from "../../../snapshot/links.ts";
import { addTo, type Group, groupBy } from "../../../snapshot/lists.ts";
import { compareNaturally, foldPath, parentOf } from "../../../snapshot/paths.ts";
import { isSecretPath } from "../../../snapshot/redact.ts";
import { MAX_MACHINE_VALUES } from "../../../snapshot/size.ts";
import type { FetchError, Snapshot } from "../../../snapshot/snapshot.ts";
import type { CollectorOptions } from "../../collector.ts";
import { CollectError } from "../../errors.ts";
import { steadyClock } from "../../steady-clock.ts";
import { type PlainForm, plainFormOf } from "./expand.ts";
import { isHardwarePath, type Listing, listingOf, mayList } from "./listings.ts";
import { isLogEntry } from "./pages.ts";

interface Miss {
  readonly error: FetchError;
  /** The first read that was missed. */
  readonly since: number;
  readonly count: number;
  /** False for a link that has never led anywhere, which waits for the next discovery. */
  readonly worthRetrying: boolean;
  /** The last copy that was read. What it linked to is not gone for as long as it fails. */
  readonly lastCopy?: StoredDocument | undefined;
}

/** A document that nothing lists, such as a drive that a probe found, is gone once it has been missing this often. */
const MISSES_UNTIL_GONE = 3;

/** Keeps what `compute` finds in a document. Equal documents at two paths are one object, so the path is checked too. */
function perDocument<T>(compute: (path: string, resource: Resource) => T): (path: string, stored: StoredDocument) => T {
  const known = new WeakMap<StoredDocument, readonly [path: string, value: T]>();
  return (path: string, stored: StoredDocument): T => {
    const found = known.get(stored);
    if (found?.[0] === path) return found[1];
    const value = compute(path, openDocument(stored));
    known.set(stored, [path, value]);
    return value;
  };
}

/** For each path, those of `known` that lie under it. */
function descendants(known: readonly string[]): Map<string, Group<string>> {
  const below = new Map<string, Group<string>>();
  for (const path of known)
    for (let above = parentOf(path); above !== ""; above = parentOf(above)) addTo(below, above, path);
  return below;
}

export class Tree {
  readonly #options: CollectorOptions;
  readonly #now: () => number;
  /** The clock of misses and outages. */
  readonly clock: () => number;
  /** The documents of the last snapshot, and what has changed since. */
  #documents: DocumentList;
  readonly #changes = new Map<string, StoredDocument | undefined>();
  #size: number;
  readonly #ownListings = perDocument((path, resource) => listingOf(path, resource, this.#options.settings.origin));
  /** Filled only for a service that spells its paths in several ways. */
  readonly #listings = perDocument((path, resource): ReadonlySet<string> => {
    const links = linksOf(path, resource, this.#options.settings.origin);
    return new Set(links.filter((link) => link.expandable).map((link) => link.path));
  });
  readonly #forms = perDocument((path, resource) => plainFormOf(path, resource, this.#options.settings.origin));
  readonly misses = new Map<string, Miss>();
  truncated: boolean;
  /** How often a limit has left something out. */
  cuts = 0;
  /** When crawls began to fail as a whole. Every document has missed its reads since then. */
  failingSince: number | undefined;
  /** Rises whenever a document or a link comes or goes. Log entries do so all the time, and do not count. */
  shape = 0;

  constructor(options: CollectorOptions, seed: Snapshot | undefined) {
    const { now = Date.now } = options;
    this.#options = options;
    this.#now = now;
    this.clock = steadyClock(now);
    this.#documents = DocumentList.of(seed?.documents);
    this.#size = this.#documents.size;
    this.truncated = seed?.truncated ?? false;
    this.failingSince = seed?.collectedAt;
    for (const { since, ...error } of seed?.errors ?? [])
      this.misses.set(error.path, {
        error,
        since: Math.min(since ? Date.parse(since) : Infinity, seed?.collectedAt ?? now()),
        count: 0,
        worthRetrying: error.reason !== "missing",
      });
  }

  /** From when a read that starts now counts as missed, if it fails. */
  get dueSince(): number {
    return this.failingSince ?? this.clock();
  }

  get size(): number {
    return this.#size;
  }

  get(path: string): StoredDocument | undefined {
    return this.#changes.has(path) ? this.#changes.get(path) : this.#documents.get(path);
  }

  open(path: string): Resource | undefined {
    const stored = this.get(path);
    return stored && openDocument(stored);
  }

  paths(): readonly string[] {
    const { paths } = this.#documents;
    if (this.#changes.size === 0) return paths;
    const added = [...this.#changes.keys()].filter((path) => !this.#documents.has(path));
    return [...paths, ...added].filter((path) => this.get(path));
  }

  /** What it takes to find this document in an expanded reply. */
  plainForm(path: string): PlainForm | undefined {
    const stored = this.get(path);
    return stored && this.#forms(path, stored);
  }

  wants(path: string): boolean {
    return this.#options.scope.wants(path) && !isSecretPath(path);
  }

  /**
   * Whether a document above it lists it in this very spelling. Links from elsewhere may vary the letter case, but
   * two paths that are both listed are two resources.
   */
  isListed(path: string): boolean {
    for (let above = parentOf(path); above !== ""; above = parentOf(above)) {
      if (this.#listedBy(above)?.has(path)) return true;
    }
    return false;
  }

  #listedBy(path: string): ReadonlySet<string> | undefined {
    const stored = this.get(path);
    return stored && this.#listings(path, stored);
  }

  /** Whether two documents differ only in the spelling of their paths. */
  get hasDuplicatePaths(): boolean {
    return new Set(Array.from(this.paths(), (path) => foldPath(path))).size < this.size;
  }

  noteCut(): void {
    this.truncated = true;
    this.cuts++;
  }

  /** Of the large documents, which are few. */
  #values(): number {
    let total = 0;
    for (const path of this.paths()) total += this.get(path)?.values ?? 0;
    return total;
  }

  /** Returns whether the document is new or changed. */
  put(path: string, resource: Resource): boolean {
    const previous = this.get(path);
    const stored = storeDocument(resource, this.#now(), previous);
    this.misses.delete(path);
    if (stored === previous) return false;
    if (
      (stored.values ?? 0) > (previous?.values ?? 0) &&
      this.#values() + (stored.values ?? 0) - (previous?.values ?? 0) > MAX_MACHINE_VALUES
    ) {
      throw new CollectError(
        "too_large",
        `with it, the machine's large documents pass the limit of ${MAX_MACHINE_VALUES} values`,
      );
    }
    if (!previous && !isLogEntry(path)) this.shape++;
    if (!previous) this.#size++;
    this.#changes.set(path, stored);
    return true;
  }

  #remove(path: string): void {
    if (!this.get(path)) return;
    this.#changes.set(path, undefined);
    this.#size--;
    if (!isLogEntry(path)) this.shape++;
  }

  /** Drops one document that no other document depends on, at less cost than `prune`. */
  drop(path: string): void {
    this.#remove(path);
    this.misses.delete(path);
  }

  /** The document, or the last copy of one that fails. */
  lastKnown(path: string): StoredDocument | undefined {
    return this.get(path) ?? this.misses.get(path)?.lastCopy;
  }

  #listingOf(path: string): Listing | undefined {
    const stored = this.lastKnown(path);
    return stored && this.#ownListings(path, stored);
  }

  /** The documents that list this one as their own. */
  listersOf(path: string): string[] {
    if (isLogEntry(path)) return [];
    return [...new Set([...this.paths(), ...this.misses.keys()])].filter(
      (holder) => mayList(holder, path) && this.#listingOf(holder)?.paths.has(foldPath(path)),
    );
  }

  /** Where the standard puts the hardware that a link names, if that is somewhere else. */
  standardPathOf(link: string, listers: readonly string[]): string | undefined {
    return listers.map((holder) => this.#listingOf(holder)?.standardPaths.get(link)).find(Boolean);
  }

  /** Whether a "missing" answer loses something: a listed document that was read before, or listed hardware. */
  isLoss(path: string, { details: { status } }: CollectError, listers: readonly string[]): boolean {
    const isHardware = isHardwarePath(path) || this.standardPathOf(path, listers) !== undefined;
    // 405 and 501 say that the service has no such feature.
    return (
      listers.length > 0 && (this.lastKnown(path) !== undefined || (isHardware && status !== 405 && status !== 501))
    );
  }

  /**
   * A document that is missing leaves at once, and one that is lost at its second miss in a row. After any other
   * failure it stays until `max_age`.
   */
  miss(
    path: string,
    { reason, message, details: { status } }: CollectError,
    expected = true,
    dueSince: number = this.dueSince,
  ): void {
    const earlier = this.misses.get(path);
    this.misses.set(path, {
      error: { path, reason, ...(status && { status }), message },
      since: earlier?.since ?? Math.min(this.dueSince, dueSince),
      count: (earlier?.count ?? 0) + 1,
      worthRetrying: earlier?.worthRetrying || reason !== "missing" || !expected || this.get(path) !== undefined,
      lastCopy: this.lastKnown(path),
    });
    if (reason === "missing" || (reason === "lost" && earlier)) this.#remove(path);
  }

  /** The known paths that a link may mean, by their folded form. */
  #spellings(known: readonly string[]): Map<string, string[]> {
    const spellings: Map<string, string[]> = groupBy(known, foldPath);
    for (const [folded, paths] of spellings) {
      const listed = paths.length > 1 ? paths.filter((path) => this.isListed(path)) : [];
      if (listed.some((path) => this.get(path))) spellings.set(folded, listed);
    }
    return spellings;
  }

  /** For a document that has answered 404 and has left its lists. */
  noteGone(path: string): void {
    const miss = this.misses.get(path);
    if (miss) this.misses.set(path, { ...miss, error: { ...miss.error, reason: "missing" }, count: MISSES_UNTIL_GONE });
    this.#remove(path);
  }

  #isGone(miss: Miss | undefined): boolean {
    return miss?.error.reason === "missing" && miss.lastCopy !== undefined && miss.count >= MISSES_UNTIL_GONE;
  }

  /** Drops what no link leads to any longer. */
  prune(): void {
    const known = [...new Set([...this.paths(), ...this.misses.keys()])];
    const spellings = this.#spellings(known);
    const below = descendants(known);
    const reached = new Set(this.#options.scope.roots);
    for (const path of reached) {
      const resource = this.open(path);
      const stored = this.#isGone(this.misses.get(path)) ? undefined : this.lastKnown(path);
      const links = stored ? linksOf(path, resource ?? openDocument(stored), this.#options.settings.origin) : [];
      for (const { path: link } of links) {
        if (!this.wants(link)) continue;
        for (const meant of spellings.get(foldPath(link)) ?? []) reached.add(meant);
        const standard = this.misses.has(link) && this.#listingOf(path)?.standardPaths.get(link);
        if (standard) reached.add(standard);
      }
      // No link leads to the drives that a probe found, or to what lies under a document that cannot be read.
      const hidesLinks = resource
        ? path.endsWith("/Drives") && isCollection(resource) && members(resource).length === 0
        : this.misses.get(path)?.error.reason !== "missing";
      if (hidesLinks) for (const hidden of below.get(path) ?? []) reached.add(hidden);
    }
    for (const path of this.paths()) if (!reached.has(path)) this.#remove(path);
    for (const path of this.misses.keys()) if (!reached.has(path)) this.misses.delete(path);
  }

  /** Each failing document that is still held, with the ms until it is past `max_age`. */
  expiries(): [path: string, ms: number][] {
    const oldest = this.clock() - this.#options.settings.maxAgeMs;
    return [...this.misses].filter(([path]) => this.get(path)).map(([path, { since }]) => [path, since - oldest]);
  }

  /** With its time, so that a reload or a restart does not give an old copy a second `max_age`. */
  #errorOf({ error, since }: Miss): FetchError {
    return this.get(error.path)
      ? { ...error, since: new Date(since + this.#now() - this.clock()).toISOString() }
      : error;
  }

  /** Some of the documents, as a snapshot in which a part's absence says nothing. */
  partial(includes: (path: string) => boolean): Snapshot {
    const whole = this.snapshot(this.#now());
    return { ...whole, documents: new Map([...whole.documents].filter(([path]) => includes(path))), truncated: true };
  }

  snapshot(collectedAt: number): Snapshot {
    const { origin } = this.#options.settings;
    for (const [path, ms] of this.expiries()) if (ms < 0) this.#remove(path);
    this.#documents = this.#documents.with(this.#changes);
    this.#changes.clear();
    return {
      collectedAt,
      sourceType: "api",
      protocol: "redfish",
      host: new URL(origin).host,
      documents: this.#documents,
      // An error says that a part could not be read, so one that is gone has none. It is still tried again.
      errors: [...this.misses.values()]
        .filter((miss) => !this.#isGone(miss))
        .map((miss) => this.#errorOf(miss))
        .sort((a, b) => compareNaturally(a.path, b.path)),
      truncated: this.truncated,
    };
  }
}
