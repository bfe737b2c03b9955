/** A problem ends when its part is seen to be well. Silence does not end it. */
import type { Machine } from "../machine/machine.ts";
import { healthOf, type Part, type Reading, readingsOf, statedBy } from "../machine/part.ts";
import { parentOf, ROOT } from "../snapshot/paths.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { isHostOff, isNormalWhileOff } from "./normal.ts";
import type { Finding } from "./problem.ts";

export function placeOf(resource: string): string {
  return resource.startsWith("/") ? resource : `${ROOT}/${resource}`;
}

type Gaps = Pick<Snapshot, "documents" | "truncated"> & { readonly errors: readonly { readonly path: string }[] };

/** Tells whether a document is missing because it, or a list above it, could not be read. */
export function unreadTest({ documents, errors, truncated }: Gaps): (path: string) => boolean {
  const failed = new Set(errors.map(({ path }) => path));
  return (path: string): boolean => {
    if (documents.has(path)) return false;
    for (let at = path; at !== ""; at = parentOf(at)) if (failed.has(at)) return true;
    return truncated;
  };
}

/** These have a series only while there is a fault, so a document without one says that it is over. */
const ONLY_WHILE_FAULTY = /^hw_(condition_severity|component_state|\w+_throttled_by)$/;

function hasValue(part: Part, { metric, details }: Finding): boolean {
  if (ONLY_WHILE_FAULTY.test(metric)) return true;
  // A sensor's value is left unasked, or its next change would need a new diagnosis.
  const isStated = (reading: Reading): boolean => details.bound !== undefined || reading.value !== -1;
  return readingsOf(part, metric).some(
    (reading) => reading.labels.subsystem === details.subsystem && isStated(reading),
  );
}

/**
 * Of the earlier findings that the machine no longer shows, those that it does not refute either. `lastSeenAt` is the
 * time of the snapshot that they are from. `awaited` are the parts that are missing, and may yet come back.
 */
export function unresolved(
  earlier: readonly Finding[],
  machine: Machine,
  lastSeenAt: number,
  awaited: ReadonlySet<string>,
): Finding[] {
  if (earlier.length === 0) return [];
  const { topology, parts, snapshot } = machine;
  const isUnread = unreadTest(snapshot);
  return earlier.filter((finding) => {
    const part = topology.at(placeOf(finding.resource));
    const serial = part ? statedBy(part, "serial") : "";
    if (serial && finding.serial && serial !== finding.serial) return false;
    if (finding.until !== undefined) return (snapshot.collectedAt ?? 0) < finding.until;
    if (isUnread(finding.document)) return true;
    const isOff = isHostOff(part ?? parts.locate(placeOf(finding.resource))?.part, topology);
    // A refresh may read a stopped fan before it reads that the host is off, so one sighting is not enough.
    if (isOff && isNormalWhileOff(finding)) return finding.since < lastSeenAt;
    if (!part?.isFitted) return isOff || awaited.has(finding.resource);
    return !hasValue(part, finding) && (isOff || healthOf(part)?.value !== 0);
  });
}
