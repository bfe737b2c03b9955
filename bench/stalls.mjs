// How long a small machine's scrape waits while the daemon works on a large GPU machine. The baseline is an idle daemon.
import { setTimeout as sleep } from "node:timers/promises";
import { startSimulator } from "../dist/simulator/bmc.js";
import { drift } from "../dist/simulator/drift.js";
import { loadMachine } from "../dist/simulator/machines.js";
import { ADMIN_TOKEN, total, until, withDaemon } from "./daemon.mjs";
import { largeGpuMachine } from "./large-gpu.mjs";
import { longestScrapeDuring } from "./scraper.mjs";

export async function stalls() {
  const tree = largeGpuMachine();
  // The large machine does not answer until the baseline has been taken.
  let letThrough;
  const gate = new Promise((resolve) => {
    letThrough = resolve;
  });
  const bmcs = [
    await startSimulator(loadMachine("rack-classic")),
    await startSimulator(tree, { intercept: () => gate }),
  ];
  return withDaemon(bmcs, { interval: "1h", max_age: "3h" }, async (daemon) => {
    const up = (index) => until("a first crawl", async () => total(await daemon.scrape(index), "hw_up") === 1);
    async function api(path, options) {
      const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
      const reply = await fetch(`${daemon.url}/api/${path}`, { ...options, headers });
      if (!reply.ok) throw new Error(`${path}: ${await reply.text()}`);
      return reply.arrayBuffer();
    }
    const refresh = () => api("refresh?target=node1", { method: "POST" });
    let bundle;
    const works = {
      "nothing (baseline)": () => sleep(3000),
      discovery() {
        letThrough();
        return up(1);
      },
      "first refresh": refresh,
      "refresh with new readings"() {
        drift(tree);
        return refresh();
      },
      "refresh with a failed GPU"() {
        const path = "/redfish/v1/Systems/Node/Processors/GPU5";
        tree[path] = { ...tree[path], Status: { State: "Enabled", Health: "Critical" } };
        return refresh();
      },
      inventory: () => api("inventory?target=node1"),
      async "export as ZIP"() {
        bundle = await api("export/json?target=node1&format=zip");
      },
      "anonymized export": () => api("export/json?target=node1&anonymize=true"),
      upload: () => api("upload", { method: "POST", body: bundle }),
    };
    await up(0);
    const rows = {};
    for (const [name, work] of Object.entries(works)) {
      const { workMs, longestMs } = await longestScrapeDuring(`${daemon.url}/metrics?target=node0`, work);
      rows[name] = { "takes, ms": workMs, "longest scrape, ms": longestMs };
    }
    return rows;
  });
}
