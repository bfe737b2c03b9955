/** Applies the rules to one document. */
import type { TextFact } from "../rules/fact-names.ts";
import { documentJson, type StoredDocument } from "../snapshot/document.ts";
import type { Resource } from "../snapshot/json.ts";
import { isCollection } from "../snapshot/links.ts";
import { groupBy } from "../snapshot/lists.ts";
import { realText } from "../snapshot/placeholders.ts";
import { MAX_DOCUMENT_PARTS } from "../snapshot/size.ts";
import { type Description, describe, descriptionsIn, resourceType } from "./identity/descriptions.ts";
import { entryDigestOf } from "./identity/logs.ts";
import { type View, viewOf } from "./identity/views.ts";
import type { Lookup } from "./lookup.ts";
import { type Fact, MAX_SERIES, type Observation, type Trace } from "./observation.ts";
import { factsOf } from "./read-facts.ts";
import { samplesOf } from "./read-samples.ts";
import { firstText, type Subject, subjectsIn } from "./subjects.ts";

const NONE: readonly never[] = [];
const NOTHING: Observation = {
  views: NONE,
  samples: NONE,
  facts: NONE,
  invalid: 0,
  watched: false,
  entryDigest: undefined,
  isCut: false,
};
const ONLY_WATCHED: Observation = { ...NOTHING, watched: true };

const DECLARED_RANK = 5;

/** Makes the subject a part, unless it is one already. A rule's own kind replaces the catch-all. */
function declare(subject: Subject, type: string, descriptions: Map<string, Description>): void {
  const { rule, place, value } = subject;
  const { Part: kind, Rank: rank = DECLARED_RANK, Repeats } = rule.spec;
  const known = descriptions.get(place);
  const replaces = !known || (kind !== undefined && ["component", "resource"].includes(known.kind));
  const source = { kind: kind ?? "resource", rank, ...(Repeats && { repeats: true as const }) };
  const description = replaces ? describe(place, source, known?.type ?? type, value) : known;
  const name = firstText(rule.partName, subject, realText);
  descriptions.set(place, name ? { ...description, name } : description);
}

/** Applies the rules' `Part`, and gives the subjects that found no room as parts. */
function declareAll(selected: readonly Subject[], type: string, descriptions: Map<string, Description>): Set<Subject> {
  const isNone = ({ rule }: Subject): boolean => rule.spec.Part === "none";
  const excluded = selected
    .filter(isNone)
    .map(({ place }) => place)
    .slice(0, MAX_DOCUMENT_PARTS);
  for (const start of excluded)
    for (const place of descriptions.keys())
      if (place.startsWith(start) && /^($|[#/])/.test(place.slice(start.length))) descriptions.delete(place);
  const unplaced = new Set<Subject>();
  for (const subject of selected) {
    if (!subject.rule.ofPart || subject.rule.spec.Part === "owner" || isNone(subject)) continue;
    if (descriptions.size <= MAX_DOCUMENT_PARTS || descriptions.has(subject.place))
      declare(subject, type, descriptions);
    else unplaced.add(subject);
  }
  return unplaced;
}

function viewsOf(
  descriptions: Iterable<Description>,
  facts: readonly Fact[],
  genericWords: ReadonlySet<string>,
): View[] {
  const byPlace = groupBy(
    facts.toSorted((a, b) => b.rule.priority - a.rule.priority),
    ({ place }) => place,
  );
  return Array.from(descriptions, (description) => {
    const own: readonly Fact[] = byPlace.get(description.place) ?? NONE;
    const fact = (name: TextFact): string => own.find(({ rule }) => rule.name === name)?.values[0] ?? "";
    return viewOf(description, fact, genericWords);
  });
}

/** What an excluded document describes is no part. It still counts when namesakes are told apart, since `name` labels must not change. */
function namesakesIn(path: string, resource: Resource): Observation {
  const views = viewsOf(descriptionsIn(path, resource), NONE, new Set());
  return views.length > 0 ? { ...NOTHING, views: views.map((view) => ({ ...view, isExcluded: true })) } : NOTHING;
}

export function observe(path: string, stored: StoredDocument, lookup: Lookup, trace?: Trace): Observation {
  const json = documentJson(stored);
  const resource = JSON.parse(json) as Resource;
  if (lookup.excludes(path)) return namesakesIn(path, resource);
  const type = resourceType(path, resource);
  const { byPath, ofType, ofKind, genericWords } = lookup.at(path, type, json);
  const descriptions = new Map(descriptionsIn(path, resource).map((description) => [description.place, description]));

  const matches = [...byPath, ...ofType(type).map((rule) => ({ rule, labels: NONE }))];
  const selected = matches.flatMap(({ rule, labels }) =>
    subjectsIn({ rule, place: path, value: resource, labels, description: descriptions.get(path) }),
  );
  // What was said of a part that did not fit would be taken for its holder's.
  const unplaced = declareAll(selected, type, descriptions);
  const subjects: Subject[] = [];
  for (const description of descriptions.values()) {
    const { place, subject: value, kind } = description;
    for (const rule of ofKind(kind))
      for (const subject of subjectsIn({ rule, place, value, labels: NONE, description })) subjects.push(subject);
  }
  for (const subject of selected)
    if (!unplaced.has(subject)) subjects.push({ ...subject, description: descriptions.get(subject.place) });

  const { samples, misfits } = samplesOf(subjects, stored.readAt, trace);
  const facts = factsOf(subjects);
  const views = viewsOf(descriptions.values(), facts, genericWords);
  const invalid = misfits.filter(lookup.serves).length;
  const entryDigest = type === "LogEntry" ? entryDigestOf(path, resource) : undefined;
  const watched =
    [...matches, ...subjects].some(({ rule }) => lookup.refreshes(rule)) ||
    (isCollection(resource) && lookup.watches(path, type));
  if (views.length + samples.length + facts.length + invalid === 0 && entryDigest === undefined)
    return watched ? ONLY_WATCHED : NOTHING;
  const isCut = views.length > MAX_DOCUMENT_PARTS || samples.length > MAX_SERIES || facts.length > MAX_SERIES;
  // A copy has no spare capacity, which adds up over a fleet.
  return {
    views,
    samples: samples.slice(),
    facts: facts.length > 0 ? facts.slice() : NONE,
    invalid,
    watched,
    entryDigest,
    isCut,
  };
}
