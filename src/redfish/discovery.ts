/** Follows links until there are no more, or a limit is reached. */
import type { CollectorSettings, Progress } from "../collect/collector.ts";
import { MIB } from "../input/text.ts";
import { typeOf } from "../snapshot/json.ts";
import { isCollection } from "../snapshot/links.ts";
import { foldPath, parentOf } from "../snapshot/paths.ts";
import type { Crawl } from "./client.ts";
import { Frontier } from "./frontier.ts";
import { drivesOf, hidesDrives, MAX_PROBED_ENCLOSURES, probeBays } from "./hidden-drives.ts";
import type { Arrival, Reader } from "./reader.ts";

export const DISCOVERY_DEADLINE_MS = 30 * 60_000;
export const MAX_DISCOVERY_BYTES = 256 * MIB;
/** With its spot check, `$expand` costs two requests. */
const WORTH_EXPANDING = 4;

export interface Walk {
  readonly starts: readonly string[];
  /** A whole discovery reads every document again. A follow-up reads only those that are not known. */
  readonly isWhole: boolean;
  readonly isStatic?: (path: string) => boolean;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

class Walker {
  readonly #reader: Reader;
  readonly #crawl: Crawl;
  readonly #walk: Walk;
  readonly #settings: CollectorSettings;
  readonly #frontier = new Frontier();
  /** The spelling under which the tree already holds each path, so that `resource` labels stay as they are. */
  readonly #known: Map<string, string>;
  readonly #deadline = performance.now() + DISCOVERY_DEADLINE_MS;
  readonly #maxBytes: number;
  readonly #enclosures: [string, Arrival["resource"]][] = [];
  #documents = 0;
  #reads = 0;
  cut = false;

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
    const known = this.#known.get(foldPath(link));
    if (this.#walk.isWhole || (!known && (!tree.misses.has(link) || this.#walk.starts.includes(link))))
      this.#frontier.add(known ?? link, from);
  }

  #arrive(arrivals: readonly Pick<Arrival, "path" | "resource">[]): void {
    for (const { path } of arrivals) this.#frontier.take(path);
    for (const { path, resource } of arrivals) {
      this.#documents++;
      for (const link of this.#reader.links(path, resource)) this.#add(link.path, path);
      if (typeOf(resource) === "Chassis" && drivesOf(resource)) this.#enclosures.push([path, resource]);
    }
    this.#walk.onProgress?.({
      stage: this.#frontier.stage,
      documents: this.#documents,
      pending: this.#frontier.pending,
    });
  }

  async #visit(path: string): Promise<void> {
    const reader = this.#reader;
    const options = {
      isStatic: this.#walk.isStatic?.(path) ?? false,
      ...(!this.#walk.isWhole && { kind: "new" as const }),
    };
    const arrivals = await reader.read(this.#crawl, path, options);
    // A document that fails for the moment still leads to the others.
    const resource = arrivals[0]?.resource ?? reader.tree.open(path);
    if (!resource) return;
    const isDue = (member: string): boolean =>
      !this.#frontier.isTaken(member) && (this.#walk.isWhole || !reader.tree.get(member));
    const due = isCollection(resource)
      ? reader.links(path, resource).filter((link) => link.expandable && isDue(link.path))
      : [];
    if (arrivals.length === 1 && due.length >= WORTH_EXPANDING && reader.offerFor(path)) {
      const expanded = await reader.readExpanded(this.#crawl, path, 1);
      this.#arrive(expanded.filter((arrival) => arrival.path !== path && !this.#frontier.isTaken(arrival.path)));
    }
    this.#arrive(arrivals.length > 0 ? arrivals : [{ path, resource }]);
  }

  #next(idle: boolean): string | undefined {
    const { tree, bytes } = this.#reader;
    if (this.#crawl.failure || this.cut) return undefined;
    const path = this.#frontier.next() ?? (idle ? this.#frontier.nextVariant((first) => !tree.get(first)) : undefined);
    const { maxDocuments } = this.#settings;
    // Dangling links count too, or a service could invent them without end.
    const spent = this.#documents >= maxDocuments || ++this.#reads > 2 * maxDocuments;
    this.cut = path !== undefined && (spent || bytes > this.#maxBytes || performance.now() > this.#deadline);
    return this.cut ? undefined : path;
  }

  /** Only as many reads are started as can run, so that the order holds and a refresh never queues behind many. */
  async #drain(): Promise<void> {
    const running = new Set<Promise<void>>();
    for (;;) {
      const path = running.size < this.#settings.concurrency ? this.#next(running.size === 0) : undefined;
      if (path !== undefined) {
        const visit: Promise<void> = this.#visit(path).finally(() => running.delete(visit));
        running.add(visit);
      } else if (running.size > 0) await Promise.race(running);
      else return;
    }
  }

  async #probeEnclosures(): Promise<void> {
    const { tree } = this.#reader;
    const hiding = this.#enclosures.flatMap(([path, chassis]) => {
      const drives = drivesOf(chassis) ?? "";
      const collection = tree.open(drives);
      return collection && hidesDrives(path, chassis, collection) ? [drives] : [];
    });
    const exists = async (path: string): Promise<boolean> => {
      if (tree.wants(path) && !this.#frontier.isTaken(path))
        this.#arrive(await this.#reader.read(this.#crawl, path, tree.get(path) ? {} : { kind: "guess" }));
      return tree.get(path) !== undefined;
    };
    await Promise.all(
      hiding
        .sort()
        .slice(0, MAX_PROBED_ENCLOSURES)
        .map((drives) => probeBays(drives, exists)),
    );
  }

  async run(): Promise<void> {
    await this.#drain();
    if (!this.#walk.isWhole || this.cut) return;
    await this.#probeEnclosures();
    await this.#drain();
  }
}

export async function discover(reader: Reader, crawl: Crawl, settings: CollectorSettings, walk: Walk): Promise<void> {
  const walker = new Walker(reader, crawl, settings, walk);
  await walker.run();
  reader.tree.truncated ||= walker.cut;
}
