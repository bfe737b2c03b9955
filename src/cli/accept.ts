import type { Command } from "commander";
import { list, text } from "../snapshot/json.ts";
import { type ApiOptions, addApiOptions, apiClient } from "./api-client.ts";
import { printable } from "./terminal.ts";

async function accept(target: string, resource: string | undefined, options: ApiOptions): Promise<void> {
  const accepted = list(await apiClient(options)("POST", "accept", { target, resource }), "accepted");
  for (const problem of accepted) console.log(`Accepted: ${printable(text(problem, "message"))}`);
  if (accepted.length === 0) console.log("No part of this target is missing, so there is nothing to accept.");
}

export function addAccept(program: Command): void {
  const command = program
    .command("accept")
    .description("tell a running exporter that a vanished part was taken out on purpose, which ends its problem")
    .argument("<target>", "the target's name")
    .argument("[resource]", "the problem's resource label (default: all of the target's vanished parts)");
  addApiOptions(command).action(accept);
}
