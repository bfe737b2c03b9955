/** Reads rule files: a user's own from YAML, the built-in pack from what the build made of rules/. */
import { readFileSync } from "node:fs";
import { InputError } from "../input/errors.ts";
import { matchAny } from "../input/pattern.ts";
import { checker } from "../input/schema.ts";
import { readYaml, type YamlFile } from "../input/yaml.ts";
import { memoize } from "../snapshot/memo.ts";
import { compileFile, type RuleFile } from "./compile.ts";
import { RULE_FILE_SCHEMA, type RuleFileSpec } from "./grammar.ts";
import { combine, type RuleSet } from "./rule-set.ts";

export const BUILTIN = "builtin";
export const BUILTIN_PACK: URL = new URL("../../dist/builtin-rules.json", import.meta.url);

export const checkRuleFile: (file: YamlFile) => RuleFileSpec = checker(RULE_FILE_SCHEMA);

export function compileYaml(file: YamlFile): RuleFile {
  return compileFile(file.name, checkRuleFile(file), false, file.errorAt);
}

export function builtinSpecs(): [string, RuleFileSpec][] {
  return Object.entries(JSON.parse(readFileSync(BUILTIN_PACK, "utf8")) as Record<string, RuleFileSpec>);
}

let builtin: readonly RuleFile[] | undefined;

/** The pack acts as one file: the Excludes of any of its files hold for all. */
function builtinFiles(): readonly RuleFile[] {
  if (builtin) return builtin;
  const pack = builtinSpecs();
  const excludes = memoize(matchAny(pack.flatMap(([, spec]) => spec.Traverse.Excludes ?? [])));
  builtin = pack.map(([name, spec]) => ({
    ...compileFile(name, spec, true, (_, problem) => new InputError(`${name}: ${problem}`)),
    excludes,
  }));
  return builtin;
}

/** Rules that have not changed stay the same object through a reload, so that all targets go on sharing its caches. */
const slotFor = memoize((): { rules?: RuleSet } => ({}), 32);

/** Each source is "builtin" or the path of a file. */
export function loadRules(sources: readonly string[] = [BUILTIN]): RuleSet {
  const files = [...new Set(sources)].flatMap((source) =>
    source === BUILTIN ? builtinFiles() : [compileYaml(readYaml(source))],
  );
  const slot = slotFor(files.map(({ name, digest }) => `${name} ${digest}`).join("\n"));
  slot.rules ??= combine(files, sources.includes(BUILTIN) ? [] : builtinFiles());
  return slot.rules;
}
