import type { Command } from "commander";
import { diffInventories } from "../inventory/diff.ts";
import { diffTables } from "../inventory/tables.ts";
import { asJson, asTables, formatOption, inventoryReader, type ReportOptions, warnIfPartial } from "./inventory.ts";
import { rulesOption } from "./usage.ts";

function printDiff(oldFile: string, newFile: string, options: ReportOptions): void {
  const read = inventoryReader(options);
  const [before, after] = [read(oldFile), read(newFile)];
  warnIfPartial(oldFile, before);
  warnIfPartial(newFile, after);
  const diff = diffInventories(before, after);
  process.stdout.write(
    options.format === "json" ? asJson(diff) : asTables(diffTables(diff)) || "No part or firmware has changed.\n",
  );
}

export function addDiff(program: Command): void {
  program
    .command("diff")
    .description("print the parts and the firmware that changed between two saved snapshots")
    .argument("<old>", "the earlier snapshot")
    .argument("<new>", "the later one")
    .addOption(formatOption("json"))
    .addOption(rulesOption())
    .action(printDiff);
}
