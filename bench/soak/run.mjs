// npm run soak -- [--refreshes N] [--targets N] [--interval N] [--kills N] [--defect NAME]…
import { cpus, totalmem } from "node:os";
import { Command, InvalidArgumentError, Option } from "commander";
import { report } from "./checks.mjs";
import { soakCrashes } from "./crashes.mjs";
import { DEFECTS } from "./defects.mjs";
import { soakUptime } from "./uptime.mjs";

function count(text) {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

const options = new Command("npm run soak --")
  .option("--targets <n>", "simulated BMCs; 24 or more meet every trouble at once", count, 200)
  .option("--refreshes <n>", "how many the long-lived daemon makes; 0 leaves that phase out", count, 100_000)
  .addOption(
    new Option("--interval <seconds>", "a longer one for a busy machine").choices(["1", "2", "3", "4"]).default("1"),
  )
  .option("--kills <n>", "rounds of kill -9; 0 leaves that phase out", count, 20)
  .addOption(new Option("--defect <name...>", "break the daemon, to see checks fail").choices(Object.keys(DEFECTS)))
  .parse()
  .opts();

if (options.defect) {
  const query = new URLSearchParams(options.defect.map((name) => ["defect", name]));
  process.env.NODE_OPTIONS = `--import=${new URL(`defects.mjs?${query}`, import.meta.url)}`;
}
// Exiting ends the daemon and removes the folder.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const checks = [
  ...(options.refreshes > 0 ? await soakUptime({ ...options, interval: Number(options.interval) }, console.error) : []),
  ...(options.kills > 0 ? await soakCrashes(options, console.error) : []),
];
console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB\n`,
);
console.log(report(checks));
process.exit(checks.length > 0 && checks.every(({ holds }) => holds) ? 0 : 1);
