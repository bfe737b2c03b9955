/** Limits how many requests run at once, and keeps slow documents, such as a shelf of drives, from taking every turn. */
import { parentOf } from "../../../snapshot/paths.ts";

const SLOW_MS = 1000;
const MAX_REMEMBERED = 10_000;
/** Readings are never put off. Nor is a request with a query, which takes long because it brings many documents. */
const NEVER_PUT_OFF = /\?|\/(Thermal|Power)(Subsystem)?(\/|$)|\/Sensors(\/|$)/i;

/** Whose request it is. */
export interface Sender {
  readonly putsOffSlowReads: boolean;
}

interface Entry {
  readonly sender: Sender;
  readonly url: string;
  readonly start: () => void;
}

/** Equal for the members of one collection, and for what each of them has below it. */
function groupOf(url: string): string {
  return `${parentOf(url).replace(/\d+/g, "")}/*`;
}

export class RequestQueue {
  concurrency: number;
  readonly #waiting = new Set<Entry>();
  readonly #running = new Set<Entry>();
  /** The URLs and the groups whose last reply was slow. */
  readonly #slow = new Set<string>();

  constructor(concurrency: number) {
    this.concurrency = concurrency;
  }

  #isPutOff({ sender, url }: Entry): boolean {
    if (this.#slow.size === 0 || !sender.putsOffSlowReads || NEVER_PUT_OFF.test(url)) return false;
    return this.#slow.has(url) || this.#slow.has(groupOf(url));
  }

  #note(url: string, ms: number): void {
    if (ms > SLOW_MS && !NEVER_PUT_OFF.test(url)) {
      if (this.#slow.size > MAX_REMEMBERED) this.#slow.clear();
      this.#slow.add(url).add(groupOf(url));
    } else if (this.#slow.size > 0) {
      this.#slow.delete(url);
      this.#slow.delete(groupOf(url));
    }
  }

  /** Slow requests go last, and leave one connection free if there are several. */
  #next(): Entry | undefined {
    for (const entry of this.#waiting) if (!this.#isPutOff(entry)) return entry;
    const [first] = this.#waiting;
    const slowCount = first ? [...this.#running].filter((entry) => this.#isPutOff(entry)).length : 0;
    return slowCount < Math.max(1, this.concurrency - 1) ? first : undefined;
  }

  #startMore(): void {
    while (this.#running.size < this.concurrency) {
      const entry = this.#next();
      if (!entry) return;
      this.#waiting.delete(entry);
      this.#running.add(entry);
      entry.start();
    }
  }

  async run<T>(sender: Sender, url: string, send: () => Promise<T>): Promise<T> {
    let start = (): void => {};
    const turn = new Promise<void>((resolve) => {
      start = resolve;
    });
    const entry = { sender, url, start };
    this.#waiting.add(entry);
    this.#startMore();
    await turn;
    const began = performance.now();
    try {
      return await send();
    } finally {
      this.#note(url, performance.now() - began);
      this.#running.delete(entry);
      this.#startMore();
    }
  }

  /** How many of a sender's requests wait because they are slow. */
  putOffCount(sender: Sender): number {
    return [...this.#waiting].filter((entry) => entry.sender === sender && this.#isPutOff(entry)).length;
  }

  /** Whether a sender has a request, waiting or running, that is not known to be slow. */
  hasQuickRequests(sender: Sender): boolean {
    return [...this.#running, ...this.#waiting].some((entry) => entry.sender === sender && !this.#isPutOff(entry));
  }
}
