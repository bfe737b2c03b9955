import type { Command } from "commander";
import { openSnapshot } from "../files/open.ts";
import { buildMachine } from "../machine/builder.ts";
import { render } from "../series/render.ts";
import { rulesFrom, rulesOption } from "./usage.ts";

function metrics(file: string, options: { readonly rules?: readonly string[] }): void {
  const rules = rulesFrom(options);
  const snapshot = openSnapshot(file);
  const machine = buildMachine(snapshot, rules);
  process.stdout.write(render(machine, rules, { target: snapshot.host }));
  if (machine.dropped > 0)
    console.error("A limit on series or parts left some out. Narrow the rules, or collect with fewer documents.");
}

export function addMetrics(program: Command): void {
  program
    .command("metrics")
    .description("print the hardware series of a saved snapshot")
    .argument("<file>", "a raw package, or another saved snapshot")
    .addOption(rulesOption())
    .action(metrics);
}
