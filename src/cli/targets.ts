import type { Command } from "commander";
import { type Config, loadConfig } from "../config/config.ts";
import { fetchOnce } from "../fleet/lists/url-lists.ts";
import { asJson, asTables, formatOption } from "./inventory.ts";
import { printable } from "./terminal.ts";
import { asUsage, filled } from "./usage.ts";

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** The configuration as a daemon would have it, with its URLs fetched. A list that fails is named, and sets exit 1. */
export async function loadWithLists(file: string): Promise<Config> {
  const first = asUsage(() => loadConfig(file, process.env));
  const replies = await fetchOnce(first.targetUrls);
  const config = replies.size === 0 ? first : asUsage(() => first.reread({ replies }));
  for (const { source, entries, skipped, problem } of config.lists) {
    if (skipped > 0)
      console.error(`${source}: skipped ${counted(skipped, "entry", "entries")} without a BMC's address.`);
    if (problem === undefined) continue;
    console.error(`hw-exporter: ${problem.split("\n").map(printable).join("\n")}`);
    if (entries.length > 0) console.error(`Its last good list is used, with ${counted(entries.length, "target")}.`);
    process.exitCode = 1;
  }
  return config;
}

async function listTargets(options: { readonly config: string; readonly format: string }): Promise<void> {
  const config = await loadWithLists(options.config);
  const targets = config.targets.map(({ name, settings, labels }) => ({
    name,
    address: settings.origin,
    labels,
    source: config.sourceOf(name),
  }));
  if (options.format === "json") return void process.stdout.write(asJson(targets));
  const rows = targets.map(({ name, address, labels, source }) => [
    name,
    address,
    Object.entries(labels)
      .map(([label, value]) => `${label}=${value}`)
      .join(", "),
    source,
  ]);
  const title = counted(targets.length, "target");
  process.stdout.write(asTables([{ title, head: ["Name", "Address", "Labels", "Source"], rows }]));
}

export function addTargets(program: Command): void {
  program
    .command("targets")
    .description("list the targets that a configuration resolves to, without contacting a BMC")
    .requiredOption("--config <file>", "the configuration file", filled)
    .addOption(formatOption("json"))
    .action(listTargets);
}
