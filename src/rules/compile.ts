/** Turns a rule file into matchers, and finds the mistakes that its schema cannot. */
import { messageOf } from "../input/errors.ts";
import { type Matcher, matchAny } from "../input/pattern.ts";
import { LABEL_NAME } from "../input/schema.ts";
import type { Place } from "../input/yaml.ts";
import { digestOf } from "../snapshot/document.ts";
import { memoize } from "../snapshot/memo.ts";
import { pathOf } from "../snapshot/paths.ts";
import { compileFact, type FactRule } from "./compile-facts.ts";
import { type Conditional, conditionsOf, type TextSource, textSource } from "./conditions.ts";
import type { Cadence, Merge, PropertySpec, RuleFileSpec, RuleSpec, SeriesSpec, ValueType } from "./grammar.ts";
import { labelsOf, type Pattern, pathPattern, pointerPattern } from "./patterns.ts";
import { type Convert, converter } from "./values.ts";

/** What gives one series for each match of a rule. */
export interface Emitter extends Conditional {
  /** With `hw_`. It may hold `{kind}`. */
  readonly name: string;
  readonly help: string;
  readonly type: ValueType;
  readonly counter: boolean;
  readonly pointers: readonly Pattern[];
  readonly convert: Convert;
  readonly labels: readonly (readonly [string, readonly TextSource[]])[];
  readonly labelNames: readonly string[];
  readonly isExported: boolean;
  readonly of: ReadonlySet<string> | undefined;
  readonly cadence: Cadence;
  readonly priority: number;
  readonly merge: Merge;
  /** Its series belong to a part, and have `resource` and `name`. */
  readonly ofPart: boolean;
  /** The part is the one that the document hangs under. */
  readonly ofOwner: boolean;
  /** The file and the property's place in it. */
  readonly origin: string;
}

export interface Rule extends Conditional {
  readonly spec: RuleSpec;
  readonly paths: readonly Pattern[];
  readonly each: readonly Pattern[];
  /** The link of `For`. */
  readonly link: Pattern | undefined;
  readonly partName: readonly TextSource[];
  readonly facts: readonly FactRule[];
  readonly ofPart: boolean;
  readonly emitters: readonly Emitter[];
  readonly origin: string;
}

export interface RuleFile {
  readonly name: string;
  readonly description: string;
  readonly builtin: boolean;
  /** Of all that the file says. */
  readonly digest: number;
  readonly root: string;
  readonly excludes: Matcher;
  readonly vendor: Matcher | undefined;
  readonly model: Matcher | undefined;
  /** The names of `Oem` sections, and the starts of types, that select the file for one document. */
  readonly oem: readonly string[];
  readonly genericWords: readonly string[];
  readonly rules: readonly Rule[];
}

export type Mistake = (place: Place, problem: string) => Error;

const RESERVED_NAME = /^(up|crawls_total|crawl_.*|snapshot_.*|exporter_.*|last_update.*)$/;
const VALID_LABEL = new RegExp(LABEL_NAME.pattern);

export function isReservedName(name: string): boolean {
  return RESERVED_NAME.test(name);
}

function checkLabels(names: readonly string[], ofPart: boolean, fail: (problem: string) => Error): void {
  for (const [at, name] of names.entries()) {
    if (!VALID_LABEL.test(name)) throw fail(`{${name}} must be ${LABEL_NAME.title}.`);
    if (name === "target" || (ofPart && (name === "resource" || name === "name")))
      throw fail(`the exporter sets the label "${name}" itself. Choose another name.`);
    if (names.indexOf(name) !== at) throw fail(`the label "${name}" is given twice. Rename one.`);
  }
}

function compileSeries(
  rule: Omit<Rule, "emitters" | "facts">,
  property: PropertySpec,
  series: SeriesSpec,
  origin: string,
  fail: (problem: string) => Error,
): Emitter {
  const { Name, Type, Counter = false } = property;
  const spec = { ...rule.spec, ...property, ...series };
  const labels = Object.entries({ ...rule.spec.Labels, ...property.Labels, ...series.Labels });
  const pointers = (spec.Pointer ?? []).map(pointerPattern);
  const of = spec.Of ?? (Name.includes("{kind}") ? rule.spec.Kind : undefined);

  if (pointers.length === 0 && Type !== "info" && Type !== "count")
    throw fail('"Pointer" is missing. Add where the value is, such as /Status/Health.');
  if (Type === "enum" && !spec.Values) throw fail('an enum needs "Values", such as { Up: 1, Down: 0 }.');
  if (isReservedName(Name)) throw fail(`hw_${Name} is kept for the exporter's own metrics. Choose another Name.`);
  if (Counter && !Name.endsWith("_total")) throw fail("a counter's Name must end in _total.");
  if (Name.includes("{kind}") && !of) throw fail('{kind} needs the kinds that it stands for. Add "Of".');
  if (of && !rule.ofPart) throw fail('"Of" and {kind} are for parts. Add "Part", or select by "Resource" or "Kind".');

  const labelNames = new Set<string>();
  const choices = (patterns: readonly Pattern[]): string[][] => (patterns.length > 0 ? patterns.map(labelsOf) : [[]]);
  for (const byPath of choices(rule.paths)) {
    for (const inner of choices(rule.each).flatMap((byEach) =>
      choices(pointers).map((byPointer) => [...byEach, ...byPointer]),
    )) {
      const names = [...byPath, ...inner, ...labels.map(([name]) => name)];
      checkLabels(names, rule.ofPart, fail);
      for (const name of names) labelNames.add(name);
    }
  }
  return {
    name: `hw_${Name}`,
    help: property.Help ?? "",
    type: Type,
    counter: Counter,
    pointers,
    convert: converter(Type, spec),
    labels: labels.map(([name, sources]) => [name, sources.map(textSource)]),
    labelNames: [...labelNames],
    ...conditionsOf(property, series),
    isExported: property.Export ?? true,
    of: of && new Set(of),
    cadence: spec.Refresh ?? (Type === "info" ? "discovery" : Counter ? "slow" : "always"),
    priority: spec.Priority ?? 0,
    merge: property.Merge ?? (Type === "health" ? "max" : Type === "count" ? "sum" : "first"),
    ofPart: rule.ofPart,
    ofOwner: rule.spec.Part === "owner",
    origin,
  };
}

function compileRule(spec: RuleSpec, file: string, index: number, mistake: Mistake): Rule {
  if ([spec.Path, spec.Resource, spec.Kind].filter(Boolean).length !== 1) {
    throw mistake(
      ["Metrics", index],
      'a rule needs exactly one of "Path", "Resource" and "Kind", to say which documents it reads.',
    );
  }
  if (spec.Kind && (spec.Part ?? "owner") !== "owner")
    throw mistake(["Metrics", index, "Part"], '"Kind" already selects parts. Remove "Part".');
  if (spec.For && (spec.Path || spec.Part))
    throw mistake(["Metrics", index, "For"], '"For" goes with "Resource" or "Kind", and without "Part".');
  const rule = {
    spec,
    paths: (spec.Path ?? []).map(pathPattern),
    each: (spec.Each ?? []).map(pointerPattern),
    link: spec.For === undefined ? undefined : pointerPattern(spec.For),
    partName: (spec.PartName ?? []).map(textSource),
    ...conditionsOf(spec),
    ofPart: !spec.Path || spec.Part !== undefined,
    origin: `${file} Metrics[${index}]`,
  };
  const emitters = (spec.Properties ?? []).flatMap((property, at) => {
    const fail = (problem: string): Error => mistake(["Metrics", index, "Properties", at], problem);
    return (property.Series ?? [{}]).map((series) =>
      compileSeries(rule, property, series, `${rule.origin}.Properties[${at}]`, fail),
    );
  });
  if (spec.Facts && !rule.ofPart)
    throw mistake(
      ["Metrics", index, "Facts"],
      'facts are about a part. Add "Part", or select by "Resource" or "Kind".',
    );
  const facts = (spec.Facts ?? []).map((fact, at) =>
    compileFact(spec, fact, (problem) => mistake(["Metrics", index, "Facts", at], problem)),
  );
  return { ...rule, emitters, facts };
}

export function compileFile(name: string, spec: RuleFileSpec, builtin: boolean, mistake: Mistake): RuleFile {
  function matcher(patterns: readonly string[], place: Place, ignoreCase: boolean): Matcher {
    try {
      return matchAny(patterns, ignoreCase);
    } catch (error) {
      throw mistake(place, messageOf(error));
    }
  }
  const { Root, Excludes = [] } = spec.Traverse;
  const { Vendor, Model, Oem = [] } = spec.Select ?? {};
  const root = pathOf(Root);
  if (!root) throw mistake(["Traverse", "Root"], "must be a path such as /redfish/v1.");
  for (const [at, pattern] of Excludes.entries()) matcher([pattern], ["Traverse", "Excludes", at], false);
  return {
    name,
    description: spec.Description ?? "",
    builtin,
    digest: digestOf(JSON.stringify(spec)),
    root,
    excludes: Excludes.length > 0 ? memoize(matcher(Excludes, ["Traverse", "Excludes"], false)) : matchAny([]),
    vendor: Vendor === undefined ? undefined : memoize(matcher([Vendor], ["Select", "Vendor"], true), 1000),
    model: Model === undefined ? undefined : memoize(matcher([Model], ["Select", "Model"], true), 1000),
    oem: Oem,
    genericWords: (spec.GenericWords ?? []).map((word) => word.toLowerCase()),
    rules: (spec.Metrics ?? []).map((rule, index) => compileRule(rule, name, index, mistake)),
  };
}
