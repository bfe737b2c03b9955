/** Parts that were fitted and are no longer there. */
import type { Machine } from "../machine/machine.ts";
import { pairParts } from "../machine/pairs.ts";
import type { Part } from "../machine/part.ts";
import type { Topology } from "../machine/topology.ts";
import { intern } from "../snapshot/memo.ts";
import { documentPathOf } from "../snapshot/paths.ts";
import { sharedCopy } from "../snapshot/shared-copies.ts";
import { areaOf } from "./areas.ts";
import { keysOffered } from "./dependencies.ts";
import { isHostOff, isOff } from "./normal.ts";
import { type FittedPart, GRACE_MS, type Past } from "./past.ts";
import type { Finding } from "./problem.ts";
import { placeOf, unreadTest } from "./unresolved.ts";
import { describe, subjectOf } from "./wording.ts";

export const MISSED_KINDS = ["drive", "memory", "gpu", "fan", "power_supply"];

function fittedPartOf(part: Part, topology: Topology): FittedPart {
  const places = [part, ...topology.holdersOf(part)].map(({ views }) => documentPathOf(views[0].place));
  const { kind, name, resource, slot, model, serial, partNumber = "" } = subjectOf(part, topology);
  // Each target keeps these, and machines of one model have the same words.
  return {
    kind,
    name: intern(name),
    resource: intern(resource),
    slot: intern(slot),
    model: intern(model),
    serial,
    partNumber: intern(partNumber),
    described: intern(describe(part, topology)),
    documents: sharedCopy(Array.from(new Set(places), (path) => intern(path))),
  };
}

/** The empty slot, or else a part that has only the place of the one that has gone. That is enough to tell what it lay in. */
function remainsOf({ kind, name, resource }: FittedPart, { topology, parts }: Machine): Part | undefined {
  const place = placeOf(resource);
  const [there, holder] = [topology.at(place), parts.locate(place)?.part];
  if (there) return there;
  const part = { kind, name, resource, absent: true, isFitted: false, readings: [], facts: [] };
  return holder && { ...part, views: [{ ...holder.views[0], place }] };
}

function findingOf(gone: FittedPart, machine: Machine): Finding {
  const { described, documents, ...subject } = gone;
  const area = areaOf(subject);
  const sign = { finding: "vanished", severity: "critical", details: area ? { hw_area: area } : {} } as const;
  const remains = remainsOf(gone, machine);
  const says = "was fitted and has vanished";
  return {
    ...subject,
    ...sign,
    message: `${described} ${says}.`,
    says,
    action:
      "Reseat or replace it. If it was taken out on purpose, accept the change in the console or with `hw-exporter accept`.",
    since: 0,
    metric: `hw_${subject.kind}_state`,
    document: documents[0] ?? "",
    explains: remains ? keysOffered(remains, sign, machine.topology) : [],
    explainedBy: [],
  };
}

/**
 * Tells whether the absence of a part from a snapshot means that it has gone. It does not while a document that would show
 * it cannot be read, while its host is off, or while the BMC may still be finding its parts. Supplies show with the host off.
 */
export function goneTest(
  { snapshot, parts, topology }: Machine,
  settlesAt: number,
): (part: Pick<FittedPart, "kind" | "resource"> & Partial<FittedPart>) => boolean {
  const isUnread = unreadTest(snapshot);
  const hasSettled = (snapshot.collectedAt ?? 0) >= settlesAt;
  return ({ kind, resource, documents = [documentPathOf(placeOf(resource))] }): boolean =>
    hasSettled &&
    !documents.some(isUnread) &&
    (kind === "power_supply" || !isHostOff(parts.locate(placeOf(resource))?.part, topology));
}

export interface Vanished extends Pick<Past, "serial" | "fitted" | "off" | "settlesAt"> {
  readonly findings: readonly Finding[];
  /** Parts that are missing, of which it is too early to say that they have gone. */
  readonly awaited: ReadonlySet<string>;
}

export function vanishedParts(machine: Machine, past: Past): Vanished {
  const { topology, snapshot, info } = machine;
  const units = topology.ofKind("system", "chassis");
  const hasPoweredOn = units.some((unit) => past.off.includes(unit.resource) && !isOff(unit));
  const settlesAt = hasPoweredOn ? (snapshot.collectedAt ?? 0) + GRACE_MS : past.settlesAt;
  const present = topology.ofKind(...MISSED_KINDS).map((part) => fittedPartOf(part, topology));
  // Without a system, the number comes from a chassis, and may be another one.
  const serial = (topology.hosts.length > 0 && info.serial) || past.serial;
  const isAnotherMachine = past.serial !== "" && serial !== past.serial;
  const { gone, come } = pairParts(isAnotherMachine ? [] : past.fitted, present);
  // A part whose place holds one that was not known before has only changed its name, its label or its main view.
  const newcomers = new Set(come.map(({ resource }) => resource));
  const missing = gone.filter(({ resource }) => !newcomers.has(topology.at(placeOf(resource))?.resource ?? ""));
  const known = new Set(past.findings.flatMap(({ finding, resource }) => (finding === "vanished" ? resource : [])));
  const isGone = goneTest(machine, settlesAt);
  const vanished = missing.filter((part) => known.has(part.resource) || isGone(part));
  return {
    serial,
    fitted: [...present, ...missing],
    off: units.filter(isOff).map(({ resource }) => resource),
    settlesAt,
    findings: vanished.map((part) => findingOf(part, machine)),
    awaited: new Set(missing.filter((part) => !vanished.includes(part)).map(({ resource }) => resource)),
  };
}
