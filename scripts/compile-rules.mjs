// The build's second step: checks the files in rules/ and stores them where the product loads them from.
import { readdirSync, writeFileSync } from "node:fs";
import { readYaml } from "../dist/input/yaml.js";
import { BUILTIN_PACK, checkRuleFile, compileYaml } from "../dist/rules/load.js";
import { combine } from "../dist/rules/rule-set.js";

try {
  const names = readdirSync("rules", { recursive: true }).filter((name) => name.endsWith(".yml"));
  const files = names
    .sort((a, b) => a.includes("/") - b.includes("/") || (a < b ? -1 : 1))
    .map((name) => readYaml(`rules/${name}`));
  for (const { name, help, emitter } of combine(files.map(compileYaml)).families.values()) {
    if (help === "") throw new Error(`${emitter.origin}: ${name} has no Help. Add one.`);
  }
  writeFileSync(
    BUILTIN_PACK,
    JSON.stringify(Object.fromEntries(files.map((file) => [file.name, checkRuleFile(file)]))),
  );
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
