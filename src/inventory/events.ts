/** The newest entries of the machine's logs. */
import { readLogEntries } from "../machine/logs.ts";
import type { Machine } from "../machine/machine.ts";
import type { Steps } from "../snapshot/pace.ts";
import { compareNaturally } from "../snapshot/paths.ts";
import type { LogEvent } from "./types.ts";

const MAX_EVENTS = 100;

/** Half the room is kept for faults, so that a run of logins cannot push them out. */
export function* eventsOf({ snapshot, logEntries }: Machine): Steps<LogEvent[]> {
  const newestFirst = (yield* readLogEntries(snapshot, logEntries)).sort((a, b) =>
    a.time === b.time ? compareNaturally(b.resource, a.resource) : a.time < b.time ? 1 : -1,
  );
  const faults = newestFirst.filter(({ severity }) => severity === "warning" || severity === "critical");
  const kept = new Set(faults.slice(0, MAX_EVENTS / 2));
  for (const event of newestFirst) if (kept.size < MAX_EVENTS) kept.add(event);
  return newestFirst.filter((event) => kept.has(event));
}
