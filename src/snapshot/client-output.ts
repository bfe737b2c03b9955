/** What an IPMI client printed. A snapshot's documents are derived from it, by code that this folder does not know. */
import { dig, isResource, type Resource } from "./json.ts";

/** By command. */
export type ClientOutput = Readonly<Record<string, string>>;

/** Gives a `{ path: document }` tree. */
export type Derive = (output: ClientOutput) => Resource;

export function clientOutputIn(payloads: unknown): ClientOutput | undefined {
  const found = dig(payloads, "ipmi_output");
  if (!isResource(found)) return undefined;
  return Object.fromEntries(
    Object.entries(found).filter((entry): entry is [string, string] => typeof entry[1] === "string"),
  );
}
