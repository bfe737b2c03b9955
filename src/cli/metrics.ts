import type { Command } from "commander";
import { openSnapshot } from "../files/open.ts";
import { evaluate } from "../machine/evaluate.ts";
import { render } from "../series/render.ts";
import { rulesFrom, rulesOption } from "./usage.ts";

function metrics(file: string, options: { readonly rules?: readonly string[] }): void {
  const rules = rulesFrom(options);
  const snapshot = openSnapshot(file);
  const evaluation = evaluate(snapshot, rules);
  process.stdout.write(render(evaluation, rules, { target: snapshot.host }));
  if (evaluation.dropped > 0)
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
