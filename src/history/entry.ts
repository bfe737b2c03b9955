/** What the history tells of a machine: one entry for each thing that happened. */

export const ENTRY_TYPES = [
  "problem_began",
  "problem_ended",
  "added",
  "removed",
  "replaced",
  "moved",
  "firmware",
  "log_entry",
] as const;

export type EntryType = (typeof ENTRY_TYPES)[number];

export interface NewEntry {
  /** When the exporter saw it, in ISO 8601. */
  readonly time: string;
  readonly target: string;
  readonly type: EntryType;
  readonly message: string;
  readonly kind?: string;
  readonly name?: string;
  readonly resource?: string;
  readonly slot?: string;
  /** Of a problem. */
  readonly finding?: string;
  readonly action?: string;
  /** Of a problem or a log entry. */
  readonly severity?: "ok" | "warning" | "critical";
  /** Of a change: the serial number, the firmware version or the place. */
  readonly before?: string;
  readonly after?: string;
  /** Of a log entry: the log's name, and the time by the BMC's own clock. */
  readonly log?: string;
  readonly logged_at?: string;
}

export interface Entry extends NewEntry {
  /** Rises by one with each entry. */
  readonly id: number;
}

/** An entry before it has its time and its target. */
export type Happening = Omit<NewEntry, "time" | "target">;
