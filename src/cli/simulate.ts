import type { Command } from "commander";
import { parseListen } from "../config/values.ts";
import { openSnapshot } from "../files/open.ts";
import { suggest } from "../input/schema.ts";
import { listenError } from "../server/listen.ts";
import { type SimulatorOptions, startSimulator } from "../simulator/bmc.ts";
import { DRIFT_MS, drift } from "../simulator/drift.ts";
import { FAULT_NAMES, FAULTS, isFaultName } from "../simulator/faults.ts";
import { eachDocument } from "../snapshot/snapshot.ts";
import { stopOnSignal } from "./lifetime.ts";
import { asUsage, repeated, UsageError, wholeNumber } from "./usage.ts";

interface SimulateOptions
  extends Pick<
    SimulatorOptions,
    "username" | "password" | "requestMs" | "documentMs" | "slots" | "pageSize" | "maxSessions"
  > {
  readonly listen: string;
  readonly drift?: boolean;
  readonly fault?: readonly string[];
}

async function simulate(
  file: string,
  { listen, drift: drifts, fault = [], ...settings }: SimulateOptions,
): Promise<void> {
  const address = asUsage(() => parseListen(listen));
  const unknown = fault.find((name) => !isFaultName(name));
  if (unknown) throw new UsageError(`there is no fault "${unknown}". ${suggest(unknown, FAULT_NAMES)}`);
  const tree = Object.fromEntries(eachDocument(openSnapshot(file)));
  const options = {
    ...settings,
    host: address.host ?? "0.0.0.0",
    port: address.port,
    faults: fault.filter(isFaultName),
    keepLog: false,
  };
  const bmc = await startSimulator(tree, options).catch((error: unknown) => {
    throw listenError(address, error);
  });
  if (drifts) setInterval(() => drift(tree), DRIFT_MS);
  stopOnSignal(async () => bmc.close());
  console.log(
    `Serving ${Object.keys(tree).length} documents at ${bmc.url} to the user "${bmc.username}".\nCertificate fingerprint: ${bmc.fingerprint}`,
  );
}

export function addSimulate(program: Command): void {
  program
    .command("simulate")
    .description("serve a saved snapshot as a BMC over HTTPS")
    .argument("<file>", "a raw package, or another saved snapshot")
    .option("--listen <address>", "where to serve", "127.0.0.1:8443")
    .option("--username <name>", "the one account", "monitor")
    .option("--password <text>", "its password", "simulated")
    .option("--request-ms <ms>", "the delay of every reply", wholeNumber(0))
    .option("--document-ms <ms>", "a further delay for each document in a reply", wholeNumber(0))
    .option("--slots <count>", "replies that are worked on at once", wholeNumber(1))
    .option("--page-size <count>", "members on one page of a collection", wholeNumber(1))
    .option("--max-sessions <count>", "the size of the session table", wholeNumber(0))
    .option("--drift", "let the readings move")
    .option("--fault <name>", "misbehave in this way; may be repeated", repeated)
    .addHelpText(
      "after",
      `\nFaults:\n${FAULT_NAMES.map((name) => `  ${name.padEnd(25)}${FAULTS[name].description}`).join("\n")}`,
    )
    .action(simulate);
}
