import type { Command } from "commander";
import { openSnapshot } from "../files/open.ts";
import { readYaml } from "../input/yaml.ts";
import { BUILTIN, compileYaml, loadRules } from "../rules/load.ts";
import { combine, helpOf } from "../rules/rule-set.ts";
import { generateRules, parseKey } from "../rules/tools/generate.ts";
import { type Explanation, explain } from "../series/explain.ts";
import { printable } from "./terminal.ts";
import { asUsage, repeated, rulesFrom, rulesOption } from "./usage.ts";

type RulesOptions = { readonly rules?: readonly string[] };

function check(files: readonly string[]): void {
  const all = files.length > 0 ? files : [BUILTIN];
  for (const file of all) {
    const rules = asUsage(() => (file === BUILTIN ? loadRules() : combine([compileYaml(readYaml(file))])));
    console.log(
      `${file} is valid: ${rules.files.flatMap((one) => one.rules).length} rules give ${rules.families.size} metrics.`,
    );
  }
  asUsage(() => loadRules(all));
}

function list(options: RulesOptions): void {
  const families = [...rulesFrom(options).families.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  const width = Math.max(0, ...families.map(({ name }) => name.length));
  for (const family of families)
    console.log(`${family.name.padEnd(width)}  ${family.type.padEnd(7)}  ${helpOf(family)}`);
}

function section(title: string, lines: readonly string[]): string[] {
  return ["", `${title}: ${lines.length || "none"}`, ...lines.map((line) => `  ${line}`)];
}

function leftovers({ invalid, unselected, idle, unexported }: Explanation): string[] {
  return [
    ...section("Files for other machines", unselected),
    ...section(
      "Rules that matched nothing",
      idle.map(({ rule, name }) => `${rule}  ${name}`),
    ),
    ...section(
      "Values that do not fit their rule's type",
      invalid.map(({ rule, place }) => `${place}  ${rule}`),
    ),
    ...section(
      "Health values and readings that no rule exports",
      unexported.map(
        ({ path, pointer, count, example }) => `${path}  ${pointer}  (${count}, such as ${JSON.stringify(example)})`,
      ),
    ),
  ];
}

function explainFile(file: string, wanted: string | undefined, options: RulesOptions): void {
  const rules = rulesFrom(options);
  const explanation = explain(openSnapshot(file), rules);
  const chosen = explanation.series.filter(({ line }) => line.toLowerCase().includes(wanted?.toLowerCase() ?? ""));
  const lines = chosen.flatMap(({ line, sources }) => [
    line,
    ...sources.map(({ rule, place }, at) => `  ${at === 0 ? "from" : "also"} ${place}  by ${rule}`),
  ]);
  if (wanted !== undefined && chosen.length === 0) lines.push(`No series holds "${wanted}".`);
  if (wanted === undefined || chosen.length === 0) lines.push(...leftovers(explanation));
  console.log(lines.map(printable).join("\n"));
}

function generate(files: readonly string[], options: { readonly key: readonly string[] }): void {
  const keys = asUsage(() => new Map(options.key.map(parseKey)));
  process.stdout.write(generateRules(files.map(openSnapshot), keys));
}

export function addRules(program: Command): void {
  const rules = program.command("rules").description("tools for rule authors, all offline");
  rules
    .command("check")
    .description("check rule files")
    .argument("[files...]", "rule files; with none, the built-in pack")
    .action(check);
  rules.command("list").description("list the metrics that rules can give").addOption(rulesOption()).action(list);
  rules
    .command("explain")
    .description("say where each series of a snapshot comes from, and what the rules leave out")
    .argument("<file>", "a saved snapshot")
    .argument("[text]", "explain only the series that hold this text")
    .addOption(rulesOption())
    .action(explainFile);
  rules
    .command("generate")
    .description("write a rule file for every property of the given names")
    .argument("<files...>", "saved snapshots")
    .requiredOption(
      "--key <property:type>",
      "a property's name and its type, such as Health:health; may be repeated",
      repeated,
    )
    .action(generate);
}
