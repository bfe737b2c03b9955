/** How far `$expand` can be used on one service, going by how it has answered. */
import { ROOT } from "../../../snapshot/paths.ts";
import type { Needs } from "../../../snapshot/snapshot.ts";

/** After this many paths, a form of `$expand` is given up for the whole service, unless it has worked elsewhere. */
const MAX_FAULTS = 3;

/** How many documents a reply may hold: before any has been timed, and then at least and at most. */
const DOCUMENTS = { untimed: 290, least: 50, most: 500 };
/** Health should come before the refresh stops waiting for it. Counters may come later. */
const LONGEST_REPLY_MS = { always: 2800, slow: 6000 };
/** In a smaller reply, the time for the request itself hides the time for each document. */
const ENOUGH_TO_TIME = 20;

/** One form of `$expand`: a single level, or several. */
class Form {
  readonly faults = new Set<string>();
  hasWorked = false;

  isUsableAt(path: string): boolean {
    return !this.faults.has(path) && (this.hasWorked || this.faults.size < MAX_FAULTS);
  }
}

export class ExpandLimits {
  readonly #shallow = new Form();
  readonly #deep = new Form();
  readonly #timeoutMs: number;
  /** The best that was seen, since a reply may also have waited for others. */
  #documentMs = Infinity;

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  /** As many as this BMC can give in time. One level is tried even if that is slow, since only single reads could replace it. */
  maxDocuments(levels: number, cadence: keyof Needs): number {
    if (this.#documentMs === Infinity) return DOCUMENTS.untimed;
    const inTime = Math.min(levels > 1 ? LONGEST_REPLY_MS[cadence] : Infinity, this.#timeoutMs / 4) / this.#documentMs;
    return Math.min(Math.max(inTime, levels > 1 ? DOCUMENTS.least : DOCUMENTS.untimed), DOCUMENTS.most);
  }

  maxLevels(path: string): number {
    if (!this.#shallow.isUsableAt(path)) return 0;
    // Several levels from the root are most of the service.
    return path !== ROOT && this.#deep.isUsableAt(path) ? Infinity : 1;
  }

  noteTime(documents: number, ms: number): void {
    if (documents >= ENOUGH_TO_TIME) this.#documentMs = Math.min(this.#documentMs, ms / documents);
  }

  noteSuccess(levels: number): void {
    this.#shallow.hasWorked = true;
    this.#deep.hasWorked ||= levels > 1;
  }

  /** Where several levels fail, one may still work. */
  noteFault(path: string, levels: number): void {
    (levels > 1 ? this.#deep : this.#shallow).faults.add(path);
  }

  /** Returns whether there were any. */
  forgetFaults(): boolean {
    const hadFaults = this.#shallow.faults.size + this.#deep.faults.size > 0;
    this.#shallow.faults.clear();
    this.#deep.faults.clear();
    return hadFaults;
  }
}
