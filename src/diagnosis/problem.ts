/** What the diagnosis gives. All of it is plain data, so that it can be stored and sent. */

export type Severity = "warning" | "critical";

/** From the most telling to the least. Of two findings on one part that are equally severe, the earlier one is its problem. */
export const FINDING_NAMES = [
  "leak",
  "threshold",
  "no_input",
  "breaker",
  "intrusion",
  "offline",
  "predicted",
  "ecc",
  "alarm",
  "health",
  "vanished",
  "link_width",
  "input_voltage",
  "wear",
  "summary",
] as const;

export type FindingName = (typeof FINDING_NAMES)[number];

/** A part, as a technician would know it. */
export interface Subject {
  /** As in the metrics' names, such as "drive", or "subsystem" for the BMC's summary of one. */
  readonly kind: string;
  readonly name: string;
  readonly resource: string;
  readonly slot: string;
  readonly model: string;
  readonly serial: string;
  /** A state folder that an earlier version wrote has none. */
  readonly partNumber?: string;
}

/** Labels of `hw_problem` that only some problems have. */
export interface Details {
  readonly hw_area?: string;
  readonly subsystem?: string;
  readonly bound?: string;
  readonly type?: string;
}

/** One thing that is wrong with one part. */
export interface Finding extends Subject {
  readonly finding: FindingName;
  readonly severity: Severity;
  readonly message: string;
  /** The message less its subject, such as "predicts its own failure". */
  readonly says: string;
  readonly action: string;
  readonly details: Details;
  /** When it was first seen, in ms. 0 for a snapshot that has no time. */
  readonly since: number;
  /** When it ends, if it ends by time. */
  readonly until?: number;
  /** The metric that shows it, and the document that the value is from. */
  readonly metric: string;
  readonly document: string;
  /** It explains a finding whose `explainedBy` has one of these keys. dependencies.ts makes both. */
  readonly explains: readonly string[];
  readonly explainedBy: readonly string[];
}

export interface Problem extends Finding {
  /** The `resource` of its cause, or null if it is a cause. */
  readonly causedBy: string | null;
}

export interface Diagnosis {
  /** Every finding. A part may have several. */
  readonly findings: readonly Finding[];
  /** The causes, worst first, and then their effects. A part has one cause at most. */
  readonly problems: readonly Problem[];
}

export function rankOf(severity: Severity): number {
  return severity === "critical" ? 2 : 1;
}

/** Each subsystem is a part of its own, although it has its system's `resource`. */
export function partKeyOf({ resource, details }: Pick<Finding, "resource" | "details">): string {
  return details.subsystem === undefined ? resource : `${resource} ${details.subsystem}`;
}

export function causesIn({ problems }: Diagnosis): Problem[] {
  return problems.filter(({ causedBy }) => causedBy === null);
}
