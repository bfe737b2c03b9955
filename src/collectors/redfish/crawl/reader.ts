/** Reads documents into the tree, one at a time or expanded, and remembers where `$expand` does not work. */

import { InputError } from "../../../input/errors.ts";
import { DIGEST_RANGE, digestOf, openDocument, type StoredDocument } from "../../../snapshot/document.ts";
import { propertyCount, type Resource } from "../../../snapshot/json.ts";
import { withStandardLinks } from "../../../snapshot/legacy-links.ts";
import {
  inlineMembers,
  isCollection,
  isErrorBody,
  type Link,
  linkOf,
  linksOf,
  members,
} from "../../../snapshot/links.ts";
import { sameList } from "../../../snapshot/lists.ts";
import { pacer } from "../../../snapshot/pace.ts";
import { ROOT } from "../../../snapshot/paths.ts";
import { sharedCopy } from "../../../snapshot/shared-copies.ts";
import type { CollectorOptions } from "../../collector.ts";
import { asCollectError, CollectError, type Reason } from "../../errors.ts";
import { parseBody } from "../http/body.ts";
import type { Crawl, RedfishClient } from "../http/client.ts";
import { statusFailure } from "../http/failures.ts";
import type { Reply } from "../http/messages.ts";
import type { RequestQueue } from "../http/request-queue.ts";
import { type ExpandOffer, expandOffer, splitExpanded } from "./expand.ts";
import { ExpandLimits } from "./expand-limits.ts";
import { mayLackParts } from "./listings.ts";
import { LogSeverities } from "./log-severities.ts";
import { isLog, isPaged, type Whole, withAllPages, withQuery } from "./pages.ts";
import { ReadOrder } from "./read-order.ts";
import type { Tree } from "./tree.ts";

/** A document that a request brought, and the one that it replaced in the tree. */
export interface ReadResult {
  readonly path: string;
  readonly resource: Resource;
  readonly changed: boolean;
  readonly previous: StoredDocument | undefined;
  /** A later request was answered first, and `resource` is from that one. */
  readonly superseded?: boolean;
}

/** What a repeated request gave last time. An equal reply is then not even parsed. */
export interface LastReply {
  /** How long the BMC took. */
  ms?: number;
  /** Of the reply, and of the tree's documents at `paths` once it was stored. */
  digest?: number | undefined;
  paths?: readonly string[];
}

export interface ReadOptions {
  readonly last?: LastReply;
  /** Lets the BMC answer "not modified". Services judge that loosely, so it is never used for readings or health. */
  readonly isStatic?: boolean;
  /** A guess or a new link. Nothing is recorded if a guess is not there; a new link is tried again. */
  readonly kind?: "guess" | "new";
  /** For a read that replaces an earlier request: when that one was due. */
  readonly dueSince?: number | undefined;
}

const WRONG_LINK_SIGNS: ReadonlySet<Reason> = new Set(["missing", "http", "bad_reply"]);

export class Reader {
  readonly tree: Tree;
  readonly origin: string;
  readonly expandLimits: ExpandLimits;
  /** The collections that have come in pages. */
  readonly paged: Set<string> = new Set();
  readonly #client: RedfishClient;
  readonly #options: CollectorOptions;
  readonly #etags = new WeakMap<StoredDocument, string>();
  readonly #severities = new LogSeverities();
  readonly #order = new ReadOrder();
  #offer: { root: StoredDocument | undefined; offer: ExpandOffer | undefined } | undefined;
  /** Bytes of all replies so far. */
  bytes = 0;

  constructor(client: RedfishClient, tree: Tree, options: CollectorOptions) {
    this.tree = tree;
    this.origin = options.settings.origin;
    this.expandLimits = new ExpandLimits(options.settings.timeoutMs);
    this.#client = client;
    this.#options = options;
  }

  get queue(): RequestQueue {
    return this.#client.queue;
  }

  /** What the service offers for this path, unless `$expand` has failed there. */
  offerFor(path: string): ExpandOffer | undefined {
    if (!this.#options.settings.expand || this.expandLimits.maxLevels(path) === 0 || isLog(path)) return undefined;
    const root = this.tree.get(ROOT);
    if (!this.#offer || this.#offer.root !== root) this.#offer = { root, offer: expandOffer(this.tree.open(ROOT)) };
    return this.#offer.offer;
  }

  /** A fault may have been temporary, or fixed by new firmware. */
  resetExpandFaults(): void {
    if (this.expandLimits.forgetFaults()) this.tree.shape++;
  }

  links(path: string, resource: Resource): Link[] {
    return linksOf(path, resource, this.origin).filter((link) => this.tree.wants(link.path));
  }

  async #get(crawl: Crawl, url: string, last?: LastReply, etag?: string): Promise<Reply> {
    try {
      const reply = await this.#client.get(crawl, url, etag ? { "if-none-match": etag } : undefined);
      this.bytes += reply.body.length;
      if (last) last.ms = reply.ms;
      return reply;
    } catch (error) {
      if (last && !crawl.failure && asCollectError(error).reason === "timeout")
        last.ms = this.#options.settings.timeoutMs;
      throw error;
    }
  }

  /** A document under status 500 is used only for a plain read of `path`, and only if it has left no part out. */
  #document(reply: Reply, path?: string): Resource {
    const resource = parseBody(reply);
    if (reply.status === 500) {
      const { error: _, ...rest } = withStandardLinks(resource);
      const earlier = path === undefined ? undefined : this.tree.lastKnown(path);
      if (path === undefined || mayLackParts(rest, earlier && openDocument(earlier))) throw statusFailure(reply, 0);
      return rest;
    }
    if (isErrorBody(resource)) throw new CollectError("bad_reply", "the reply is an error with status 200");
    return withStandardLinks(resource);
  }

  #withAllPages(crawl: Crawl, path: string, first: Resource, query = ""): Promise<Whole> {
    if (isPaged(first)) this.paged.add(path);
    const getPage = async (url: string): Promise<Resource> =>
      this.#document(await this.#get(crawl, withQuery(url, query, first)));
    return withAllPages(path, first, this.origin, getPage, () => this.tree.open(path));
  }

  #store(documents: Iterable<[string, Resource]>, sequence: number): ReadResult[] {
    const results: ReadResult[] = [];
    for (const [path, resource] of documents) {
      const previous = this.tree.get(path);
      if (!previous && !this.tree.wants(path) && !this.#options.scope.roots.includes(path)) continue;
      if (!previous && this.tree.size >= this.#options.settings.maxDocuments) this.tree.noteCut();
      else if (previous && !this.#order.claim(path, sequence))
        results.push({ path, resource: openDocument(previous), previous, changed: false, superseded: true });
      else results.push({ path, resource, previous, changed: this.tree.put(path, resource) });
    }
    return results;
  }

  /** NaN, which equals nothing, if one of the documents has left the tree. */
  #withDocuments(digest: number, paths: readonly string[]): number {
    return paths.reduce((sum, path) => (sum + (this.tree.get(path)?.digest ?? Number.NaN)) % DIGEST_RANGE, digest);
  }

  /** An event or a discovery may have replaced a document since, and then the reply must be parsed again. */
  #isRepeat(digest: number, last: LastReply | undefined): boolean {
    if (!last?.paths || last.digest !== this.#withDocuments(digest, last.paths)) return false;
    if (this.tree.misses.size > 0) for (const path of last.paths) this.tree.misses.delete(path);
    return true;
  }

  #remember(last: LastReply | undefined, digest: number | undefined, results: readonly ReadResult[]): void {
    if (!last) return;
    const paths = results.map(({ path }) => path);
    const isRepeatable = digest !== undefined && !results.some(({ superseded }) => superseded);
    last.digest = isRepeatable ? this.#withDocuments(digest, paths) : undefined;
    if (!last.paths || !sameList(last.paths, paths)) last.paths = sharedCopy(paths);
  }

  async #readPlain(
    crawl: Crawl,
    path: string,
    { last, isStatic }: ReadOptions,
    sequence: number,
  ): Promise<ReadResult[]> {
    const known = this.tree.get(path);
    const reply = await this.#get(crawl, path, last, isStatic && known ? this.#etags.get(known) : undefined);
    if (reply.status === 304 && known) return this.#store([[path, openDocument(known)]], sequence);
    const digest = last && digestOf(reply.body);
    if (digest !== undefined && this.#isRepeat(digest, last)) return [];

    const first = this.#document(reply, path);
    const { resource: whole, cut, error } = await this.#withAllPages(crawl, path, first);
    if (cut) this.tree.noteCut();
    const inline = inlineMembers(path, whole, this.origin);
    if (isLog(path))
      await this.#severities.complete(
        path,
        inline,
        (entry) => this.tree.open(entry),
        async (entry) => this.#document(await this.#get(crawl, entry), entry),
      );
    // A log's entries are kept once, as documents.
    const slim = (entry: Resource): Resource =>
      inline.has(linkOf(entry, this.origin) ?? "") ? { "@odata.id": entry["@odata.id"] } : entry;
    const own = isLog(path) && inline.size > 0 ? { ...whole, Members: members(whole).map(slim) } : whole;
    const results = this.#store([[path, own], ...inline], sequence);
    this.#remember(last, isPaged(first) ? undefined : digest, results);
    const [stored, etag] = [this.tree.get(path), reply.header("etag")];
    if (stored && etag && isStatic && !isCollection(first) && !results[0]?.superseded) this.#etags.set(stored, etag);
    if (error) this.#recordFailure(crawl, path, error);
    return results;
  }

  #recordFailure(crawl: Crawl, path: string, error: CollectError, expected?: boolean, dueSince?: number): void {
    if (crawl.failure) return;
    if (error.reason !== "missing") {
      crawl.lastError = error;
      this.#options.onError?.(path, error);
    }
    this.tree.miss(path, error, expected, dueSince);
  }

  /** Tries the standard path in place of a link that fails, and tells a loss from a link that merely dangles. */
  async #recover(
    crawl: Crawl,
    path: string,
    error: CollectError,
    expected: boolean,
    dueSince: number,
  ): Promise<ReadResult[]> {
    const { tree } = this;
    const listers = WRONG_LINK_SIGNS.has(error.reason) && !crawl.failure ? tree.listersOf(path) : [];
    const standard = tree.lastKnown(path) ? undefined : tree.standardPathOf(path, listers);
    if (standard && tree.wants(standard)) {
      const results = await this.read(crawl, standard, tree.lastKnown(standard) ? {} : { kind: "guess" });
      if (tree.lastKnown(standard)) {
        tree.misses.delete(path);
        tree.miss(path, new CollectError("missing", error.message, error.details));
        return results;
      }
    }
    const isLoss = error.reason === "missing" && tree.isLoss(path, error, listers);
    const failure = isLoss
      ? new CollectError("lost", `${error.message} for a document that it lists`, error.details)
      : error;
    this.#recordFailure(crawl, path, failure, expected, dueSince);
    return [];
  }

  /** Reads what does not belong in the tree. Gives undefined for any failure, and records none. */
  async readAside(crawl: Crawl, path: string): Promise<{ resource: Resource; date: string | undefined } | undefined> {
    try {
      const reply = await this.#get(crawl, path);
      return { resource: this.#document(reply), date: reply.header("date") };
    } catch {
      return undefined;
    }
  }

  /** Stores documents that were made from other replies, unless a later read has brought them meanwhile. */
  async storeLater(make: () => Promise<Map<string, Resource>>): Promise<void> {
    const sequence = this.#order.begin();
    try {
      const pause = pacer();
      for (const [path, resource] of await make()) {
        await pause();
        if (this.tree.get(path)) this.#store([[path, resource]], sequence);
      }
    } finally {
      this.#order.end();
    }
  }

  /** Never rejects: a failure is recorded in the tree, or in the crawl if it is the whole BMC's. */
  async read(crawl: Crawl, path: string, options: ReadOptions = {}): Promise<ReadResult[]> {
    const [sequence, dueSince] = [this.#order.begin(), options.dueSince ?? this.tree.dueSince];
    try {
      const results = await this.#readPlain(crawl, path, options, sequence);
      if (path !== ROOT) crawl.successes++;
      return results;
    } catch (thrown) {
      const error =
        thrown instanceof InputError
          ? new CollectError("bad_reply", `the reply is ${thrown.message}`)
          : asCollectError(thrown);
      return options.kind === "guess" ? [] : await this.#recover(crawl, path, error, options.kind !== "new", dueSince);
    } finally {
      this.#order.end();
    }
  }

  /**
   * Expanded members may lack properties. One that is new, or has fewer than before, is read plainly to compare. If the
   * reply proves incomplete, `documents` is emptied.
   */
  async #spotCheck(
    crawl: Crawl,
    path: string,
    levels: number,
    documents: Map<string, Resource>,
  ): Promise<ReadResult[]> {
    const inner = [...documents].filter(([at]) => at !== path && this.tree.wants(at));
    const shrunk = inner.find(([at, resource]) => propertyCount(resource) < (this.tree.get(at)?.properties ?? 0));
    const [sample, expanded] = shrunk ?? (inner.every(([at]) => !this.tree.get(at)) ? inner[0] : undefined) ?? [];
    if (!sample || !expanded) return [];
    const results = await this.read(crawl, sample);
    documents.delete(sample);
    if (propertyCount(results[0]?.resource ?? {}) <= propertyCount(expanded)) return results;
    documents.clear();
    this.giveUp(path, levels);
    return results;
  }

  /** Plans no more requests like this one, until the next discovery. */
  giveUp(path: string, levels: number): void {
    this.expandLimits.noteFault(path, levels);
    this.tree.shape++;
  }

  async #readExpanded(
    crawl: Crawl,
    path: string,
    query: string,
    levels: number,
    last: LastReply,
    sequence: number,
  ): Promise<ReadResult[]> {
    const reply = await this.#get(crawl, path + query, last);
    const digest = digestOf(reply.body);
    if (this.#isRepeat(digest, last)) return [];
    const first = this.#document(reply);
    const { resource: whole, error } = await this.#withAllPages(crawl, path, first, query);
    if (error) throw error;
    const documents = splitExpanded(path, whole, levels, this.origin, (at) => this.tree.plainForm(at));
    // A page of a collection further in would pass for all of it.
    for (const [at, resource] of documents)
      if (isPaged(resource) || (isLog(at) && isCollection(resource))) documents.delete(at);
    const gaveNothing =
      documents.size <= 1 &&
      this.links(path, whole).some((link) => this.tree.get(link.path) || !this.tree.misses.has(link.path));
    if (gaveNothing) throw new CollectError("bad_reply", "nothing was expanded");
    const checked = await this.#spotCheck(crawl, path, levels, documents);
    const results = [...checked, ...this.#store(documents, sequence)];
    // Only the caller knows whether a deeper reply has brought all that it should.
    if (documents.size > 0) this.expandLimits.noteSuccess(1);
    if (!isPaged(first)) this.expandLimits.noteTime(documents.size, reply.ms);
    this.#remember(last, isPaged(first) ? undefined : digest, results);
    return results;
  }

  /** Reads a known document with those that it links to. The caller reads plainly whatever did not come. */
  async readExpanded(crawl: Crawl, path: string, levels: number, last: LastReply = {}): Promise<ReadResult[]> {
    const query = this.offerFor(path)?.query(levels);
    const sequence = this.#order.begin();
    try {
      if (query) {
        const results = await this.#readExpanded(crawl, path, query, levels, last, sequence);
        crawl.successes++;
        return results;
      }
    } catch (thrown) {
      const { reason, details } = asCollectError(thrown);
      // Load and outages are temporary, and say nothing about $expand.
      const isTemporary = crawl.failure || details.status === 503 || details.status === 429 || reason === "connect";
      if (!isTemporary) this.giveUp(path, levels);
    } finally {
      this.#order.end();
    }
    this.#remember(last, undefined, []);
    return [];
  }
}
