/** The objects of a document that a rule applies to. */
import type { Rule } from "../rules/compile.ts";
import type { Condition, Conditional, TextSource } from "../rules/conditions.ts";
import { findAll, type Pair, placeWithin } from "../rules/patterns.ts";
import { wordOf } from "../rules/values.ts";
import { digPath, isResource, type Resource, text } from "../snapshot/json.ts";
import { linkOf } from "../snapshot/links.ts";
import type { Description } from "./identity/descriptions.ts";

export interface Subject {
  readonly rule: Rule;
  readonly place: string;
  readonly value: Resource;
  readonly labels: readonly Pair[];
  /** The description of a part that it is, or lies in. */
  readonly description: Description | undefined;
}

/** The path of the part that the rule's `For` names. It is "" unless the link names exactly one. */
export function linkedPath({ rule, value }: Subject): string | undefined {
  if (!rule.link) return undefined;
  const [link, ...others] = findAll(rule.link, value).flatMap((found) => found.value);
  return (others.length === 0 && linkOf(link)) || "";
}

function lookUp(source: TextSource, { value, description }: Subject): unknown {
  if (typeof source !== "string") return digPath(value, source);
  if (source === "{unit}") return description?.unit;
  return source === "{type}" ? description?.type : source;
}

function holds([source, words]: Condition, subject: Subject): boolean {
  const found = lookUp(source, subject) ?? "";
  if (found !== "" && words.has("*")) return true;
  return Array.isArray(found)
    ? found.some((item) => typeof item !== "object" && words.has(wordOf(item)))
    : typeof found !== "object" && words.has(wordOf(found));
}

export function applies({ when, unless }: Conditional, subject: Subject): boolean {
  for (const condition of when) if (!holds(condition, subject)) return false;
  for (const all of unless) if (all.every((condition) => holds(condition, subject))) return false;
  return true;
}

export function firstText(sources: readonly TextSource[], subject: Subject, clean: (text: string) => string): string {
  for (const source of sources) {
    const found = lookUp(source, subject);
    const word = clean(typeof found === "boolean" ? String(found) : text(found));
    if (word !== "") return word;
  }
  return "";
}

/** `whole` itself, or the objects in it that the rule's `Each` names. */
export function subjectsIn(whole: Subject): Subject[] {
  const { rule, place, value, labels, description } = whole;
  if (rule.each.length === 0) return applies(rule, whole) ? [whole] : [];
  const subjects: Subject[] = [];
  for (const found of rule.each.flatMap((pattern) => findAll(pattern, value))) {
    if (!isResource(found.value)) continue;
    const inner = {
      rule,
      place: placeWithin(place, found.keys),
      value: found.value,
      labels: [...labels, ...found.labels],
      description,
    };
    if (applies(rule, inner)) subjects.push(inner);
  }
  return subjects;
}
