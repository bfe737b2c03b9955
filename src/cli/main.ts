#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { VERSION } from "../config/version.ts";
import { codeOf } from "../input/errors.ts";
import { addAccept } from "./accept.ts";
import { addCertificates } from "./certificates.ts";
import { addCheckConfig } from "./check-config.ts";
import { addCollect } from "./collect.ts";
import { addCompletion } from "./completion.ts";
import { addConvertIdrac } from "./convert-idrac.ts";
import { addDemo } from "./demo.ts";
import { addDiagnose } from "./diagnose.ts";
import { addDiff } from "./diff.ts";
import { addFirmware } from "./firmware.ts";
import { addHistory } from "./history.ts";
import { addInit } from "./init.ts";
import { addInventory } from "./inventory.ts";
import { addMetrics } from "./metrics.ts";
import { addParts } from "./parts.ts";
import { addProbe } from "./probe.ts";
import { addRules } from "./rules.ts";
import { tuneHeap } from "./runtime.ts";
import { addServe } from "./serve.ts";
import { addSimulate } from "./simulate.ts";
import { addTargets } from "./targets.ts";
import { adviceOf, UsageError } from "./usage.ts";

const program = new Command("hw-exporter")
  .description("Prometheus exporter and inventory for server hardware.")
  .version(VERSION)
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();
for (const add of [
  addServe,
  addDemo,
  addDiagnose,
  addCollect,
  addMetrics,
  addInventory,
  addDiff,
  addHistory,
  addFirmware,
  addParts,
  addAccept,
  addCertificates,
  addRules,
  addCheckConfig,
  addTargets,
  addProbe,
  addSimulate,
  addInit,
  addConvertIdrac,
  addCompletion,
])
  add(program);

// A reader such as `head` may leave before the output ends.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
  process.exit(0);
});

tuneHeap();

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  const advice = adviceOf(error);
  if (advice === undefined) throw error;
  process.stderr.write(`hw-exporter: ${advice}\n`, () => process.exit(error instanceof UsageError ? 2 : 1));
}
