/** How far `$expand` can be used on one service, going by how it has answered. */
import { ROOT } from "../../../snapshot/paths.ts";

/** After this many paths, a form of `$expand` is given up for the whole service, unless it has worked elsewhere. */
const MAX_FAULTS = 3;

/** How many documents a reply may hold: before any has been timed, and then at least and at most. */
const DOCUMENTS = { untimed: 290, least: 50, most: 500 };
const LONGEST_REPLY_MS = 6000;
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
  readonly #replyMs: number;
  /** The best that was seen, since a reply may also have waited for others. */
  #documentMs = Infinity;

  constructor(timeoutMs: number) {
    this.#replyMs = Math.min(timeoutMs / 4, LONGEST_REPLY_MS);
  }

  /** As many as this BMC can give well within the timeout. */
  get maxDocuments(): number {
    if (this.#documentMs === Infinity) return DOCUMENTS.untimed;
    return Math.min(Math.max(this.#replyMs / this.#documentMs, DOCUMENTS.least), DOCUMENTS.most);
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
