/** Applies the rules to one document. The result depends on nothing else, so it is kept while the document is unchanged. */

import type { Condition, Emitter, Rule, TextSource } from "../rules/compile.ts";
import { labelsText, labelText } from "../rules/labels.ts";
import { type Found, findAll, type Pair, placeWithin } from "../rules/patterns.ts";
import { wordOf } from "../rules/values.ts";
import { openDocument, type StoredDocument } from "../snapshot/document.ts";
import { digPath, isResource, type Resource, text } from "../snapshot/json.ts";
import { isCollection } from "../snapshot/links.ts";
import { intern } from "../snapshot/memo.ts";
import { realSerial, realText } from "../snapshot/placeholders.ts";
import { MAX_DOCUMENT_PARTS } from "../snapshot/size.ts";
import { resourceType, type Sighting, short, sightingOf, sightingsIn, type View } from "./identity/views.ts";
import type { Lookup } from "./lookup.ts";
import { MAX_SERIES } from "./merge.ts";

export interface Sample {
  readonly emitter: Emitter;
  readonly place: string;
  /** The labels that tell the series from its part's others, as text. */
  readonly labels: string;
  /** The labels of a part's `_info`, each as text. Its other views fill in those that are missing. */
  readonly facts: readonly string[] | undefined;
  readonly value: number;
}

export interface Observation {
  readonly views: readonly View[];
  readonly samples: readonly Sample[];
  /** Values that did not fit their type. */
  readonly invalid: number;
  /** It could give a refreshed series, or list a new part, that it does not now. */
  readonly watched: boolean;
  /** A limit has left parts or samples out. */
  readonly isCut?: true;
}

/** Hears of each value that a rule read, and of its place. There is no sample if the value did not fit. */
export type Trace = (emitter: Emitter, place: string, sample: Sample | undefined) => void;

/** An object that a rule applies to. */
interface Subject {
  readonly rule: Rule;
  readonly place: string;
  readonly value: Resource;
  readonly labels: readonly Pair[];
  readonly view: View | undefined;
}

const NOTHING: Observation = { views: [], samples: [], invalid: 0, watched: false };
const ONLY_WATCHED: Observation = { ...NOTHING, watched: true };

function lookUp(source: TextSource, { value, view }: Subject): unknown {
  if (typeof source !== "string") return digPath(value, source);
  if (source === "{unit}") return view?.unit;
  return source === "{type}" ? view?.type : source;
}

function holds([source, words]: Condition, subject: Subject): boolean {
  const found = lookUp(source, subject) ?? "";
  if (found !== "" && words.has("*")) return true;
  return Array.isArray(found)
    ? found.some((item) => typeof item !== "object" && words.has(wordOf(item)))
    : typeof found !== "object" && words.has(wordOf(found));
}

function applies({ when, unless }: Rule | Emitter, subject: Subject): boolean {
  return (
    when.every((condition) => holds(condition, subject)) &&
    !unless.some((all) => all.every((condition) => holds(condition, subject)))
  );
}

function firstText(sources: readonly TextSource[], subject: Subject, clean: (text: string) => string): string {
  for (const source of sources) {
    const found = lookUp(source, subject);
    const word = clean(typeof found === "boolean" ? String(found) : text(found));
    if (word !== "") return word;
  }
  return "";
}

function subjectsOf(rule: Rule, place: string, value: Resource, labels: readonly Pair[], view?: View): Subject[] {
  const all =
    rule.each.length === 0
      ? [{ rule, place, value, labels, view }]
      : rule.each
          .flatMap((pattern) => findAll(pattern, value))
          .flatMap((found) =>
            isResource(found.value)
              ? [
                  {
                    rule,
                    place: placeWithin(place, found.keys),
                    value: found.value,
                    labels: [...labels, ...found.labels],
                    view,
                  },
                ]
              : [],
          );
  return all.filter((subject) => applies(rule, subject));
}

/** Makes the subject a part, unless it is one already. A rule's own kind replaces the catch-all. */
function declare(subject: Subject, type: string, sightings: Map<string, Sighting>): void {
  const { rule, place, value } = subject;
  const kind = rule.spec.Part;
  const known = sightings.get(place);
  const replaces = !known || (kind !== undefined && ["component", "resource"].includes(known.view.kind));
  const { view } = replaces
    ? sightingOf(place, { kind: kind ?? "resource", rank: 5 }, known?.view.type ?? type, value)
    : known;
  const name = firstText(rule.partName, subject, realText);
  sightings.set(place, { subject: value, view: name ? { ...view, name: short(name) } : view });
}

function sampleOf(emitter: Emitter, subject: Subject, captured: readonly Pair[], value: number): Sample | undefined {
  const pairs = [...subject.labels, ...captured];
  const isInfo = emitter.type === "info";
  const facts: string[] = [];
  for (const [name, sources] of emitter.labels) {
    const word = firstText(sources, subject, !isInfo ? String : name === "serial" ? realSerial : realText);
    if (!isInfo || !emitter.ofPart || typeof sources[0] === "string") pairs.push([name, word]);
    else if (word !== "") facts.push(intern(labelText(name, word)));
  }
  const describesPart = isInfo && emitter.ofPart;
  if (describesPart && facts.length + pairs.length === 0) return undefined;
  return {
    emitter,
    place: intern(subject.place),
    labels: intern(labelsText(pairs)),
    facts: describesPart ? facts.slice() : undefined,
    value,
  };
}

/** The values at the first pointer that has any. A null, which health and bool export as -1, yields to a later pointer. */
function read(emitter: Emitter, subject: Subject, readAt: number | undefined): [Found, number][] {
  if (emitter.pointers.length === 0)
    return [[{ value: subject.value, keys: [], labels: [] }, emitter.convert(subject.value, readAt) ?? 1]];
  let fallback: [Found, number][] = [];
  for (const [at, pattern] of emitter.pointers.entries()) {
    const values: [Found, number][] = [];
    for (const found of findAll(pattern, subject.value)) {
      // Alternatives cover different shapes, such as Status as an object and as a word. The other shape is no fault.
      const value = at > 0 && isResource(found.value) ? undefined : emitter.convert(found.value, readAt);
      if (value !== undefined) values.push([found, value]);
    }
    if (values.some(([found, value]) => found.value !== null && !Number.isNaN(value))) return values;
    if (fallback.length === 0) fallback = values;
  }
  return fallback;
}

export function observe(path: string, stored: StoredDocument, lookup: Lookup, trace?: Trace): Observation {
  const resource = openDocument(stored);
  const type = resourceType(path, resource);
  const { byPath, ofType, ofKind } = lookup.at(path);
  const sightings = new Map(sightingsIn(path, resource).map((sighting) => [sighting.view.place, sighting]));

  const matches = [...byPath, ...ofType(type).map((rule) => ({ rule, labels: [] }))];
  const selected = matches.flatMap(({ rule, labels }) =>
    subjectsOf(rule, path, resource, labels, sightings.get(path)?.view),
  );
  const declared = selected.filter(({ rule }) => rule.ofPart && rule.spec.Part !== "owner");
  for (const subject of declared)
    if (sightings.size <= MAX_DOCUMENT_PARTS || sightings.has(subject.place)) declare(subject, type, sightings);
  const subjects = [...sightings.values()].flatMap(({ view, subject }) =>
    ofKind(view.kind).flatMap((rule) => subjectsOf(rule, view.place, subject, [], view)),
  );
  // What was said of a part that did not fit would be taken for its holder's.
  const unplaced = new Set(
    sightings.size > MAX_DOCUMENT_PARTS ? declared.filter(({ place }) => !sightings.has(place)) : [],
  );
  for (const subject of selected)
    if (!unplaced.has(subject)) subjects.push({ ...subject, view: sightings.get(subject.place)?.view });

  const samples: Sample[] = [];
  let invalid = 0;
  for (const subject of subjects) {
    for (const emitter of subject.rule.emitters) {
      if (samples.length > MAX_SERIES || !applies(emitter, subject)) continue;
      for (const [found, value] of read(emitter, subject, stored.readAt)) {
        if (samples.length > MAX_SERIES) break;
        const sample = Number.isNaN(value) ? undefined : sampleOf(emitter, subject, found.labels, value);
        if (sample) samples.push(sample);
        else if (Number.isNaN(value)) invalid++;
        else continue;
        trace?.(emitter, placeWithin(subject.place, found.keys), sample);
      }
    }
  }

  const rules = [...matches.map(({ rule }) => rule), ...subjects.map(({ rule }) => rule)];
  const watched =
    rules.some((rule) => rule.emitters.some((emitter) => emitter.cadence !== "discovery")) ||
    (isCollection(resource) && lookup.watches(path, type));
  const views = [...sightings.values()].map(({ view }) => view);
  if (views.length + samples.length + invalid === 0) return watched ? ONLY_WATCHED : NOTHING;
  if (views.length > MAX_DOCUMENT_PARTS || samples.length > MAX_SERIES)
    return { views, samples, invalid, watched, isCut: true };
  // A copy has no spare capacity, which adds up over a fleet.
  return { views, samples: samples.slice(), invalid, watched };
}
