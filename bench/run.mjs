// Runs the benchmarks, or those that are named. docs/performance.md explains them.
import { cpus } from "node:os";
import { bmcLoad } from "./bmc-load.mjs";
import { consoleSpeed } from "./console.mjs";
import { eventDelay } from "./events.mjs";
import { mixedSite, treeSize } from "./scale.mjs";
import { stalls } from "./stalls.mjs";

const BENCHMARKS = {
  load: bmcLoad,
  events: eventDelay,
  stalls,
  tree: treeSize,
  site: mixedSite,
  console: consoleSpeed,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!names.every((name) => Object.hasOwn(BENCHMARKS, name))) {
  console.error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of names) {
  console.log(`\n${name}`);
  console.table(await BENCHMARKS[name]());
}
