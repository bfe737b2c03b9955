import { randomBytes } from "node:crypto";
import type { Command } from "commander";
import { configFrom } from "../config/config.ts";
import { parseYaml } from "../input/yaml.ts";
import { startDaemon } from "../server/daemon.ts";
import { startSimulator } from "../simulator/bmc.ts";
import { DRIFT_MS, drift } from "../simulator/drift.ts";
import { loadMachine, MACHINES } from "../simulator/machines.ts";
import { createLog, logLevelOption, stopOnSignal } from "./lifetime.ts";
import { asUsage } from "./usage.ts";

async function demo(options: { readonly listen: string; readonly logLevel: string }): Promise<void> {
  const bmcs = await Promise.all(
    MACHINES.map((name) => startSimulator(loadMachine(name), { requestMs: 20, keepLog: false })),
  );
  const move = (): void => {
    for (const { tree } of bmcs) drift(tree);
  };
  move();
  setInterval(move, DRIFT_MS);

  const token = randomBytes(16).toString("hex");
  const spec = {
    listen: options.listen,
    admin: { token },
    auths: { demo: { username: bmcs[0]?.username, password: bmcs[0]?.password } },
    defaults: { auth: "demo", interval: "5s" },
    targets: bmcs.map(({ url, fingerprint }, at) => ({
      name: MACHINES[at],
      address: url,
      tls: { fingerprint },
      labels: { rack: `r${1 + (at % 2)}` },
    })),
  };
  const config = asUsage(() => configFrom(parseYaml("demo", JSON.stringify(spec)), {}));
  const { url, fleet, stop } = await startDaemon({ config, log: createLog(options.logLevel) });
  stopOnSignal(stop);
  await Promise.all(fleet.all().map((target) => target.crawlNow()));
  console.log(`hw-exporter is crawling ${MACHINES.length} simulated servers: ${MACHINES.join(", ")}.

  Web console       ${url}/#token=${token}
  All metrics       ${url}/metrics
  One server        ${url}/metrics?target=gpu-node
  The failed part   curl -s '${url}/metrics?target=failed-drive' | grep '^hw_problem{'
  Its raw package   curl -H 'Authorization: Bearer ${token}' '${url}/api/export/json?target=failed-drive'

Press Ctrl-C to stop.`);
}

export function addDemo(program: Command): void {
  program
    .command("demo")
    .description("serve a small simulated fleet, with moving readings and a failed drive")
    .option("--listen <address>", "where to serve", "127.0.0.1:9105")
    .addOption(logLevelOption("warn"))
    .action(demo);
}
