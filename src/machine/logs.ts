/** The entries of the machine's logs. Their text stays packed until it is asked for. */
import { timezoneOf } from "../files/raw-package.ts";
import { text } from "../snapshot/json.ts";
import type { Steps } from "../snapshot/pace.ts";
import { lastSegment, parentOf, resourceOf } from "../snapshot/paths.ts";
import { documentAt, type Snapshot } from "../snapshot/snapshot.ts";
import { parseTime } from "../snapshot/time.ts";

export interface LogEntry {
  readonly resource: string;
  /** The log's id, such as "SEL". */
  readonly log: string;
  /** ISO 8601 in UTC, by the BMC's clock. */
  readonly time: string;
  readonly severity: "ok" | "warning" | "critical" | "unknown";
  readonly message: string;
}

const MAX_MESSAGE = 1000;
const SEVERITIES = ["ok", "warning", "critical"] as const;

/** "" for the year 0 or 9999 of a BMC that has no time. */
function timeOf(written: string, bmcZone: string): string {
  const ms = parseTime(written, bmcZone);
  return ms >= 0 && ms < Date.UTC(2100, 0) ? new Date(ms).toISOString() : "";
}

/** A time that states no zone is in the BMC's. */
export function* readLogEntries(snapshot: Snapshot, paths: readonly string[]): Steps<LogEntry[]> {
  const zone = (paths.length > 0 && timezoneOf(snapshot)) || "Z";
  const entries: LogEntry[] = [];
  for (const path of paths) {
    yield;
    const body = documentAt(snapshot, path);
    entries.push({
      resource: resourceOf(path),
      log: lastSegment(parentOf(path).replace(/\/Entries$/i, "")),
      time: timeOf(text(body, "Created") || text(body, "EventTimestamp"), zone),
      severity: SEVERITIES.find((word) => word === text(body, "Severity").toLowerCase()) ?? "unknown",
      message: (text(body, "Message") || text(body, "MessageId") || text(body, "Name")).slice(0, MAX_MESSAGE),
    });
  }
  return entries;
}
