// The time from a BMC's event to the failure in /metrics.
import { setTimeout as sleep } from "node:timers/promises";
import { startSimulator } from "../dist/simulator/bmc.js";
import { loadMachine } from "../dist/simulator/machines.js";
import { percentile, total, until, withDaemon } from "./daemon.mjs";
import { TYPICAL } from "./machines.mjs";

const TRIALS = 10;

export async function eventDelay() {
  const bmc = await startSimulator(loadMachine("gpu-node"), TYPICAL);
  const drive = Object.keys(bmc.tree).find((path) => /\/Drives\/[^/]+$/.test(path));
  return withDaemon([bmc], { interval: "1h", max_age: "2h", events: true }, async (daemon) => {
    await until("the event stream", () => bmc.emit(drive) > 0);
    const delays = [];
    for (let trial = 0; trial < TRIALS; trial++) {
      await sleep(1500);
      const [Health, value] = trial % 2 === 0 ? ["Critical", 2] : ["OK", 0];
      bmc.tree[drive] = { ...bmc.tree[drive], Status: { State: "Enabled", Health } };
      const start = performance.now();
      bmc.emit(drive);
      await until("the new health", async () => total(await daemon.scrape(0), "hw_drive_health") === value, 10);
      delays.push(Math.round(performance.now() - start));
    }
    return [{ events: TRIALS, "median, ms": percentile(delays, 0.5), "longest, ms": Math.max(...delays) }];
  });
}
