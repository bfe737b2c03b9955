/** Some services leave `Severity` out of the entries in a log's list, and state it only in each entry's own document. */
import { type Resource, text } from "../../../snapshot/json.ts";
import { byAge, MAX_LINKED_LOG_ENTRIES } from "./pages.ts";

function hasSeverity(entry: Resource | undefined): boolean {
  return text(entry, "Severity") !== "";
}

function isSameEntry(a: Resource, b: Resource): boolean {
  return ["Created", "Message"].every((key) => text(a, key) === text(b, key));
}

export class LogSeverities {
  /** Logs whose entries have no severity in their own documents either. */
  readonly #withoutAny = new Set<string>();

  /** Replaces the newest entries of `inline` with their own documents. Each is fetched once, and then taken from `held`. */
  async complete(
    log: string,
    inline: Map<string, Resource>,
    held: (path: string) => Resource | undefined,
    get: (path: string) => Promise<Resource>,
  ): Promise<void> {
    if (this.#withoutAny.has(log) || [...inline.values()].some(hasSeverity)) return;
    const newestFirst = [...inline].sort(([, a], [, b]) => byAge(b, a));
    let room = MAX_LINKED_LOG_ENTRIES;
    for (const [at, [path, entry]] of newestFirst.entries()) {
      const known = held(path);
      if (known && hasSeverity(known) && isSameEntry(known, entry)) inline.set(path, known);
      else if (at < room) {
        const own = await get(path).catch(() => undefined);
        if (own && hasSeverity(own)) inline.set(path, { ...entry, ...own });
        else room = 0;
        if (at === 0 && own && !hasSeverity(own)) this.#withoutAny.add(log);
      }
    }
  }
}
