/** The newest entries of the machine's logs. */
import { text } from "../snapshot/json.ts";
import { compareNaturally, lastSegment, parentOf, resourceOf } from "../snapshot/paths.ts";
import { isBad, statusFrom } from "./health.ts";
import type { Document, Machine } from "./machine.ts";
import type { LogEvent } from "./types.ts";

const MAX_EVENTS = 100;
const MAX_MESSAGE = 1000;
const TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?$/;

/** "" for the year 0 or 9999 of a BMC that has no time. */
function timeOf(written: string, bmcZone: string): string {
  const [, day, time, zone = bmcZone] = TIME.exec(written) ?? [];
  const ms = Date.parse(`${day}T${time}${zone}`);
  return ms >= 0 && ms < Date.UTC(2100, 0) ? new Date(ms).toISOString() : "";
}

function eventOf({ path, body }: Document, zone: string): LogEvent {
  return {
    resource: resourceOf(path),
    log: lastSegment(parentOf(path).replace(/\/Entries$/i, "")),
    time: timeOf(text(body, "Created") || text(body, "EventTimestamp"), zone),
    severity: statusFrom(body.Severity),
    message: (text(body, "Message") || text(body, "MessageId") || text(body, "Name")).slice(0, MAX_MESSAGE),
  };
}

/** `zone` is for times that state none. Half the room is kept for faults, so that a run of logins cannot push them out. */
export function eventsOf(machine: Machine, zone = "Z"): LogEvent[] {
  const newestFirst = machine
    .ofType("LogEntry")
    .map((entry) => eventOf(entry, zone))
    .sort((a, b) => (a.time === b.time ? compareNaturally(b.resource, a.resource) : a.time < b.time ? 1 : -1));
  const faults = newestFirst.filter(({ severity }) => isBad(severity));
  const kept = new Set(faults.slice(0, MAX_EVENTS / 2));
  for (const event of newestFirst) if (kept.size < MAX_EVENTS) kept.add(event);
  return newestFirst.filter((event) => kept.has(event));
}
