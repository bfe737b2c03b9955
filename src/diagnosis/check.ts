/** The form of one entry in the table of findings. */
import type { Part, Reading } from "../machine/part.ts";
import type { Topology } from "../machine/topology.ts";
import type { Details, FindingName, Severity } from "./problem.ts";
import type { Wording } from "./quotes.ts";

export interface Evidence {
  readonly severity: Severity;
  /** The rest of a sentence that starts with the part, such as "predicts its own failure". */
  readonly says: string;
  /** Where `says` quotes the reading, and nothing else depends on its exact value. */
  readonly wording?: Wording;
  readonly action: string;
  readonly reading: Reading;
  readonly details?: Details;
  /** For a finding that ends by time. */
  readonly until?: number;
  /** Where it is not the part's own. */
  readonly kind?: string;
}

export interface Check {
  readonly finding: FindingName;
  /** What the part shows of this finding. Mostly it is nothing, or one thing. */
  holds(part: Part, topology: Topology): Evidence | readonly Evidence[] | undefined;
}

/** Of a health or a roll-up. Undefined if it is OK or not stated. */
export function severityOf(health: Reading | undefined): Severity | undefined {
  const value = health?.value ?? 0;
  return value >= 2 ? "critical" : value > 0 ? "warning" : undefined;
}
