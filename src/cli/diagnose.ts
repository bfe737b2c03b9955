/** The `diagnose` command, which also serves as a Nagios plugin. */
import { existsSync } from "node:fs";
import type { Command } from "commander";
import { configFromFlags, type TargetFlags } from "../config/flags.ts";
import type { TargetConfig } from "../config/targets.ts";
import { diagnose } from "../diagnosis/diagnose.ts";
import { openSnapshot } from "../files/open.ts";
import { buildMachine } from "../machine/builder.ts";
import { summarize } from "../series/machine-series.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { collectLive } from "./collect.ts";
import { PLUGIN_STATUSES, reportOf, reportText, unknownReport } from "./diagnosis-report.ts";
import { asJson, formatOption } from "./inventory.ts";
import { addTargetOptions, adviceOf, rulesFrom } from "./usage.ts";

interface DiagnoseOptions extends TargetFlags {
  readonly format: string;
}

/** A name that looks like a file's is never tried as a host, so that a typing mistake sends no password anywhere. */
function isAddress(source: string, { format, rules, ...flags }: DiagnoseOptions): boolean {
  if (/^(https?|ipmi):\/\//i.test(source)) return true;
  const looksLikeFile = existsSync(source) || /[/\\]|\.(json|gz|tgz|zip|tar|xml|log|txt)$/i.test(source);
  return !looksLikeFile && Object.keys(flags).length > 0;
}

async function snapshotOf(source: string, options: DiagnoseOptions): Promise<Snapshot> {
  if (!isAddress(source, options)) return openSnapshot(source);
  return collectLive(configFromFlags(source, options, process.env).targets[0] as TargetConfig);
}

async function run(source: string, options: DiagnoseOptions): Promise<void> {
  const report = await Promise.resolve()
    .then(async () => {
      const rules = rulesFrom(options);
      const machine = buildMachine(await snapshotOf(source, options), rules);
      return reportOf(machine, summarize(machine, diagnose(machine)), rules);
    })
    .catch((error: unknown) => unknownReport(adviceOf(error) ?? `Unexpected error: ${String(error)}`));
  process.stdout.write(options.format === "json" ? asJson(report) : reportText(report));
  process.exitCode = PLUGIN_STATUSES.indexOf(report.status);
}

export function addDiagnose(program: Command): void {
  const command = program
    .command("diagnose")
    .description("say what is wrong with a machine, why, and what to do; exits as a Nagios plugin does")
    .argument("<source>", "a saved snapshot, or a BMC's address together with the flags to reach it")
    .addOption(formatOption("json"))
    // To a monitoring system, 2 would mean that the machine is critical.
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : PLUGIN_STATUSES.indexOf("unknown")));
  addTargetOptions(command).action(run);
}
