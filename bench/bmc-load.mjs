// What a refresh costs a typical BMC, beside the baseline: a sequential crawl of the whole tree.

import { RedfishCollector } from "../dist/collectors/redfish/collector.js";
import { Secret } from "../dist/collectors/secret.js";
import { buildMachine } from "../dist/machine/builder.js";
import { loadRules } from "../dist/rules/load.js";
import { startSimulator } from "../dist/simulator/bmc.js";
import { loadMachine, MACHINES } from "../dist/simulator/machines.js";
import { largeGpuMachine } from "./large-gpu.mjs";
import { TYPICAL } from "./machines.mjs";

const ROUNDS = 10;
const rules = loadRules();

function collectorFor(bmc, scope, settings) {
  const credentials = { method: "auto", username: bmc.username, secret: new Secret(bmc.password) };
  const common = {
    origin: bmc.url,
    tls: { insecure: true },
    timeoutMs: 30_000,
    maxDocuments: 10_000,
    maxAgeMs: 3_600_000,
  };
  return new RedfishCollector({ settings: { ...common, ...settings }, scope, credentials: () => [credentials] });
}

async function cost(bmc, rounds, crawl) {
  const [requests, start] = [bmc.stats.requests, performance.now()];
  for (let round = 0; round < rounds; round++) await crawl();
  const seconds = (performance.now() - start) / 1000 / rounds;
  return `${((bmc.stats.requests - requests) / rounds).toFixed(rounds > 1 ? 1 : 0)} in ${seconds.toFixed(2)} s`;
}

async function measure(name, tree) {
  const bmc = await startSimulator(tree, TYPICAL);
  const baseline = collectorFor(bmc, { roots: rules.roots, wants: () => true }, { concurrency: 1, expand: false });
  const ours = collectorFor(bmc, rules, { concurrency: 4, expand: true });
  const row = { machine: name, "baseline requests": await cost(bmc, 1, () => baseline.discover()) };
  let machine;
  row.discovery = await cost(bmc, 1, async () => {
    machine = buildMachine(await ours.discover(), rules);
  });
  row.refresh = await cost(bmc, ROUNDS, () => ours.refresh(machine.needs()));
  row.series = [...machine.series.values()].flat().length;
  await Promise.all([baseline.close(), ours.close()]);
  await bmc.close();
  return row;
}

export const bmcLoad = () =>
  Promise.all([
    ...MACHINES.map((name) => measure(name, loadMachine(name))),
    measure("large GPU machine", largeGpuMachine()),
  ]);
