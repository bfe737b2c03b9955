/** The flags that pick targets of a running exporter. */
import { type Command, InvalidArgumentError } from "commander";
import { type ApiOptions, addApiOptions } from "./api-client.ts";
import { filled, repeated } from "./usage.ts";

export interface SelectionOptions extends ApiOptions {
  readonly label?: readonly string[];
  readonly search?: string;
  readonly format: string;
}

function labelPairs(pair: string, earlier?: readonly string[]): string[] {
  if (pair.indexOf("=") < 1) throw new InvalidArgumentError("It must be NAME=VALUE, such as rack=r1.");
  return repeated(pair, earlier);
}

export function addSelectionOptions(command: Command): Command {
  return addApiOptions(command)
    .option("--label <name=value>", "only the targets with this label; may be repeated", labelPairs)
    .option("--search <words>", "only what has each of these words, as in the console's search", filled);
}
