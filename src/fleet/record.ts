/** What has happened with one BMC. It outlasts a reload that replaces the target. */
import type { CollectError } from "../collectors/errors.ts";
import { LoginGuard } from "../collectors/login-guard.ts";

export type CrawlKind = "discovery" | "refresh";

export interface CrawlTally {
  success: number;
  failure: number;
  /** Of the last one. */
  seconds: number | undefined;
  requests: number | undefined;
}

export interface TargetRecord {
  readonly crawls: Readonly<Record<CrawlKind, CrawlTally>>;
  /** Failed crawls and lost documents, by reason. */
  readonly errors: Map<string, number>;
  readonly guard: LoginGuard;
  requests: number;
  /** Undefined until the first crawl ends. */
  up: boolean | undefined;
  /** Why the last crawl failed, if it did. */
  lastError: CollectError | undefined;
}

function tally(): CrawlTally {
  return { success: 0, failure: 0, seconds: undefined, requests: undefined };
}

export function newRecord(clock: () => number): TargetRecord {
  return {
    crawls: { discovery: tally(), refresh: tally() },
    errors: new Map(),
    guard: new LoginGuard(clock),
    requests: 0,
    up: undefined,
    lastError: undefined,
  };
}

export function countError({ errors }: TargetRecord, { reason }: CollectError): void {
  errors.set(reason, (errors.get(reason) ?? 0) + 1);
}
