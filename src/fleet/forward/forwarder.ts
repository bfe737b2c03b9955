/** Sends the journal's entries to one destination in order, a batch at a time, and stores how far it has got. */
import type { Logger } from "pino";
import type { Journal } from "../history/journal.ts";
import type { StoredEntry } from "../history/timeline.ts";
import type { Destination } from "./destination.ts";

const MAX_BATCH_ENTRIES = 500;
const MAX_BATCH_LENGTH = 2 ** 18;
const FIRST_BACKOFF_MS = 1000;
const MAX_BACKOFF_MS = 30_000;
const MAX_RETRY_AFTER_MS = 3_600_000;
const STOP_DEADLINE_MS = 5000;

/** Doubles with each failure. Half of it is random, so that shards do not all return at once. */
export function backoffMs(failures: number, random: number = Math.random()): number {
  return (Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** (failures - 1)) * (1 + random)) / 2;
}

export class Forwarder {
  readonly #name: string;
  readonly #journal: Journal;
  readonly #log: Logger;
  readonly #abort = new AbortController();
  #destination: Destination;
  /** The id of the last entry that is done with. */
  #position: number;
  #batchSize = MAX_BATCH_ENTRIES;
  #failures = 0;
  #lastProblem: string | undefined;
  #sending: Promise<void> | undefined;
  #pause: NodeJS.Timeout | undefined;
  forwarded = 0;
  readonly dropped = { queue_full: 0, rejected: 0 };

  /** A destination that the journal does not know yet starts with the next entry. */
  constructor(name: string, destination: Destination, journal: Journal, log: Logger) {
    this.#name = name;
    this.#destination = destination;
    this.#journal = journal;
    this.#log = log.child({ destination: name });
    this.#position = Math.min(journal.forwarded[name] ?? Infinity, journal.lastAssignedId);
    if (journal.forwarded[name] !== this.#position) this.#moveTo(this.#position);
  }

  get queued(): number {
    return Math.max(0, Math.min(this.#journal.lastId - this.#position, this.#journal.queueLimit));
  }

  get isFailing(): boolean {
    return this.#failures > 0;
  }

  /** Other settings take over the queue, and are tried at once. */
  use(destination: Destination): void {
    if (destination.key === this.#destination.key) return;
    this.#destination = destination;
    this.#batchSize = MAX_BATCH_ENTRIES;
    this.#resume();
  }

  #moveTo(id: number): void {
    this.#position = id;
    this.#journal.setForwarded({ ...this.#journal.forwarded, [this.#name]: id });
  }

  #nextBatch(): StoredEntry[] {
    const entries = this.#journal.queuedAfter(this.#position, this.#batchSize);
    const missed = (entries[0]?.id ?? this.#journal.lastId + 1) - this.#position - 1;
    if (missed > 0) {
      this.dropped.queue_full += missed;
      this.#log.warn({ entries: missed }, "the queue of entries to forward is full, so its oldest were dropped");
      this.#moveTo(this.#position + missed);
    }
    let length = 0;
    return entries.filter(({ json }, at) => {
      length += json.length;
      return at === 0 || length <= MAX_BATCH_LENGTH;
    });
  }

  /** A problem is logged once for as long as it lasts. */
  #report(problem: string | undefined): void {
    if (problem === this.#lastProblem) return;
    if (problem) this.#log.warn(problem);
    else this.#log.info("entries are being forwarded again");
    this.#lastProblem = problem;
  }

  #backOff(afterMs = 0): void {
    const ms = Math.max(backoffMs(++this.#failures), Math.min(afterMs, MAX_RETRY_AFTER_MS));
    this.#pause = setTimeout(() => this.#resume(), ms).unref();
  }

  async #sendBatch(): Promise<void> {
    const batch = this.#nextBatch();
    const last = batch.at(-1);
    if (!last) return;
    const outcome = await this.#destination.send(batch, this.#abort.signal);
    if (this.#abort.signal.aborted) return;
    if (outcome.result === "too_large") {
      this.#batchSize = Math.ceil(batch.length / 2);
    } else if (outcome.result === "retry") {
      this.#report(`entries cannot be forwarded, and stay queued: ${outcome.problem}`);
      this.#backOff(outcome.afterMs);
    } else {
      const { rejected, problem } = outcome;
      this.#report(problem && `${rejected > 0 ? "entries were refused, and are dropped" : "a warning"}: ${problem}`);
      this.forwarded += batch.length - rejected;
      this.dropped.rejected += rejected;
      // A wrong token must not empty the whole queue before anyone can mend it.
      if (rejected === batch.length) this.#backOff();
      else this.#failures = 0;
      this.#moveTo(last.id);
      // So a crash leaves one batch at most in doubt.
      await this.#journal.flush();
    }
  }

  #resume(): void {
    clearTimeout(this.#pause);
    this.#pause = undefined;
    this.wake();
  }

  /** Starts sending, unless it is under way or waits for a retry. */
  wake(): void {
    if (this.#sending || this.#pause || this.#abort.signal.aborted || this.queued === 0) return;
    this.#sending = this.#sendBatch().finally(() => {
      this.#sending = undefined;
      this.wake();
    });
  }

  /** Resolves when the queue is empty, or waits for a retry. */
  async idle(): Promise<void> {
    while (this.#sending) await this.#sending;
  }

  /** Ends at once. */
  abort(): void {
    this.#abort.abort();
    clearTimeout(this.#pause);
  }

  /** Goes on for a few seconds, since a batch that is cut off might be delivered and then sent again. */
  async stop(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise((resolve) => {
      timer = setTimeout(resolve, STOP_DEADLINE_MS);
    });
    await Promise.race([this.idle(), deadline]);
    clearTimeout(timer);
    this.abort();
  }
}
