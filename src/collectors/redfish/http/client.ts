/** Requests for documents, at a rate that the BMC can handle. */
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "../../../snapshot/paths.ts";
import type { CollectorOptions } from "../../collector.ts";
import { asCollectError, type CollectError, canceled, type Reason } from "../../errors.ts";
import { LoginGuard } from "../../login-guard.ts";
import { steadyClock } from "../../steady-clock.ts";
import { holdsDocument } from "./body.ts";
import { statusFailure } from "./failures.ts";
import type { Headers, Reply } from "./messages.ts";
import { nextBatch } from "./reply-batches.ts";
import { RequestQueue } from "./request-queue.ts";
import { Session } from "./session.ts";
import { Transport } from "./transport.ts";

/** Failures that may be the whole BMC's, and not one document's. */
const OUTAGE_SIGNS: ReadonlySet<Reason> = new Set(["connect", "dns", "tls", "timeout", "busy"]);
const FAILURES_BEFORE_ROOT_CHECK = 3;
/** A longer Retry-After is not waited out within the crawl. */
const MAX_PAUSE_MS = 2000;

/** One crawl's view of the BMC. Once it has failed as a whole, its remaining requests are not sent. */
export class Crawl {
  failure: CollectError | undefined;
  /** The last failure of a single request. */
  lastError: CollectError | undefined;
  /** Replies that held a document, the root aside: it answers anyone. */
  successes = 0;
  failuresInARow = 0;
  /** Requests that wait for their turn. */
  queued = 0;
  rootCheck: Promise<void> | undefined;
  /** How many requests the crawl ran at once, and so how many connections are worth keeping. */
  concurrency = 1;
  /** Whether its reads of slow documents give way to all others. */
  putsOffSlowReads = false;
  /** Whether its replies may wait a moment, to be taken up with those of other BMCs. */
  usesBatches = false;
}

/** A "busy" reply, and until when the BMC asked for no more requests. */
interface Backoff {
  readonly until: number;
  readonly error: CollectError;
}

export class RedfishClient {
  readonly transport: Transport;
  readonly session: Session;
  readonly queue: RequestQueue;
  readonly #concurrency: number;
  readonly #now: () => number;
  /** URLs that were answered with "busy" last time. */
  readonly #busy = new Map<string, Backoff>();
  /** The same for the whole service. */
  #backoff: Backoff | undefined;
  #wasBusy = false;
  #closed = false;

  constructor({ settings, credentials, onRequest = (): void => {}, now: wall = Date.now, guard }: CollectorOptions) {
    const now = steadyClock(wall);
    this.transport = new Transport(settings, onRequest);
    this.session = new Session(this.transport, credentials, now, guard ?? new LoginGuard(now));
    this.queue = new RequestQueue(settings.concurrency);
    this.#concurrency = settings.concurrency;
    this.#now = now;
  }

  startCrawl(): Crawl {
    this.session.startCrawl();
    if (!this.#wasBusy) this.queue.concurrency = Math.min(this.queue.concurrency + 1, this.#concurrency);
    this.#wasBusy = false;
    return new Crawl();
  }

  /** A URL that is always busy says nothing about the load, so only a new one slows us down. */
  #noteBusy(url: string, error: CollectError): void {
    if (!this.#busy.has(url)) {
      this.queue.concurrency = Math.max(1, Math.floor(this.queue.concurrency / 2));
      this.#wasBusy = true;
    }
    if (this.#busy.size > 10_000) this.#busy.clear();
    this.#busy.set(url, this.#backoffFor(error));
  }

  #backoffFor(error: CollectError): Backoff {
    return { until: this.#now() + (error.details.retryAfterMs ?? 0), error };
  }

  #fail(crawl: Crawl, error: CollectError): void {
    crawl.failure ??= error;
    if (error.reason === "busy" && error !== this.#backoff?.error) this.#backoff = this.#backoffFor(error);
  }

  async #fetch(url: string, headers?: Headers): Promise<Reply> {
    const held = this.#busy.get(url);
    if (held && held.until > this.#now()) throw held.error;
    for (let tries = 0; ; tries++) {
      const reply = await this.session.get(url, headers);
      // OpenBMC answers 500 if one property fails, and sends the rest of the document with the error.
      const isUsable = reply.status === 200 || reply.status === 304 || (reply.status === 500 && holdsDocument(reply));
      const error = isUsable ? undefined : statusFailure(reply, this.#now());
      if (error?.reason !== "busy") {
        this.#busy.delete(url);
        if (error) throw error;
        return reply;
      }
      const isNew = !this.#busy.has(url);
      const pause = error.details.retryAfterMs ?? 100;
      this.#noteBusy(url, error);
      if (tries > 0 || !isNew || pause > MAX_PAUSE_MS) throw error;
      await sleep(pause);
    }
  }

  /** After a run of failures, the root tells whether the BMC is down or only some of its documents are. */
  async #checkRoot(crawl: Crawl): Promise<void> {
    try {
      await this.#fetch(ROOT);
      crawl.failuresInARow = 0;
    } catch (error) {
      this.#fail(crawl, asCollectError(error));
    } finally {
      crawl.rootCheck = undefined;
    }
  }

  async #attempt(crawl: Crawl, url: string, headers?: Headers): Promise<Reply> {
    await crawl.rootCheck;
    crawl.queued--;
    if (this.#closed) crawl.failure ??= canceled();
    if (this.#backoff && this.#backoff.until > this.#now()) crawl.failure ??= this.#backoff.error;
    if (crawl.failure) throw crawl.failure;
    try {
      const reply = await this.#fetch(url, headers);
      crawl.failuresInARow = 0;
      if (crawl.usesBatches) await nextBatch();
      return reply;
    } catch (thrown) {
      const error = asCollectError(thrown);
      if (error.reason !== "missing" || !crawl.lastError) crawl.lastError = error;
      const isFatal = error.reason === "auth" || error.reason === "canceled" || thrown === this.session.loginFailure;
      if (isFatal || (url === ROOT && OUTAGE_SIGNS.has(error.reason))) this.#fail(crawl, error);
      else if (
        OUTAGE_SIGNS.has(error.reason) &&
        ++crawl.failuresInARow >= FAILURES_BEFORE_ROOT_CHECK &&
        !crawl.failure
      ) {
        crawl.rootCheck ??= this.#checkRoot(crawl);
        await crawl.rootCheck;
      }
      throw error;
    }
  }

  /** A reply with status 200 or 304, or a document under 500, or else a CollectError. All crawls of the BMC share one limit. */
  get(crawl: Crawl, url: string, headers?: Headers): Promise<Reply> {
    crawl.queued++;
    return this.queue.run(crawl, url, () => this.#attempt(crawl, url, headers));
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.session.close();
  }
}
