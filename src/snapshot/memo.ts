const DEFAULT_CAPACITY = 100_000;
/** Of one cache's keys, and of those values that are other text. */
export const MAX_MEMO_CHARACTERS = 16_000_000;

/**
 * Remembers a pure function of text. The cache starts afresh when it is full, by count or by size, so BMCs that invent
 * paths and names cannot grow it.
 */
export function memoize<T>(compute: (key: string) => T, capacity: number = DEFAULT_CAPACITY): (key: string) => T {
  const known = new Map<string, T>();
  let characters = 0;
  return (key: string): T => {
    const found = known.get(key);
    if (found !== undefined) return found;
    if (known.size >= capacity || characters > MAX_MEMO_CHARACTERS) {
      known.clear();
      characters = 0;
    }
    // A slice would keep the whole text that it was cut from alive.
    const own = Buffer.from(key, "utf16le").toString("utf16le");
    const value = compute(own);
    known.set(own, value);
    characters += own.length + (typeof value === "string" && value !== own ? value.length : 0);
    return value;
  };
}

/** A cache of a bounded size. When its newer half is full, it forgets what has not been used since the last such time. */
export class RecentlyUsed<T> {
  readonly #half: number;
  readonly #sizeOf: (value: T) => number;
  #newer = new Map<string, T>();
  #older = new Map<string, T>();
  #size = 0;

  constructor(capacity: number, sizeOf: (value: T) => number) {
    this.#half = capacity / 2;
    this.#sizeOf = sizeOf;
  }

  get(key: string): T | undefined {
    const newer = this.#newer.get(key);
    if (newer !== undefined) return newer;
    const older = this.#older.get(key);
    if (older !== undefined) this.set(key, older);
    return older;
  }

  set(key: string, value: T): void {
    const size = this.#sizeOf(value);
    if (size > this.#half) return;
    if (this.#size + size > this.#half) [this.#older, this.#newer, this.#size] = [this.#newer, new Map(), 0];
    this.#newer.set(key, value);
    this.#size += size;
  }
}

/** One shared copy of a text. Machines of one model repeat each other's paths and names. */
export const intern: (text: string) => string = memoize((text) => text, 200_000);

/** Longer text is no name, model or version, and would swamp a table. */
export const MAX_FACT_LENGTH = 200;

/** The shared copy of a text's start. */
export function short(value: string): string {
  return intern(value.slice(0, MAX_FACT_LENGTH));
}
