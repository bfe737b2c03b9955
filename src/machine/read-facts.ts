/** Reads the values of a rule's `Facts`. */
import type { FactRule, FactSource } from "../rules/compile-facts.ts";
import type { TextSource } from "../rules/conditions.ts";
import { findAll } from "../rules/patterns.ts";
import { digPath, isResource, text } from "../snapshot/json.ts";
import { intern, MAX_FACT_LENGTH, memoize } from "../snapshot/memo.ts";
import { foldPath, lastSegment, pathOf } from "../snapshot/paths.ts";
import { realText } from "../snapshot/placeholders.ts";
import { MAX_DOCUMENT_PARTS } from "../snapshot/size.ts";
import { type Fact, MAX_SERIES } from "./observation.ts";
import { applies, linkedPath, type Subject } from "./subjects.ts";

const MAX_TEXTS = 64;
/** A BMC's message is a sentence or two. */
const MAX_MESSAGE_LENGTH = 500;

/** The folded place that a link names, or "". Services write a fragment with and without its slashes. */
const placeOf = memoize((link): string => {
  const path = pathOf(link.replace(/^(https?:)?\/\/[^/]+/i, ""));
  const fragment = link.split("#")[1]?.replace(/^\/+|\/+$/g, "");
  return path ? foldPath(fragment ? `${path}#/${fragment}` : path) : "";
});

function filledIn(piece: TextSource, { place, value }: Subject): string {
  if (typeof piece !== "string") return text(digPath(value, piece));
  return piece === "id" ? lastSegment(place) : place;
}

function valuesAt(source: FactSource, subject: Subject): readonly unknown[] {
  if (!("pointer" in source)) {
    const texts = source.pieces.map((piece, at) => (at % 2 === 0 ? String(piece) : filledIn(piece, subject)));
    return texts.some((one, at) => at % 2 === 1 && one === "") ? [] : [texts.join("")];
  }
  return findAll(source.pointer, subject.value).flatMap(({ value }) => value);
}

/** Links add up over all sources. */
function linksOf(rule: FactRule, subject: Subject): string[] {
  const places: string[] = [];
  for (const source of rule.sources) {
    for (const value of valuesAt(source, subject)) {
      const place = placeOf(rule.rewrite(isResource(value) ? text(value, "@odata.id") : text(value)));
      if (place !== "" && places.push(place) === MAX_DOCUMENT_PARTS) return places;
    }
  }
  return places;
}

function textOf({ name }: FactRule, value: unknown): string {
  // A PCI id that is a JSON number must not be taken for the hexadecimal digits of one that is text.
  if (typeof value === "number" && (name === "pci_vendor" || name === "pci_device")) return `0x${value.toString(16)}`;
  const given = typeof value === "boolean" ? String(value) : text(value);
  // A placeholder such as "NotPresent" is just what marks an empty slot.
  return name === "is_empty" ? given : realText(given);
}

/** Texts come from the first source that has any. */
function textsOf(rule: FactRule, subject: Subject): string[] {
  const longest = rule.name === "condition" || rule.name === "resolution" ? MAX_MESSAGE_LENGTH : MAX_FACT_LENGTH;
  const texts: string[] = [];
  for (const source of rule.sources) {
    for (const value of valuesAt(source, subject)) {
      const given = textOf(rule, value);
      const kept = given && rule.rewrite(given.slice(0, longest));
      if (kept !== "" && texts.push(intern(kept)) === MAX_TEXTS) break;
    }
    if (texts.length > 0) break;
  }
  return texts;
}

export function factsOf(subjects: readonly Subject[]): Fact[] {
  const facts: Fact[] = [];
  for (const subject of subjects) {
    for (const rule of subject.rule.facts) {
      if (facts.length > MAX_SERIES || !applies(rule, subject)) continue;
      const values = rule.isLink ? linksOf(rule, subject) : textsOf(rule, subject);
      // A copy has no spare capacity, which adds up over a fleet.
      if (values.length > 0)
        facts.push({ rule, place: intern(linkedPath(subject) ?? subject.place), values: values.slice() });
    }
  }
  return facts;
}
