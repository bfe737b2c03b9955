/** New entries of a BMC's logs. Ids start again when a log is cleared and may shift when it wraps, so an entry is known by what it says. */
import type { LogEntry } from "../machine/logs.ts";
import { digestOf } from "../snapshot/document.ts";
import { groupBy } from "../snapshot/lists.ts";
import { compareNaturally, parentOf } from "../snapshot/paths.ts";
import type { Happening } from "./entry.ts";

/** The digests of the entries that each log was seen with, the newest last. */
export type SeenEntries = Readonly<Record<string, readonly number[]>>;

/** More than a snapshot holds of one log, so that a log which is empty for a moment repeats nothing. */
const KEPT = 150;

/** Stands first among a log's digests if the log was seen while it was empty. */
const START_OF_LOG = 0;

function byAge(a: LogEntry, b: LogEntry): number {
  return a.time === b.time ? compareNaturally(a.resource, b.resource) : a.time < b.time ? -1 : 1;
}

/** Entries that are alike to the second are told apart by counting them. */
function digestsOf(entries: readonly LogEntry[]): number[] {
  const counts = new Map<string, number>();
  return entries.map(({ time, resource, severity, message }) => {
    const words = `${time || resource}\n${severity}\n${message}`;
    counts.set(words, (counts.get(words) ?? 0) + 1);
    return digestOf(`${counts.get(words)}\n${words}`);
  });
}

function happeningOf({ resource, log, time, severity, message }: LogEntry): Happening {
  const stated = { ...(severity !== "unknown" && { severity }), ...(time && { logged_at: time }) };
  return { type: "log_entry", message, resource, log, ...stated };
}

/** A snapshot holds only the newest entries, and may reach further back than the last one did. A clock that is set back hides nothing. */
function precedes(entry: LogEntry, known: LogEntry | undefined): boolean {
  return known !== undefined && byAge(entry, known) < 0 && compareNaturally(entry.resource, known.resource) < 0;
}

/** `wasReadable` tells whether an entry of a log that is seen for the first time would have been seen before. */
export function followLogs(
  seen: SeenEntries,
  entries: readonly LogEntry[],
  wasReadable: (resource: string) => boolean,
): { seen: SeenEntries; happenings: Happening[] } {
  const next = { ...seen };
  const fresh: LogEntry[] = [];
  for (const [log, ofLog] of groupBy(entries.toSorted(byAge), ({ resource }) => parentOf(resource))) {
    const [digests, known] = [digestsOf(ofLog), new Set(seen[log])];
    const isKnown = (_: LogEntry, at: number): boolean => known.has(digests[at] as number);
    // Only what precedes the first entry ever seen is old. A later entry may just have been read before its neighbour.
    const oldestKnown = ofLog.find((_, at) => digests[at] === seen[log]?.[0]);
    const unseen = ofLog.filter((entry, at) => !isKnown(entry, at) && !precedes(entry, oldestKnown));
    fresh.push(...unseen.filter(({ resource }) => known.size > 0 || wasReadable(resource)));
    const wasEmpty = known.size === 0 && ofLog.every(({ resource }) => wasReadable(resource));
    const earlier = wasEmpty ? [START_OF_LOG] : [...known].filter((digest) => !digests.includes(digest));
    next[log] = [...earlier, ...digests].slice(-Math.max(KEPT, digests.length));
  }
  return { seen: next, happenings: fresh.sort(byAge).map(happeningOf) };
}
