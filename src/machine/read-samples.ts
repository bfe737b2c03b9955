/** Reads the values of a rule's `Properties`. */
import type { Emitter } from "../rules/compile.ts";
import { labelsText, labelText } from "../rules/labels.ts";
import { type Found, findAll, type Pair, placeWithin } from "../rules/patterns.ts";
import { isResource } from "../snapshot/json.ts";
import { intern } from "../snapshot/memo.ts";
import { realSerial, realText } from "../snapshot/placeholders.ts";
import { MAX_SERIES, type Sample, type Trace } from "./observation.ts";
import { applies, firstText, linkedPath, type Subject } from "./subjects.ts";

function sampleOf(emitter: Emitter, subject: Subject, found: Found, value: number): Sample | undefined {
  const pairs: Pair[] = [...subject.labels, ...found.labels];
  const isInfo = emitter.type === "info";
  const facts: string[] = [];
  for (const [name, sources] of emitter.labels) {
    const word = firstText(sources, subject, !isInfo ? String : name === "serial" ? realSerial : realText);
    if (!isInfo || !emitter.ofPart || typeof sources[0] === "string") pairs.push([name, word]);
    else if (word !== "") facts.push(intern(labelText(name, word)));
  }
  const describesPart = isInfo && emitter.ofPart;
  if (describesPart && facts.length + pairs.length === 0) return undefined;
  const linked = linkedPath(subject);
  const sample = {
    emitter,
    // A health that belongs to no part is known by the place of its value.
    place: intern(emitter.ofPart || emitter.type !== "health" ? subject.place : placeWithin(subject.place, found.keys)),
    labels: intern(labelsText(pairs)),
    facts: describesPart ? facts.slice() : undefined,
    value,
  };
  return linked === undefined ? sample : { ...sample, linked };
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

/** Stops one past MAX_SERIES. `misfits` has the rule of each value that did not fit its type. */
export function samplesOf(
  subjects: readonly Subject[],
  readAt: number | undefined,
  trace?: Trace,
): { samples: Sample[]; misfits: Emitter[] } {
  const samples: Sample[] = [];
  const misfits: Emitter[] = [];
  for (const subject of subjects) {
    for (const emitter of subject.rule.emitters) {
      if (!applies(emitter, subject)) continue;
      for (const [found, value] of read(emitter, subject, readAt)) {
        if (samples.length > MAX_SERIES) return { samples, misfits };
        const sample = Number.isNaN(value) ? undefined : sampleOf(emitter, subject, found, value);
        if (sample) samples.push(sample);
        else if (Number.isNaN(value)) misfits.push(emitter);
        else continue;
        trace?.(emitter, placeWithin(subject.place, found.keys), sample);
      }
    }
  }
  return { samples, misfits };
}
