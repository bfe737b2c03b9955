/** Finds the rules for a document. Answers are remembered, and shared by all targets with the same rule files. */

import type { Rule, RuleFile } from "../rules/compile.ts";
import { matchPath, type Pair } from "../rules/patterns.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import { memoize } from "../snapshot/memo.ts";
import { documentSource } from "./identity/kinds.ts";

export interface Match {
  readonly rule: Rule;
  readonly labels: readonly Pair[];
}

export interface PathRules {
  readonly byPath: readonly Match[];
  /** The rules that select by type, and by kind, less those of files that exclude the path. */
  ofType(type: string): readonly Rule[];
  ofKind(kind: string): readonly Rule[];
}

export interface Lookup {
  at(path: string): PathRules;
  /** Whether a rule would keep a new member of this collection fresh. */
  watches(collection: string, type: string): boolean;
}

function isRefreshed(rule: Rule): boolean {
  return rule.emitters.some((emitter) => emitter.cadence !== "discovery");
}

function createLookup(files: readonly RuleFile[]): Lookup {
  const indexFor = memoize((included: string) => {
    const rules = files.filter((_, at) => included[at] === "1").flatMap((file) => file.rules);
    const unmatched: PathRules = {
      byPath: [],
      ofType: memoize((type) => rules.filter((rule) => rule.spec.Resource?.includes(type)), 10_000),
      ofKind: memoize((kind) => rules.filter((rule) => rule.spec.Kind?.includes(kind))),
    };
    return { rules, unmatched };
  });
  const at = memoize((path: string): PathRules => {
    const { rules, unmatched } = indexFor(files.map((file) => (file.excludes(path) ? "0" : "1")).join(""));
    const elements = path.split("/");
    const byPath = rules.flatMap((rule) => {
      const labels = rule.paths.map((pattern) => matchPath(pattern, elements)).find(Boolean);
      return labels ? [{ rule, labels }] : [];
    });
    return byPath.length > 0 ? { ...unmatched, byPath } : unmatched;
  });
  function watches(collection: string, type: string): boolean {
    const [member, memberType] = [`${collection}/0`, type.replace(/Collection$/, "")];
    const { byPath, ofType, ofKind } = at(member);
    const kind = documentSource(member, memberType, {})?.kind ?? "";
    return [...byPath.map(({ rule }) => rule), ...ofType(memberType), ...ofKind(kind)].some(isRefreshed);
  }
  return { at, watches };
}

const lookups = new WeakMap<RuleSet, Map<string, Lookup>>();

export function lookupFor(rules: RuleSet, selected: readonly RuleFile[]): Lookup {
  const known = lookups.get(rules) ?? new Map<string, Lookup>();
  const key = selected.map((file) => rules.files.indexOf(file)).join();
  const lookup = known.get(key) ?? createLookup(selected);
  lookups.set(rules, known.set(key, lookup));
  return lookup;
}
