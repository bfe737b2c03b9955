/** The event log's entries, from the lines of `sel elist`. */
import { linesOf, plain } from "./output.ts";
import type { Health } from "./state-tables.ts";
import { severityOfEvent } from "./states.ts";

export const MAX_LOG_ENTRIES = 100;

export interface Entry {
  readonly id: number;
  /** Undefined for an entry from before the BMC knew the time. */
  readonly created: string | undefined;
  readonly severity: Health;
  readonly message: string;
}

/** ipmitool 1.8.19 writes two digits of the year, and earlier releases four. */
function timeOf(date: string, time: string): string | undefined {
  const [, month, day, year] = /^(\d\d)\/(\d\d)\/(\d\d|\d{4})$/.exec(date) ?? [];
  if (!year || !/^\d\d:\d\d:\d\d/.test(time)) return undefined;
  const century = year.length > 2 ? "" : Number(year) < 70 ? "20" : "19";
  return `${century}${year}-${month}-${day}T${time.slice(0, 8)}Z`;
}

function severityOf(cells: readonly string[]): Health {
  // ipmitool's words for the record that Linux writes as it stops.
  if (cells[0]?.startsWith("Linux kernel panic")) return "Critical";
  const direction = cells.lastIndexOf("Asserted");
  return direction < 2 ? "OK" : severityOfEvent(cells.slice(0, direction));
}

export function entriesIn(printed: string | undefined): Entry[] {
  const entries = linesOf(printed).flatMap((line): Entry[] => {
    const [id = "", ...cells] = line.split("|").map((cell) => plain(cell));
    if (!/^[\da-f]{1,4}$/.test(id) || cells.length === 0) return [];
    // A vendor's own record may have no time.
    const [date = "", time = ""] = /^(Pre-Init|\d\d\/)/.test(cells[0] ?? "") ? cells.splice(0, 2) : [];
    // Its bytes tell a reader nothing, and stay in the raw output.
    const message = cells.filter((cell) => !/^([\da-f]{12,})?$/.test(cell)).join(" | ");
    return [{ id: Number.parseInt(id, 16), created: timeOf(date, time), severity: severityOf(cells), message }];
  });
  return entries.slice(-MAX_LOG_ENTRIES);
}
