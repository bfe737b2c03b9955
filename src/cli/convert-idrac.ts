import { join } from "node:path";
import type { Command } from "commander";
import { dump } from "js-yaml";
import { allowList } from "../config/allow.ts";
import { type Conversion, convertIdrac } from "../config/idrac/convert.ts";
import { readYaml } from "../input/yaml.ts";
import { isThere, type NewFile, writeNew } from "./new-files.ts";
import { printable } from "./terminal.ts";
import { asUsage, filled, repeated, UsageError } from "./usage.ts";

interface ConvertOptions {
  readonly allow?: readonly string[];
  readonly expandEnv?: boolean;
}

function filesOf({ config, webConfig, passwords }: Conversion): NewFile[] {
  return [
    ...[...passwords].map(([name, password]) => ({ name, content: `${password}\n`, isSecret: true })),
    ...(webConfig ? [{ name: "web-config.yml", content: dump(webConfig) }] : []),
    // A proxy's URL may hold a password.
    { name: "config.yml", content: dump(config, { noRefs: true }), isSecret: config.defaults?.proxy?.includes("@") },
  ];
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function report({ config, webConfig, passwords, leftOut }: Conversion, folder: string): string[] {
  const { defaults, targets = [] } = config;
  const file = join(folder, "config.yml");
  const web = webConfig ? ` --web.config.file ${join(folder, "web-config.yml")}` : "";
  const pins = [defaults, ...targets].some((settings) => settings?.tls?.mode === "first_use");
  return [
    `Wrote ${file}, with ${count(targets.length, "target")} and ${count(passwords.size, "password file")}.`,
    ...(pins ? ["Where idrac_exporter checked no certificate by default, the first one seen is now pinned."] : []),
    "CONFIG_ variables, which override idrac_exporter's file, were not read.",
    "",
    leftOut.length > 0 ? "Not carried over:" : "Every key was carried over.",
    ...leftOut.map((line) => `  ${line}`),
    "",
    "Next:",
    `  hw-exporter check-config ${file}${web}`,
    `  hw-exporter serve --config ${file}${web}`,
  ];
}

function convert(file: string, folder: string, { allow = [], expandEnv = false }: ConvertOptions): void {
  if (folder === "-") throw new UsageError("the result holds passwords, so it is not printed. Name a folder.");
  asUsage(() => allowList(allow));
  const conversion = asUsage(() => convertIdrac(readYaml(file), { values: process.env, bare: expandEnv }, allow));
  const files = filesOf(conversion);
  const taken = files.map(({ name }) => join(folder, name)).findLast(isThere);
  if (taken) throw new UsageError(`${taken} is there already, so nothing was written. Name another folder.`);
  for (const one of files) writeNew(folder, one);
  console.log(report(conversion, folder).map(printable).join("\n"));
}

export function addConvertIdrac(program: Command): void {
  program
    .command("convert-idrac")
    .description("turn idrac_exporter's configuration into one for hw-exporter, and name what is not carried over")
    .argument("<file>", "idrac_exporter's configuration file")
    .argument("<dir>", "the folder for config.yml and the password files", filled)
    .option("--allow <network>", "a network or a host name pattern that a scrape may name; may be repeated", repeated)
    .option("--expand-env", "take $NAME for an environment variable, as idrac_exporter's --config-expand-env does")
    .action(convert);
}
