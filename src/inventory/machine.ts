/** A snapshot opened for analysis: its documents, and its parts with what each of their views says. */

import { identifyParts, type Part } from "../machine/identity/parts.ts";
import { MAX_FACT_LENGTH, resourceType, type Sighting, sightingsIn } from "../machine/identity/views.ts";
import { digPath, list, number, type Resource, text } from "../snapshot/json.ts";
import { linkOf } from "../snapshot/links.ts";
import { groupBy } from "../snapshot/lists.ts";
import { foldPath, parentOf } from "../snapshot/paths.ts";
import { realText } from "../snapshot/placeholders.ts";
import { MAX_DOCUMENT_PARTS, MAX_MACHINE_PARTS } from "../snapshot/size.ts";
import { documentAt, type Snapshot, sortedPaths } from "../snapshot/snapshot.ts";
import { isLeftOut, withDeclaredParts } from "./vendors.ts";

export interface Document {
  readonly path: string;
  readonly type: string;
  readonly body: Resource;
}

export interface FittedPart extends Part {
  /** The views that do not call it absent, the winning one first. */
  readonly sightings: readonly Sighting[];
  readonly subjects: readonly Resource[];
  /** The documents under its views, such as its metrics, ports and functions. */
  readonly below: readonly Document[];
  /** What the device and its chassis say of the PCIe slot that it sits in. */
  readonly slots: readonly unknown[];
}

export interface Machine {
  readonly parts: readonly FittedPart[];
  /** A limit has left parts out. */
  readonly isCut: boolean;
  ofKind(...kinds: string[]): FittedPart[];
  ofType(type: string): readonly Document[];
  /** The part with a view at just the place that a `{ "@odata.id": … }` names. */
  linked(link: unknown): FittedPart | undefined;
  at(place: string): FittedPart | undefined;
  documentAt(link: unknown): Document | undefined;
}

function documentsOf(snapshot: Snapshot): Document[] {
  return sortedPaths(snapshot)
    .filter((path) => !isLeftOut(path))
    .map((path) => {
      const body = documentAt(snapshot, path) ?? {};
      return { path, type: resourceType(path, body), body };
    });
}

/** Kinds that hold other parts. What lies under them is not about them. */
const HOLDERS = new Set(["system", "chassis", "manager", "storage"]);

function documentsBelow(documents: readonly Document[], parts: readonly Part[]): Map<string, Document[]> {
  const owners = parts.filter((part) => !HOLDERS.has(part.kind));
  const below = new Map(owners.flatMap((part) => part.views.map((view): [string, Document[]] => [view.place, []])));
  for (const document of documents)
    for (let at = parentOf(document.path); at !== ""; at = parentOf(at)) below.get(at)?.push(document);
  return below;
}

function slotsByDevice(documents: readonly Document[]): Map<string, unknown> {
  const slots = documents.flatMap(({ type, body }) => (type === "PCIeSlots" ? list(body, "Slots") : []));
  return new Map(
    slots.flatMap((slot) =>
      list(slot, "Links", "PCIeDevice").map((link) => [foldPath(linkOf(link) ?? ""), slot] as const),
    ),
  );
}

function sightingsOf(documents: readonly Document[]): { seen: Sighting[]; isCut: boolean } {
  const seen: Sighting[] = [];
  let isCut = false;
  for (const { path, type, body } of documents) {
    if (seen.length > MAX_MACHINE_PARTS) return { seen, isCut: true };
    const found = withDeclaredParts(path, type, body, sightingsIn(path, body));
    isCut ||= found.length > MAX_DOCUMENT_PARTS;
    for (const sighting of found) seen.push(sighting);
  }
  return { seen, isCut };
}

export function openMachine(snapshot: Snapshot): Machine {
  const documents = documentsOf(snapshot);
  const { seen, isCut } = sightingsOf(documents);
  const sightingOf = new Map(seen.map((sighting) => [sighting.view, sighting]));
  const fitted = identifyParts([...sightingOf.keys()]).all.filter((part) => !part.absent);
  const below = documentsBelow(documents, fitted);
  const slots = slotsByDevice(documents);
  const parts = fitted.map((part): FittedPart => {
    const sightings = part.views.flatMap((view) => (view.absent ? [] : (sightingOf.get(view) ?? [])));
    return {
      ...part,
      sightings,
      subjects: sightings.map(({ subject }) => subject),
      below: sightings.flatMap(({ view }) => below.get(view.place) ?? []),
      slots: sightings.flatMap(({ view, subject }) => [subject.Slot, slots.get(foldPath(view.place))]),
    };
  });

  const byPlace = new Map(parts.flatMap((part) => part.views.map((view) => [foldPath(view.place), part] as const)));
  const byPath = new Map(documents.map((document) => [foldPath(document.path), document]));
  const byType = groupBy(documents, ({ type }) => type);
  const byKind = groupBy(parts, ({ kind }) => kind);
  const at = (place: string): FittedPart | undefined => byPlace.get(foldPath(place));
  return {
    parts,
    isCut,
    at,
    ofKind: (...kinds: string[]): FittedPart[] => kinds.flatMap((kind) => byKind.get(kind) ?? []),
    ofType: (type: string): readonly Document[] => byType.get(type) ?? [],
    documentAt: (link: unknown): Document | undefined => byPath.get(foldPath(linkOf(link) ?? "")),
    linked(link: unknown): FittedPart | undefined {
      const [, fragment] = text(link, "@odata.id").split("#");
      return at(`${linkOf(link) ?? ""}${fragment ? `#${fragment}` : ""}`);
    },
  };
}

/** What the sources hold at these "A/B" pointers. An earlier source wins, and within it an earlier pointer. */
export function valuesAt(sources: readonly unknown[], ...pointers: string[]): unknown[] {
  const keys = pointers.map((pointer) => pointer.split("/"));
  return sources.flatMap((source) => keys.map((path) => digPath(source, path)));
}

export function firstText(sources: readonly unknown[], ...pointers: string[]): string {
  const texts = valuesAt(sources, ...pointers).map((value) => realText(text(value)));
  return (texts.find((found) => found !== "") ?? "").slice(0, MAX_FACT_LENGTH);
}

export function firstNumber(sources: readonly unknown[], ...pointers: string[]): number | null {
  const numbers = valuesAt(sources, ...pointers).map((value) => number(value));
  return numbers.find((found) => found !== undefined) ?? null;
}

/** For sizes and counts, where 0 means "not known". */
export function firstPositive(sources: readonly unknown[], ...pointers: string[]): number | null {
  const numbers = valuesAt(sources, ...pointers).map((value) => number(value) ?? 0);
  return numbers.find((found) => found > 0) ?? null;
}

export function itemsAt(sources: readonly unknown[], ...pointers: string[]): unknown[] {
  return valuesAt(sources, ...pointers).flatMap((value) => list(value));
}

export function bodiesBelow(part: FittedPart, ...types: string[]): Resource[] {
  return part.below.filter(({ type }) => types.includes(type)).map(({ body }) => body);
}
