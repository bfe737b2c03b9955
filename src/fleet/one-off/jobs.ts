/** One-off collections: queued, running, and then success, failed or canceled. */
import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { Progress } from "../../collectors/collector.ts";
import { asCollectError, type CollectError } from "../../collectors/errors.ts";
import type { TargetConfig } from "../../config/targets.ts";
import { collectOnce } from "./collect-once.ts";
import type { SavedEntries } from "./saved.ts";

export const MAX_RUNNING_JOBS = 4;
/** More than can be unfinished at once, since each of those holds a place among the saved entries. */
export const MAX_JOBS = 100;

/** What may be told of a job. It holds no credential. */
export interface Job {
  readonly id: string;
  readonly address: string;
  status: "queued" | "running" | "success" | "failed" | "canceled";
  readonly createdAt: number;
  endedAt?: number;
  progress?: Progress;
  /** The stages so far, in the order in which they began. */
  readonly stages: string[];
  error?: CollectError;
  /** The name of the saved entry that it made. */
  entry?: string;
}

interface Work {
  readonly target: TargetConfig;
  readonly interrupt: AbortController;
  readonly freePlace: () => void;
}

export class Jobs {
  readonly #jobs = new Map<string, Job>();
  /** The one place that keeps a job's credential, until the job ends. */
  readonly #unfinished = new Map<Job, Work>();
  /** A canceled job stays here until it has logged out. */
  readonly #running = new Set<Promise<void>>();
  readonly #saved: SavedEntries;
  readonly #log: Logger;
  readonly #now: () => number;

  constructor(saved: SavedEntries, log: Logger, now: () => number) {
    this.#saved = saved;
    this.#log = log;
    this.#now = now;
  }

  get(id: string): Job | undefined {
    return this.#jobs.get(id);
  }

  /** The newest first. */
  all(): Job[] {
    return [...this.#jobs.values()].reverse();
  }

  /** The result is saved under the target's name. Throws a NoRoomError if it could not be. */
  submit(target: TargetConfig): Job {
    const freePlace = this.#saved.reserve();
    const address = target.settings.origin;
    const job: Job = { id: randomUUID(), address, status: "queued", createdAt: this.#now(), stages: [] };
    this.#jobs.set(job.id, job);
    this.#unfinished.set(job, { target, interrupt: new AbortController(), freePlace });
    for (const old of this.#jobs.values())
      if (this.#jobs.size > MAX_JOBS && !this.#unfinished.has(old)) this.#jobs.delete(old.id);
    this.#startQueued();
    return job;
  }

  #startQueued(): void {
    for (const [job, work] of this.#unfinished) {
      if (job.status !== "queued" || this.#running.size >= MAX_RUNNING_JOBS) continue;
      job.status = "running";
      const run = this.#run(job, work).finally(() => {
        this.#running.delete(run);
        this.#startQueued();
      });
      this.#running.add(run);
    }
  }

  async #run(job: Job, { target, interrupt: { signal } }: Work): Promise<void> {
    function onProgress(progress: Progress): void {
      if (signal.aborted) return;
      job.progress = progress;
      if (progress.stage && !job.stages.includes(progress.stage)) job.stages.push(progress.stage);
    }
    try {
      const snapshot = await collectOnce(target, { signal, onProgress });
      const published = await this.#saved.prepare(snapshot);
      if (signal.aborted) return;
      this.#release(job);
      job.entry = this.#saved.add(target.name, "collected", published).name;
      job.progress = { stage: job.progress?.stage ?? "", documents: snapshot.documents.size, pending: 0 };
      this.#end(job, "success");
    } catch (error) {
      if (signal.aborted) return;
      job.error = asCollectError(error);
      this.#end(job, "failed");
    }
  }

  #release(job: Job): void {
    this.#unfinished.get(job)?.freePlace();
    this.#unfinished.delete(job);
  }

  #end(job: Job, status: Job["status"]): void {
    this.#release(job);
    job.status = status;
    job.endedAt = this.#now();
    const outcome = job.error ? `${status}: ${job.error.advice}` : status;
    this.#log.info({ job: job.id, reason: job.error?.reason }, `collection from ${job.address}: ${outcome}`);
  }

  /** Does nothing to a job that has ended. */
  cancel(job: Job): void {
    const work = this.#unfinished.get(job);
    if (!work) return;
    this.#end(job, "canceled");
    work.interrupt.abort();
  }

  /** Resolves when every job has logged out. */
  async stop(): Promise<void> {
    for (const job of [...this.#unfinished.keys()]) this.cancel(job);
    await Promise.all(this.#running);
  }
}
