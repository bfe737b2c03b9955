/** The `certificates` command: shows the pins of tls.mode first_use, and accepts a changed certificate. */
import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import {
  acceptCertificate,
  type Pin,
  pinnedOrigins,
  pinOf,
  type SeenCertificate,
} from "../collectors/redfish/http/pins.ts";
import { originOf } from "../config/address.ts";
import { ADMIN_TOKEN_VARIABLE, defaultPinFolder } from "../config/flags.ts";
import { at, outside } from "../config/targets.ts";
import { parseFingerprint } from "../config/values.ts";
import { InputError } from "../input/errors.ts";
import type { CertificatesReply } from "../server/api/types.ts";
import { type ApiOptions, addApiOptions, apiClient } from "./api-client.ts";
import { asJson, formatOption } from "./inventory.ts";
import { printable } from "./terminal.ts";
import { asUsage, filled, UsageError } from "./usage.ts";

interface CertificatesOptions extends ApiOptions {
  readonly accept?: string;
  readonly changed?: boolean;
  readonly stateDir?: string;
  readonly format: string;
}

/** A state folder knows addresses, and no names. */
type Listed = Pin & { readonly target?: string };

async function fromApi(
  target: string | undefined,
  accept: string | undefined,
  options: ApiOptions,
): Promise<readonly Listed[]> {
  const call = apiClient(options);
  if (accept) return [(await call("POST", "certificates/accept", { target, fingerprint: accept })) as Listed];
  return ((await call("GET", "certificates", { target })) as CertificatesReply).certificates;
}

async function fromFolder(address: string | undefined, accept: string | undefined, folder: string): Promise<Listed[]> {
  if (!existsSync(folder))
    throw new InputError(`${folder}: there is no such folder. Give the exporter's --state-dir, or its --url.`);
  if (address === undefined) {
    const pins: Pin[] = [];
    for (const origin of await pinnedOrigins(folder)) pins.push(await pinOf(folder, origin));
    return pins;
  }
  const origin = asUsage(() => originOf(address));
  const pin = await pinOf(folder, origin);
  if (!pin.trusted && !pin.offered)
    throw new InputError(`${folder} has no pin for ${origin}. Give the BMC's address, or none to list them all.`);
  const result = accept ? await acceptCertificate(folder, origin, accept) : pin;
  if (!result)
    throw new InputError(`${origin} does not offer a certificate with this fingerprint. Leave out --accept to see it.`);
  return [result];
}

function linesOf(role: string, certificate: SeenCertificate | null): string[] {
  if (!certificate) return [];
  const { fingerprint, subject, valid_from, valid_to, first_seen } = certificate;
  const validity = `valid ${valid_from.slice(0, 10)} to ${valid_to.slice(0, 10)}`;
  return [`  ${role}  ${fingerprint}`, `           ${subject || "No subject"}; ${validity}; first seen ${first_seen}`];
}

function textOf({ target, address, trusted, offered }: Listed): string {
  const state = offered ? "CHANGED, and refused" : trusted ? "trusted" : "not seen yet";
  const title = `${target ? `${target} (${address})` : address}: ${state}`;
  return [title, ...linesOf("trusted", trusted), ...linesOf("offered", offered)].map(printable).join("\n");
}

async function run(target: string | undefined, options: CertificatesOptions): Promise<void> {
  const { accept: typed, stateDir, url, tokenFile, changed } = options;
  if (typed && target === undefined) throw new UsageError("--accept needs the target whose certificate it is.");
  const accept = typed && asUsage(() => at(outside("--accept"), [], () => parseFingerprint(typed)));
  const usesApi = !stateDir && (url || tokenFile || process.env[ADMIN_TOKEN_VARIABLE]);
  const all = usesApi
    ? await fromApi(target, accept, options)
    : await fromFolder(target, accept, stateDir ?? defaultPinFolder(process.env));
  const certificates = all.filter(({ offered }) => offered || !changed);
  if (options.format === "json") return void process.stdout.write(asJson({ certificates }));
  console.log(certificates.map(textOf).join("\n") || `No certificate ${changed ? "has changed" : "is pinned"}.`);
  if (certificates.some(({ offered }) => offered))
    console.log(
      "\nIf an offered certificate is the BMC's own, run this again with its target and --accept FINGERPRINT.",
    );
}

export function addCertificates(program: Command): void {
  const command = program
    .command("certificates")
    .description("show the BMC certificates that were trusted at first use, or accept one that has changed")
    .argument("[target]", "a target's name; in a state folder, its address (default: all)")
    .option("--accept <sha256>", "trust the offered certificate with this fingerprint from now on", filled)
    .addOption(new Option("--changed", "list only the certificates that have changed").conflicts("accept"))
    .addOption(
      new Option("--state-dir <dir>", "use this state folder, whether or not its exporter runs")
        .argParser(filled)
        .conflicts(["url", "tokenFile"]),
    )
    .addOption(formatOption("json"))
    .addHelpText("after", "\nWith no --state-dir, --url or token, it uses the folder of --trust-first-use.");
  addApiOptions(command).action(run);
}
