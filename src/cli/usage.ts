/** What the commands share in reading their arguments. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { CIPHER_SUITES, PRIVILEGES, PROTOCOLS } from "../collectors/collector.ts";
import { CollectError } from "../collectors/errors.ts";
import { PASSWORD_VARIABLE, TOKEN_VARIABLE } from "../config/flags.ts";
import { InputError } from "../input/errors.ts";
import { loadRules } from "../rules/load.ts";
import type { RuleSet } from "../rules/rule-set.ts";

/** Wrong usage or configuration: exit 2. Any other InputError is a failed job: exit 1. */
export class UsageError extends InputError {
  override readonly name = "UsageError";
}

/** What to tell the user of an error that is theirs to mend. Undefined for a fault of the program. */
export function adviceOf(error: unknown): string | undefined {
  return error instanceof CollectError ? error.advice : error instanceof InputError ? error.message : undefined;
}

export function asUsage<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new UsageError(error.message) : error;
  }
}

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, filled(value)];
}

/** An unset shell variable gives an empty argument, which must not pass for a flag that was left out. */
export function filled(value: string): string {
  if (value.trim() === "") throw new InvalidArgumentError("It is empty. Fill it in, or leave the flag out.");
  return value;
}

export function wholeNumber(least: number): (value: string) => number {
  return (value: string): number => {
    if (!/^\d{1,9}$/.test(value) || Number(value) < least)
      throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
    return Number(value);
  };
}

export function rulesOption(): Option {
  return new Option(
    "--rules <file>",
    'a rule file in place of the built-in pack; repeat it for several, and add "--rules builtin" to keep the pack',
  ).argParser(repeated);
}

export function rulesFrom(options: { readonly rules?: readonly string[] }): RuleSet {
  return asUsage(() => loadRules(options.rules));
}

/** The flags that say how to reach one BMC. */
export function addTargetOptions(command: Command): Command {
  return command
    .addOption(new Option("--protocol <name>", "how to talk to the BMC (default: redfish)").choices(PROTOCOLS))
    .addOption(new Option("--cipher-suite <id>", "for IPMI (default: 3, then 17)").choices(CIPHER_SUITES.map(String)))
    .addOption(new Option("--privilege <level>", "for IPMI (default: user)").choices(PRIVILEGES))
    .option(
      "--username <name>",
      `the BMC account; its password comes from ${PASSWORD_VARIABLE} or --password-file`,
      filled,
    )
    .option("--password-file <file>", "a file that holds the password", filled)
    .option(
      "--token-file <file>",
      `a file that holds a token to use in place of a login; or set ${TOKEN_VARIABLE}`,
      filled,
    )
    .addOption(
      new Option(
        "--trust-first-use",
        "trust the first certificate that the BMC shows, and no other after it",
      ).conflicts(["insecure", "caFile", "fingerprint"]),
    )
    .option(
      "--state-dir <dir>",
      "where to keep that certificate (default: ~/.local/state/hw-exporter), and serve's state",
      filled,
    )
    .option("--insecure", "accept any certificate")
    .option("--ca-file <file>", "a PEM file with the issuers to trust", filled)
    .option("--fingerprint <sha256>", "trust the one certificate with this fingerprint", filled)
    .option("--legacy-tls", "allow TLS 1.0 and weak ciphers, for an old BMC")
    .option("--timeout <duration>", "the deadline of one request (default: 30s)")
    .addOption(rulesOption());
}
