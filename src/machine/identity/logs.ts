/** Some BMCs show one log under the chassis, the manager and the system. Only its entries tell that it is one. */
import { digestOf } from "../../snapshot/document.ts";
import { type Resource, text } from "../../snapshot/json.ts";
import { groupBy } from "../../snapshot/lists.ts";
import { lastSegment, parentOf } from "../../snapshot/paths.ts";
import type { View } from "./views.ts";

export interface EntryAt {
  readonly path: string;
  /** Equal for the copies of one entry. */
  readonly digest: number;
}

export function entryDigestOf(path: string, entry: Resource): number {
  const said = ["Created", "EventTimestamp", "Severity", "MessageId", "Message"].map((key) => text(entry, key));
  return digestOf([lastSegment(path), ...said].join("\n"));
}

/** The copies are read at different times, so one may lack the newest entries. */
const LEAST_SHARED = 0.75;
/** A chassis, a manager and a system. More logs of one id belong to several nodes. */
const MOST_COPIES = 3;

function haveSameEntries(a: ReadonlySet<number>, b: ReadonlySet<number>): boolean {
  const shared = [...a].filter((digest) => b.has(digest)).length;
  return shared > 0 && shared >= LEAST_SHARED * Math.min(a.size, b.size);
}

/** Gives the logs that have the same id and the same entries a key in common. */
export function withLogKeys(views: readonly View[], entries: readonly EntryAt[]): readonly View[] {
  const logs = views.filter(({ kind }) => kind === "log");
  const namesakes = [...groupBy(logs, ({ id }) => id.toLowerCase()).values()].filter(
    ({ length }) => length > 1 && length <= MOST_COPIES,
  );
  if (namesakes.length === 0) return views;
  const byLog = groupBy(entries, ({ path }) => parentOf(parentOf(path)));
  const digestsOf = ({ place }: View): Set<number> => new Set(byLog.get(place)?.map(({ digest }) => digest));
  const keyed = new Map<View, View>();
  for (const group of namesakes) {
    for (const log of group) {
      const first = group.find((other) => haveSameEntries(digestsOf(other), digestsOf(log)));
      if (first) keyed.set(log, { ...log, keys: [...log.keys, `id:log ${first.place}`] });
    }
  }
  return views.map((view) => keyed.get(view) ?? view);
}
