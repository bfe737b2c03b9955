/** Follows links until there are no more, or a limit is reached. */

import { MIB } from "../../../input/text.ts";
import type { Resource } from "../../../snapshot/json.ts";
import { isCollection } from "../../../snapshot/links.ts";
import { foldPath, parentOf } from "../../../snapshot/paths.ts";
import type { Snapshot } from "../../../snapshot/snapshot.ts";
import type { CollectorSettings, Progress } from "../../collector.ts";
import type { Crawl } from "../http/client.ts";
import { collectionsToProbe, probeBays, tellsOfBays } from "./hidden-drives.ts";
import { LinkQueue, stageOf } from "./link-queue.ts";
import type { Reader, ReadResult } from "./reader.ts";

const DISCOVERY_DEADLINE_MS = 30 * 60_000;
const MAX_DISCOVERY_BYTES = 256 * MIB;
/** With its spot check, `$expand` costs two requests. */
const WORTH_EXPANDING = 4;

export interface Walk {
  readonly starts: readonly string[];
  /** A whole discovery reads every document again. A follow-up reads only those that are not known. */
  readonly isWhole: boolean;
  /** Ends after the first stage. */
  readonly isOverview?: boolean;
  readonly isStatic?: (path: string) => boolean;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

class Walker {
  readonly #reader: Reader;
  readonly #crawl: Crawl;
  readonly #walk: Walk;
  readonly #settings: CollectorSettings;
  readonly #queue = new LinkQueue();
  /** The spelling under which the tree already holds each path, so that `resource` labels stay as they are. */
  readonly #known: Map<string, string>;
  readonly #deadline = performance.now() + DISCOVERY_DEADLINE_MS;
  readonly #maxBytes: number;
  readonly #storage = new Map<string, Resource>();
  /** The links that a follow-up has met. */
  readonly #newLinks = new Set<string>();
  #documents = 0;
  #reads = 0;
  #cut = false;
  #hasOverview = false;
  /** An earlier discovery that failed has left documents in the tree, and those may be old. */
  readonly #soFar = (): Snapshot => {
    const { tree } = this.#reader;
    return tree.partial((path) => this.#queue.isTaken(path) && !tree.misses.has(path));
  };

  constructor(reader: Reader, crawl: Crawl, settings: CollectorSettings, walk: Walk) {
    this.#reader = reader;
    this.#crawl = crawl;
    this.#walk = walk;
    this.#settings = settings;
    this.#maxBytes = reader.bytes + MAX_DISCOVERY_BYTES;
    this.#known = new Map(Array.from(reader.tree.paths(), (path) => [foldPath(path), path]));
    for (const path of walk.starts) this.#add(path, parentOf(path));
  }

  #add(link: string, from: string): void {
    const { tree } = this.#reader;
    const spelling = tree.get(link) ? link : this.#known.get(foldPath(link));
    const known = spelling && spelling !== link && tree.isListed(link) ? undefined : spelling;
    if (!this.#walk.isWhole) {
      if (known || (tree.misses.has(link) && !this.#walk.starts.includes(link))) return;
      this.#newLinks.add(link);
    }
    this.#queue.add(known ?? link, from);
  }

  #addResults(results: readonly Pick<ReadResult, "path" | "resource">[]): void {
    for (const { path } of results) this.#queue.take(path);
    for (const { path, resource } of results) {
      this.#documents++;
      for (const link of this.#reader.links(path, resource)) this.#add(link.path, path);
      if (tellsOfBays(resource)) this.#storage.set(path, resource);
    }
    this.#report();
  }

  #report(): void {
    this.#walk.onProgress?.({
      stage: this.#queue.stage,
      documents: this.#documents,
      pending: this.#queue.pending,
      soFar: this.#hasOverview ? this.#soFar : undefined,
    });
  }

  async #visit(link: string): Promise<void> {
    const reader = this.#reader;
    const options = {
      isStatic: this.#walk.isStatic?.(link) ?? false,
      ...(!this.#walk.isWhole && { kind: "new" as const }),
    };
    const results = await reader.read(this.#crawl, link, options);
    // The standard path may have answered in place of a wrong link.
    const path = results[0]?.path ?? link;
    // A document that fails for the moment still leads to the others.
    const resource = results[0]?.resource ?? reader.tree.open(path);
    if (!resource) return;
    const isDue = (member: string): boolean =>
      !this.#queue.isTaken(member) && (this.#walk.isWhole || !reader.tree.get(member));
    const due = isCollection(resource)
      ? reader.links(path, resource).filter((link) => link.expandable && isDue(link.path))
      : [];
    if (results.length === 1 && due.length >= WORTH_EXPANDING && reader.offerFor(path)) {
      const expanded = await reader.readExpanded(this.#crawl, path, 1);
      this.#addResults(expanded.filter((result) => result.path !== path && !this.#queue.isTaken(result.path)));
    }
    this.#addResults(results.length > 0 ? results : [{ path, resource }]);
  }

  #next(running: readonly string[]): string | undefined {
    const { tree, bytes } = this.#reader;
    const { maxDocuments } = this.#settings;
    if (this.#crawl.failure || this.#cut) return undefined;
    if (!this.#hasOverview && !this.#queue.hasFirstStage && running.every((at) => stageOf(at) > 0)) {
      this.#hasOverview = true;
      this.#report();
    }
    // Near the cap, the room that is left is kept for what the reads of an earlier stage may lead to.
    const lastStage = this.#documents > maxDocuments / 2 ? Math.min(...running.map((at) => stageOf(at))) : Infinity;
    const isWorthIt = (variant: string, first: string): boolean => !tree.get(first) || tree.isListed(variant);
    const path = this.#walk.isOverview
      ? this.#queue.next(0)
      : (this.#queue.next(lastStage) ?? (running.length === 0 ? this.#queue.nextVariant(isWorthIt) : undefined));
    if (path === undefined) return undefined;
    // Dangling links count too, or a service could invent them without end.
    const spent = this.#documents >= maxDocuments || ++this.#reads > 2 * maxDocuments;
    this.#cut = spent || bytes > this.#maxBytes || performance.now() > this.#deadline;
    return this.#cut ? undefined : path;
  }

  /** Only as many reads are started as can run, so that the order holds and a refresh never queues behind many. */
  async #drain(): Promise<void> {
    const running = new Map<string, Promise<void>>();
    for (;;) {
      const path = running.size < this.#settings.concurrency ? this.#next([...running.keys()]) : undefined;
      if (path !== undefined) {
        const visit = this.#visit(path).finally(() => running.delete(path));
        running.set(path, visit);
      } else if (running.size > 0) await Promise.race(running.values());
      else return;
    }
  }

  async #probeEnclosures(): Promise<void> {
    const { tree, origin } = this.#reader;
    const exists = async (path: string): Promise<boolean> => {
      if (tree.wants(path) && !this.#queue.isTaken(path))
        this.#addResults(await this.#reader.read(this.#crawl, path, tree.get(path) ? {} : { kind: "guess" }));
      return tree.get(path) !== undefined;
    };
    const collections = collectionsToProbe(this.#storage, (path) => tree.open(path), origin);
    await Promise.all(collections.map((drives) => probeBays(drives, exists)));
  }

  async run(): Promise<void> {
    const { tree } = this.#reader;
    await this.#drain();
    if (this.#walk.isWhole && !this.#walk.isOverview && !this.#cut) {
      await this.#probeEnclosures();
      await this.#drain();
    }
    if (this.#cut) tree.noteCut();
    // The document that announced a new link will not do so again. As a miss, the link is tried by a later refresh.
    const { failure } = this.#crawl;
    if (failure) for (const path of this.#newLinks) if (!tree.get(path)) tree.miss(path, failure, false);
  }
}

export function discover(reader: Reader, crawl: Crawl, settings: CollectorSettings, walk: Walk): Promise<void> {
  return new Walker(reader, crawl, settings, walk).run();
}
