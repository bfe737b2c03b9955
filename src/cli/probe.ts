import { setMaxListeners } from "node:events";
import progress from "cli-progress";
import type { Command } from "commander";
import { CollectError } from "../collectors/errors.ts";
import { originIfValid } from "../config/address.ts";
import type { TargetConfig } from "../config/targets.ts";
import { type Probed, probeAll } from "../fleet/one-off/probe.ts";
import { suggest } from "../input/schema.ts";
import { asJson, asTables, formatOption } from "./inventory.ts";
import { counted, loadWithLists } from "./targets.ts";
import { filled, UsageError, wholeNumber } from "./usage.ts";

interface ProbeFlags {
  readonly config: string;
  readonly format: string;
  readonly concurrency?: number;
}

function chosen(targets: readonly TargetConfig[], asked: string): TargetConfig {
  const origins = [originIfValid(asked), originIfValid(asked, "ipmi")];
  const target =
    targets.find(({ name }) => name === asked) ?? targets.find(({ settings }) => origins.includes(settings.origin));
  if (target) return target;
  const names = targets.map(({ name }) => name);
  const hint = suggest(asked, names);
  throw new UsageError(`there is no target "${asked}". ${hint.startsWith("Did") ? hint : '"targets" lists them.'}`);
}

function hasFailed({ result }: Probed): boolean {
  return result instanceof CollectError;
}

function rowOf({ target: { name, settings }, result }: Probed): string[] {
  if (result instanceof CollectError) return [name, settings.origin, result.reason, result.advice];
  const { manufacturer, model } = result;
  const machine = model.startsWith(manufacturer) ? model : `${manufacturer} ${model}`.trim();
  return [name, settings.origin, "ok", machine || "The BMC names no model."];
}

function jsonOf({ target: { name, settings }, result }: Probed): object {
  const outcome =
    result instanceof CollectError
      ? { ok: false, reason: result.reason, message: result.message, cure: result.details.cure ?? null }
      : { ok: true, ...result };
  return { name, address: settings.origin, ...outcome };
}

async function probe(names: readonly string[], flags: ProbeFlags): Promise<void> {
  const config = await loadWithLists(flags.config);
  const targets = names.length > 0 ? [...new Set(names.map((name) => chosen(config.targets, name)))] : config.targets;
  const interrupt = new AbortController();
  setMaxListeners(0, interrupt.signal);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupt.abort());
  // It draws on standard error, and only if that is a terminal.
  const bar = new progress.SingleBar(
    { format: "{bar} {value}/{total}, {failed} failed", clearOnComplete: true, linewrap: true, gracefulExit: false },
    progress.Presets.shades_classic,
  );
  let failed = 0;
  bar.start(targets.length, 0, { failed });
  const results = await probeAll(targets, {
    signal: interrupt.signal,
    concurrency: flags.concurrency ?? config.maxDiscoveries,
    onProbed(probed: Probed): void {
      if (hasFailed(probed)) failed++;
      bar.increment(1, { failed });
    },
  }).finally(() => bar.stop());

  const title = `${counted(results.length, "target")}: ${results.length - failed} ok, ${failed} failed`;
  const table = { title, head: ["Name", "Address", "Result", "Model or cure"], rows: results.map(rowOf) };
  process.stdout.write(flags.format === "json" ? asJson(results.map(jsonOf)) : asTables([table]));
  if (failed > 0) process.exitCode = 1;
}

export function addProbe(program: Command): void {
  program
    .command("probe")
    .description("try each BMC once, lightly, and print its model or the cure")
    .argument("[name...]", "the names or addresses of the targets to try (default: all)")
    .requiredOption("--config <file>", "the configuration file", filled)
    .option("--concurrency <count>", "BMCs to try at once (default: max_discoveries)", wholeNumber(1))
    .addOption(formatOption("json"))
    .action(probe);
}
