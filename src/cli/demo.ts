import { randomBytes } from "node:crypto";
import type { Command } from "commander";
import { configFrom } from "../config/config.ts";
import { parseYaml } from "../input/yaml.ts";
import { startDaemon } from "../server/daemon.ts";
import { startSimulator } from "../simulator/bmc.ts";
import { demoTree } from "../simulator/demo/copy.ts";
import { FAILURE, failPowerSupply } from "../simulator/demo/failure.ts";
import { DEMO_FLEET } from "../simulator/demo/fleet.ts";
import { DRIFT_MS, drift } from "../simulator/drift.ts";
import { createLog, logLevelOption, stopOnSignal } from "./lifetime.ts";
import { asUsage } from "./usage.ts";

async function demo(options: { readonly listen: string; readonly logLevel: string }): Promise<void> {
  const bmcs = await Promise.all(
    DEMO_FLEET.map(async (machine) => {
      const faults = machine.isDead ? (["reset"] as const) : [];
      return { machine, bmc: await startSimulator(demoTree(machine), { requestMs: 20, keepLog: false, faults }) };
    }),
  );
  const move = (): void => {
    for (const { bmc } of bmcs) drift(bmc.tree);
  };
  move();
  setInterval(move, DRIFT_MS);

  const token = randomBytes(16).toString("hex");
  const spec = {
    listen: options.listen,
    admin: { token },
    auths: { demo: { username: bmcs[0]?.bmc.username, password: bmcs[0]?.bmc.password } },
    defaults: { auth: "demo", interval: "5s" },
    targets: bmcs.map(({ machine: { name, site, rack }, bmc: { url, fingerprint } }) => ({
      name,
      address: url,
      tls: { fingerprint },
      labels: { site, rack },
    })),
  };
  const config = asUsage(() => configFrom(parseYaml("demo", JSON.stringify(spec)), {}));
  const { url, fleet, stop } = await startDaemon({ config, log: createLog(options.logLevel) });
  stopOnSignal(stop);
  await Promise.all(fleet.all().map((target) => target.crawlNow()));
  setTimeout(() => {
    for (const { machine, bmc } of bmcs) if (machine.name === FAILURE.target) failPowerSupply(bmc.tree);
    console.log(`${FAILURE.part} of ${FAILURE.target} has just failed. The next crawl will find it.`);
  }, FAILURE.afterSeconds * 1000);
  console.log(`hw-exporter is crawling ${DEMO_FLEET.length} simulated servers at two sites.

  Web console       ${url}/#token=${token}
  All metrics       ${url}/metrics
  One server        ${url}/metrics?target=gpu-node
  The failed part   curl -s '${url}/metrics?target=failed-drive' | grep '^hw_problem{'
  Its raw package   curl -H 'Authorization: Bearer ${token}' '${url}/api/export/json?target=failed-drive'

failed-drive has a failed drive, gpu-node has a GPU on too few PCIe lanes, and dead-bmc does not answer.
In ${FAILURE.afterSeconds} seconds, ${FAILURE.part} of ${FAILURE.target} will fail. Watch it in the console.

Press Ctrl-C to stop.`);
}

export function addDemo(program: Command): void {
  program
    .command("demo")
    .description("serve a small simulated fleet, with moving readings, a failed drive and a failure to watch")
    .option("--listen <address>", "where to serve", "127.0.0.1:9105")
    .addOption(logLevelOption("warn"))
    .action(demo);
}
