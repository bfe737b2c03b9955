/** Finds the rules for a document. Answers are remembered, and shared by all targets with the same rule files. */
import type { Emitter, Rule, RuleFile } from "../rules/compile.ts";
import { matchPath, type Pair } from "../rules/patterns.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import { selectFiles } from "../rules/select.ts";
import { memoize } from "../snapshot/memo.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { documentSource } from "./identity/kinds.ts";

export interface Match {
  readonly rule: Rule;
  readonly labels: readonly Pair[];
}

export interface DocumentRules {
  readonly byPath: readonly Match[];
  /** The rules that select by type, and by kind, less those of files that exclude the path. */
  ofType(type: string): readonly Rule[];
  ofKind(kind: string): readonly Rule[];
  readonly genericWords: ReadonlySet<string>;
}

export interface Lookup {
  /** Whether no file wants the path. Other tools' captures hold such documents, and a crawl does not. */
  excludes(path: string): boolean;
  at(path: string, type: string, json: string): DocumentRules;
  serves(emitter: Emitter): boolean;
  /** Whether the rule serves a series that is read again between discoveries. */
  refreshes(rule: Rule): boolean;
  /** Whether a rule would keep a new member of this collection fresh. */
  watches(collection: string, type: string): boolean;
}

/** Rebadged machines, and other makers' cards, show their origin only in their own documents. */
function showsOem({ oem }: RuleFile, type: string, json: string): boolean {
  return oem.some((name) => type.startsWith(name) || json.includes(`"${name}":{`));
}

function rulesOf(files: readonly RuleFile[]): (path: string) => DocumentRules {
  const genericWords = new Set(files.flatMap((file) => file.genericWords));
  const indexFor = memoize((included: string) => {
    const rules = files.filter((_, at) => included[at] === "1").flatMap((file) => file.rules);
    const unmatched: DocumentRules = {
      byPath: [],
      ofType: memoize((type) => rules.filter((rule) => rule.spec.Resource?.includes(type)), 10_000),
      ofKind: memoize((kind) => rules.filter((rule) => rule.spec.Kind?.includes(kind))),
      genericWords,
    };
    return { rules, unmatched };
  });
  return memoize((path: string): DocumentRules => {
    const { rules, unmatched } = indexFor(files.map((file) => (file.excludes(path) ? "0" : "1")).join(""));
    const elements = path.split("/");
    const byPath = rules.flatMap((rule) => {
      const labels = rule.paths.map((pattern) => matchPath(pattern, elements)).find(Boolean);
      return labels ? [{ rule, labels }] : [];
    });
    return byPath.length > 0 ? { ...unmatched, byPath } : unmatched;
  });
}

/** A BMC could show every combination of vendors' sections. */
const MAX_FILE_COMBINATIONS = 32;

function createLookup({ modelFiles, serves }: RuleSet, selected: readonly RuleFile[]): Lookup {
  const others = modelFiles.filter((file) => file.oem.length > 0 && !selected.includes(file));
  const rulesWith = memoize(
    (shown) => rulesOf(modelFiles.filter((file) => selected.includes(file) || shown[others.indexOf(file)] === "1")),
    MAX_FILE_COMBINATIONS,
  );
  const refreshed = new Set(
    modelFiles
      .flatMap((file) => file.rules)
      .filter((rule) => rule.emitters.some((emitter) => emitter.cadence !== "discovery" && serves(emitter))),
  );
  const refreshes = (rule: Rule): boolean => refreshed.has(rule);

  function at(path: string, type: string, json: string): DocumentRules {
    let shown = "";
    for (const file of others) shown += showsOem(file, type, json) ? "1" : "0";
    return rulesWith(shown)(path);
  }
  function watches(collection: string, type: string): boolean {
    const [member, memberType] = [`${collection}/0`, type.replace(/Collection$/, "")];
    const { byPath, ofType, ofKind } = at(member, memberType, "");
    const declared = ofType(memberType).flatMap(({ spec }) => (spec.Each ? [] : (spec.Part ?? [])));
    const kinds = [documentSource(member, memberType, {})?.kind ?? "", ...declared];
    return [...byPath.map(({ rule }) => rule), ...ofType(memberType), ...kinds.flatMap(ofKind)].some(refreshes);
  }
  const excludes = memoize((path) => selected.every((file) => file.excludes(path)));
  return { excludes, at, serves, refreshes, watches };
}

const lookups = new WeakMap<RuleSet, Map<string, Lookup>>();

export function lookupFor(rules: RuleSet, snapshot: Snapshot): Lookup {
  const selected = selectFiles(rules.modelFiles, snapshot);
  const known = lookups.get(rules) ?? new Map<string, Lookup>();
  const key = selected.map((file) => rules.modelFiles.indexOf(file)).join();
  const lookup = known.get(key) ?? createLookup(rules, selected);
  lookups.set(rules, known.set(key, lookup));
  return lookup;
}
