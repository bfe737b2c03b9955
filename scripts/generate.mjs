// Writes the files that are derived from the source. With --check, it only says which are out of date.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { CONFIG_SCHEMA } from "../dist/config/schema.js";
import { RULE_FILE_SCHEMA } from "../dist/rules/grammar.js";
import { OPENAPI } from "../dist/server/api/openapi.js";
import { fleet } from "../monitoring/grafana/fleet.mjs";
import { gpu } from "../monitoring/grafana/gpu.mjs";
import { machine } from "../monitoring/grafana/machine.mjs";
import { metricsReference } from "./metrics-reference.mjs";
import { VALUES_SCHEMA } from "./values-schema.mjs";

/** The product takes a lone value for a list of one, and any scalar for text. An editor must be told so. */
function forEditors(_key, schema) {
  if (schema?.type === "string" && !schema.pattern) return { ...schema, type: ["string", "number", "boolean"] };
  if (schema?.type !== "array" || schema.items.type !== "string") return schema;
  return { description: schema.description, anyOf: [schema.items, { type: ["array"], items: schema.items }] };
}

const schemaFile = (schema) =>
  `${JSON.stringify({ $schema: "http://json-schema.org/draft-07/schema#", ...schema }, forEditors, 2)}\n`;

const jsonFile = (value) => `${JSON.stringify(value, null, 2)}\n`;

const files = {
  "docs/metrics.md": metricsReference(),
  "helm/values.schema.json": jsonFile(VALUES_SCHEMA),
  "monitoring/dashboards/fleet.json": jsonFile(fleet()),
  "monitoring/dashboards/gpu.json": jsonFile(gpu()),
  "monitoring/dashboards/machine.json": jsonFile(machine()),
  "schemas/config.schema.json": schemaFile(CONFIG_SCHEMA),
  "schemas/openapi.json": jsonFile(OPENAPI),
  "schemas/rules.schema.json": schemaFile(RULE_FILE_SCHEMA),
};

for (const [file, content] of Object.entries(files)) {
  if (existsSync(file) && readFileSync(file, "utf8") === content) continue;
  if (process.argv.includes("--check")) {
    console.error(`${file} is out of date. Run: npm run generate`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  }
}
