import { type Command, Option } from "commander";
import { openSnapshot } from "../files/open.ts";
import { analyze } from "../inventory/analyze.ts";
import { serialsCsv } from "../inventory/csv.ts";
import { loadPciNames } from "../inventory/pci-names.ts";
import { inventoryTables, type Table } from "../inventory/tables.ts";
import type { Inventory } from "../inventory/types.ts";
import { printable } from "./terminal.ts";
import { asUsage, rulesFrom, rulesOption } from "./usage.ts";

export interface ReportOptions {
  readonly format: string;
  readonly rules?: readonly string[];
}

export function inventoryReader(options: ReportOptions): (file: string) => Inventory {
  const rules = rulesFrom(options);
  const pciNames = asUsage(() => loadPciNames(process.env, process.cwd()));
  return (file: string): Inventory => analyze(openSnapshot(file), pciNames, rules);
}

export function formatOption(...others: string[]): Option {
  return new Option("--format <format>", "how to print it").choices(["table", ...others]).default("table");
}

/** JSON escapes the common control characters, and leaves others that a terminal obeys. */
export function asJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\p{Bidi_Control}]/gu, escaped)}\n`;
}

/** A cell wider than this does not widen its column. */
const MAX_COLUMN = 72;

function aligned({ title, head, rows }: Table): string {
  const lines = [head, ...rows].map((row) => row.map(printable));
  const widths = head.map((_, at) =>
    lines.reduce(
      (widest, { [at]: cell = "" }) => (cell.length > MAX_COLUMN ? widest : Math.max(widest, cell.length)),
      0,
    ),
  );
  const padded = lines.map((row) => `  ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join("  ")}`.trimEnd());
  return `${title}\n${padded.join("\n")}\n`;
}

export function asTables(tables: readonly Table[]): string {
  return tables.map(aligned).join("\n");
}

export function warnIfPartial(file: string, { source }: Inventory): void {
  if (source.truncated) console.error(`${file}: a limit cut this crawl short, so parts may be missing.`);
  for (const { message } of source.missing_sections ?? []) console.error(`${file}: ${printable(message)}`);
}

function printInventory(file: string, options: ReportOptions): void {
  const { format } = options;
  const inventory = inventoryReader(options)(file);
  warnIfPartial(file, inventory);
  if (format === "json") process.stdout.write(asJson(inventory));
  else if (format === "csv") process.stdout.write(serialsCsv([{ target: inventory.source.host, inventory }]));
  else process.stdout.write(asTables(inventoryTables(inventory)) || "The snapshot describes no hardware.\n");
}

export function addInventory(program: Command): void {
  program
    .command("inventory")
    .description("print the parts, sensors and problems of a saved snapshot")
    .argument("<file>", "a raw package, another saved snapshot, or a support file")
    .addOption(formatOption("json", "csv"))
    .addOption(rulesOption())
    .action(printInventory);
}
