/** What an IPMI client printed. A snapshot's documents are derived from it, by code that this folder does not know. */
import { InputError } from "../input/errors.ts";
import { MIB } from "../input/text.ts";
import { dig, isResource, type Resource } from "./json.ts";

/** By command. */
export type ClientOutput = Readonly<Record<string, string>>;

/** Gives a `{ path: document }` tree. */
export type Derive = (output: ClientOutput) => Resource;

const MAX_COMMANDS = 100;
const MAX_LENGTH = 16 * MIB;

export function clientOutputIn(payloads: unknown): ClientOutput | undefined {
  const found = dig(payloads, "ipmi_output");
  if (!isResource(found)) return undefined;
  const entries = Object.entries(found).filter((entry): entry is [string, string] => typeof entry[1] === "string");
  if (entries.length > MAX_COMMANDS || entries.reduce((sum, [, printed]) => sum + printed.length, 0) > MAX_LENGTH)
    throw new InputError(
      `its ipmi_output is past the limit of ${MAX_COMMANDS} commands or ${MAX_LENGTH / MIB} MiB. Collect it again.`,
    );
  return Object.fromEntries(entries);
}
