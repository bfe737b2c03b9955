/** Compares a machine with what was last known of it, and tells what has happened. A pure function. */
import type { Judgement } from "../diagnosis/diagnose.ts";
import { placeOf, unreadTest } from "../diagnosis/unresolved.ts";
import { goneTest, MISSED_KINDS } from "../diagnosis/vanished.ts";
import { hardwareOf } from "../inventory/analyze.ts";
import { itemsOf } from "../inventory/item.ts";
import { everythingIn, otherNumberedParts } from "../inventory/listed.ts";
import type { ListedPart } from "../inventory/types.ts";
import { readLogEntries } from "../machine/logs.ts";
import type { Machine } from "../machine/machine.ts";
import { digestOf } from "../snapshot/document.ts";
import type { Steps } from "../snapshot/pace.ts";
import { documentPathOf } from "../snapshot/paths.ts";
import type { Happening } from "./entry.ts";
import { followLogs, type SeenEntries } from "./log-entries.ts";
import { followParts } from "./parts.ts";
import { followProblems, type OpenProblem } from "./problems.ts";

/** What was last known of a machine. It is plain data, so that it can be stored. */
export interface Baseline {
  readonly problems: readonly OpenProblem[];
  readonly parts: readonly ListedPart[];
  /** Further parts that a search by number must find. Their changes are not followed. */
  readonly otherParts?: readonly ListedPart[];
  readonly logs: SeenEntries;
  /** Of the documents that `logs` was last worked out from. While it holds, no entry is unpacked. */
  readonly logsDigest?: number;
  /** What could not be read then. */
  readonly failed: readonly string[];
  readonly truncated: boolean;
  /** Whether the machine has been seen running and settled. Until then, a part that appears may always have been there. */
  readonly isComplete: boolean;
}

export interface Circumstances {
  /** The exporter reads other documents than before, so parts and logs that come or go are no change. */
  readonly hasNewScope?: boolean;
  /** The resources whose absence an administrator has just accepted. */
  readonly accepted?: readonly string[];
}

/** The names of PCI ids come from a file of the exporter's host, and a newer file is no change of the machine. */
const NO_PCI_NAMES = { vendor: (): string => "", device: (): string => "" };

function listedPartsOf(machine: Machine, judgement: Judgement): ListedPart[] {
  const hardware = hardwareOf(machine, itemsOf(machine.topology, judgement), NO_PCI_NAMES);
  return everythingIn(hardware).map((part) => ({ ...part, status: "unknown" }));
}

/** `last` is undefined at first sight. */
export function* follow(
  last: Baseline | undefined,
  machine: Machine,
  judgement: Judgement,
  { hasNewScope = false, accepted = [] }: Circumstances = {},
): Steps<{ baseline: Baseline; happenings: Happening[] }> {
  const { snapshot, logEntries } = machine;
  const { past, awaited } = judgement;
  const documentOf = (resource: string): string => documentPathOf(placeOf(resource));
  const isUnread = unreadTest(snapshot);
  const wasUnread = unreadTest({
    documents: new Map(),
    errors: last?.failed.map((path) => ({ path })) ?? [],
    truncated: !last || last.truncated || hasNewScope,
  });
  const isGone = goneTest(machine, past.settlesAt);
  const listed = listedPartsOf(machine, judgement);
  yield;
  const parts = followParts(hasNewScope ? [] : (last?.parts ?? []), listed, {
    isGone: (part) => !awaited.has(part.resource) && isGone(part),
    isNew: ({ resource }) => last?.isComplete === true && !wasUnread(documentOf(resource)),
    isReadable: ({ resource }) => !isUnread(documentOf(resource)),
  });
  const failed = snapshot.errors.flatMap(({ path }) => (snapshot.documents.has(path) ? [] : path)).sort();
  const hasOtherGaps = failed.join() !== last?.failed.join() || snapshot.truncated !== last.truncated;
  // Cards and firmware are put together from several documents, so one that fails or recovers can split or join their rows.
  const isRegrouped = ({ type, kind = "", resource = "" }: Happening): boolean =>
    hasOtherGaps &&
    !MISSED_KINDS.includes(kind) &&
    (type === "added" || (type === "removed" && !wasUnread(documentOf(resource))));
  const logsDigest = digestOf(logEntries.map((path) => `${path} ${snapshot.documents.get(path)?.digest}`).join());
  const entries = logsDigest === last?.logsDigest ? [] : yield* readLogEntries(snapshot, logEntries);
  yield;
  const logs = followLogs(last?.logs ?? {}, entries, (resource) => !wasUnread(documentOf(resource)));
  const problems = followProblems(last?.problems, judgement, accepted);
  const isRunning = !machine.topology.hosts.some(({ resource }) => past.off.includes(resource));
  return {
    baseline: {
      problems: problems.open,
      parts: parts.parts,
      otherParts: otherNumberedParts(machine.topology, parts.parts),
      logs: logs.seen,
      logsDigest,
      failed,
      truncated: snapshot.truncated,
      isComplete: last?.isComplete === true || (isRunning && past.seenAt >= past.settlesAt),
    },
    happenings: [...logs.happenings, ...parts.happenings.filter((one) => !isRegrouped(one)), ...problems.happenings],
  };
}
