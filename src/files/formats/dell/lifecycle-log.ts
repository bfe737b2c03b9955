/** The Lifecycle Controller's log, which goes back years and is mostly logins. */
import type { Steps } from "../../../snapshot/pace.ts";
import { parseTime } from "../../../snapshot/time.ts";
import { type Health, SYSTEM, type TreeBuilder } from "../tree-builder.ts";
import { readingRecords, textsIn, type XmlElement } from "../xml.ts";

/** So many of the newest entries are kept, and so many of the newest faults beside them. */
export const MAX_LOG_ENTRIES = 500;

const SEVERITIES = new Map<string, Health>([
  ["informational", "OK"],
  ["warning", "Warning"],
  ["critical", "Critical"],
]);

interface LogEvent {
  readonly sequence: number;
  readonly time: number;
  readonly severity: Health | undefined;
  readonly messageId: string;
  readonly message: string;
}

function eventOf(event: XmlElement): LogEvent {
  const { sequence = "", timestamp = "", severity = "" } = event.attributes;
  return {
    sequence: Number(sequence) || 0,
    time: parseTime(timestamp) || 0,
    severity: SEVERITIES.get(severity.toLowerCase()),
    messageId: textsIn(event, "messageid")[0]?.slice(0, 100) ?? "",
    message: textsIn(event, "message")[0]?.slice(0, 2000) ?? "",
  };
}

/** Returns false if the file is cut short. */
export function* addingLifecycleLog(tree: TreeBuilder, xml: string): Steps<boolean> {
  const events: LogEvent[] = [];
  const isWhole = yield* readingRecords(xml, ["event"], (event) => events.push(eventOf(event)));
  // The sequence goes on counting when the iDRAC's clock is set back.
  events.sort((a, b) => b.sequence - a.sequence || b.time - a.time);
  const faults = events.filter(({ severity }) => severity === "Warning" || severity === "Critical");
  const log = tree.add(SYSTEM, "LogServices", "LogService", "Lclog", { Name: "Lifecycle Controller log" });
  for (const event of new Set([...events.slice(0, MAX_LOG_ENTRIES), ...faults.slice(0, MAX_LOG_ENTRIES)])) {
    tree.add(log, "Entries", "LogEntry", String(event.sequence), {
      EntryType: "Event",
      Created: event.time ? new Date(event.time).toISOString() : undefined,
      Severity: event.severity,
      MessageId: event.messageId,
      Message: event.message,
    });
    yield;
  }
  return isWhole;
}
