import type { Logger } from "pino";
import type { CollectError } from "../collectors/errors.ts";

const MAX_REMEMBERED = 16;

/** A target's log, which says a thing once and not at every crawl. */
export class TargetLog {
  readonly #log: Logger;
  readonly #target: string;
  /** The reasons that the present outage has had. */
  readonly #outage = new Set<string>();
  readonly #said = new Set<string>();

  constructor(log: Logger, target: string) {
    this.#log = log;
    this.#target = target;
  }

  failed(error: CollectError): void {
    const level = this.#outage.has(error.reason) ? "debug" : "warn";
    this.#outage.add(error.reason);
    this.#log[level]({ target: this.#target, reason: error.reason }, `${this.#target}: ${error.advice}`);
  }

  succeeded(kind: string, documents: number, seconds: number): void {
    const isFirst = this.#isNew("up");
    const level = isFirst || this.#outage.size > 0 ? "info" : "debug";
    this.#outage.clear();
    if (this.#log.isLevelEnabled(level))
      this.#log[level](
        { target: this.#target, kind, documents, seconds },
        `${this.#target}: up, with ${documents} documents`,
      );
  }

  #isNew(key: string): boolean {
    if (this.#said.has(key) || this.#said.size >= MAX_REMEMBERED) return false;
    this.#said.add(key);
    return true;
  }

  /** The first document lost for each reason is a warning. The raw package lists them all. */
  lost(path: string, error: CollectError): void {
    const level = this.#isNew(error.reason) ? "warn" : "debug";
    this.#log[level](
      { target: this.#target, reason: error.reason, path },
      `${this.#target}: cannot read ${path}: ${error.advice}`,
    );
  }

  warnOnce(problem: string): void {
    if (this.#isNew(problem)) this.#log.warn({ target: this.#target }, `${this.#target}: ${problem}`);
  }
}
