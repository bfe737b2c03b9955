import { gzipSync } from "node:zlib";
import type { Command } from "commander";
import type { Progress } from "../collectors/collector.ts";
import { configFromFlags, type TargetFlags } from "../config/flags.ts";
import type { TargetConfig } from "../config/targets.ts";
import { anonymize } from "../files/anonymize/anonymize.ts";
import { writeBundle } from "../files/bundle.ts";
import { writeRawPackage } from "../files/raw-package.ts";
import { collectOnce, type OnceOptions } from "../fleet/one-off/collect-once.ts";
import { knownOf } from "../fleet/one-off/known.ts";
import { analyze } from "../inventory/analyze.ts";
import { loadPciNames, type PciNames } from "../inventory/pci-names.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import { failedReads, type Snapshot } from "../snapshot/snapshot.ts";
import { checkWritable, writeResult } from "./output.ts";
import { addTargetOptions, asUsage } from "./usage.ts";

interface CollectOptions extends TargetFlags {
  readonly output: string;
  readonly all?: boolean;
  readonly anonymize?: boolean;
}

/** One line that rewrites itself on a terminal; elsewhere, a line for each stage. */
function progressPrinter(): (progress: Progress) => void {
  const seen = new Set<string>();
  return ({ stage, documents, pending }: Progress): void => {
    if (process.stderr.isTTY)
      process.stderr.write(`\r\x1b[KReading ${stage}: ${documents} documents, ${pending} to go`);
    else if (!seen.has(stage)) process.stderr.write(`Reading ${stage}\n`);
    seen.add(stage);
  };
}

/** One crawl, which logs out if the command is interrupted. */
export function collectLive(target: TargetConfig, options: Partial<OnceOptions> = {}): Promise<Snapshot> {
  const interrupt = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupt.abort());
  const onProgress = process.stderr.isTTY ? progressPrinter() : (): void => {};
  return collectOnce(target, { signal: interrupt.signal, onProgress, ...options }).finally(() => {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  });
}

function contentFor(file: string, snapshot: Snapshot, pciNames: PciNames, rules: RuleSet): string | Uint8Array {
  if (/\.zip$/i.test(file)) return writeBundle(snapshot, analyze(snapshot, pciNames, rules));
  const json = writeRawPackage(snapshot);
  return /\.gz$/i.test(file) ? gzipSync(json) : json;
}

async function collect(address: string, options: CollectOptions): Promise<void> {
  const target = asUsage(() => configFromFlags(address, options, process.env)).targets[0] as TargetConfig;
  const pciNames = asUsage(() => loadPciNames(process.env, process.cwd()));
  checkWritable(options.output);
  const scope = { roots: target.rules.roots, wants: (): boolean => true };
  const collected = await collectLive(target, { onProgress: progressPrinter(), ...(options.all && { scope }) });

  const snapshot = options.anonymize ? await anonymize(collected, knownOf(target)) : collected;
  writeResult(options.output, contentFor(options.output, snapshot, pciNames, target.rules));
  const failed = failedReads(snapshot);
  console.error(`Saved ${snapshot.documents.size} documents${options.output === "-" ? "" : ` to ${options.output}`}.`);
  if (failed[0]) console.error(`${failed.length} could not be read, such as ${failed[0].path}: ${failed[0].message}.`);
  if (snapshot.truncated) console.error("A limit stopped the crawl before it had followed every link.");
}

export function addCollect(program: Command): void {
  const command = program
    .command("collect")
    .description("crawl one BMC once, into a raw package")
    .argument("<address>", "the BMC's host name or IP address")
    .requiredOption(
      "-o, --output <file>",
      "the file to write: JSON, gzipped if it ends in .gz, a bundle if in .zip; - for standard output",
    )
    .option("--anonymize", "replace serial numbers, addresses and names, for a public bug report")
    .option("--all", "also read what the rules exclude, such as vendor data that you want to write a rule for");
  addTargetOptions(command).action(collect);
}
