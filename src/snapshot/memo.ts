const DEFAULT_CAPACITY = 100_000;

/** Remembers a pure function of text. The cache starts afresh when full, so BMCs that invent paths cannot grow it. */
export function memoize<T>(compute: (key: string) => T, capacity: number = DEFAULT_CAPACITY): (key: string) => T {
  const known = new Map<string, T>();
  return (key: string): T => {
    const found = known.get(key);
    if (found !== undefined) return found;
    if (known.size >= capacity) known.clear();
    // A slice would keep the whole text that it was cut from alive.
    const own = Buffer.from(key, "utf16le").toString("utf16le");
    const value = compute(own);
    known.set(own, value);
    return value;
  };
}

/** One shared copy of a text. Machines of one model repeat each other's paths and names. */
export const intern: (text: string) => string = memoize((text) => text, 200_000);
