// The daemon's CPU and memory on a mixed site, and as one machine's tree grows.
import { startSimulator } from "../dist/simulator/bmc.js";
import { loadMachine, MACHINES } from "../dist/simulator/machines.js";
import { percentile, total, until, withDaemon } from "./daemon.mjs";
import { largeGpuMachine } from "./large-gpu.mjs";
import { grown, keepMoving, oneOf, TYPICAL } from "./machines.mjs";
import { longestScrapeDuring, scrapeRound } from "./scraper.mjs";

const ROUNDS = 2;
const dropConnection = ({ request }) => {
  request.socket.destroy();
  return "handled";
};

/** `models` has a tree for each target, or undefined for a dead BMC. */
async function measure(models, intervalMs, delays) {
  const machines = models.map((model, index) => oneOf(model ?? {}, index));
  const bmcs = await Promise.all(
    machines.map(({ tree }, index) =>
      startSimulator(tree, { ...delays, keepLog: false, intercept: models[index] ? undefined : dropConnection }),
    ),
  );
  const stopMoving = keepMoving(machines, intervalMs);
  const live = [...models.keys()].filter((index) => models[index]);
  return withDaemon(bmcs, { interval: `${intervalMs}ms` }, async (daemon) => {
    const urls = live.map((index) => `${daemon.url}/metrics?target=node${index}`);
    const start = Date.now();
    for (const index of live)
      await until("a first crawl", async () => total(await daemon.scrape(index), "hw_up") === 1);
    const allUp = (Date.now() - start) / 1000;
    const usages = [await daemon.usage()];
    const scrapes = [];
    // The first round is not measured: it holds the planning of each target's refreshes.
    for (let round = 0; round <= ROUNDS; round++) {
      const ofRound = await scrapeRound(urls, intervalMs);
      if (round > 0) scrapes.push(...ofRound);
      usages.push(await daemon.usage());
    }
    const all = (key) => scrapes.map((scrape) => scrape[key]);
    const whole = await longestScrapeDuring(urls[0], async () =>
      (await fetch(`${daemon.url}/metrics`)).body.pipeTo(new WritableStream()),
    );
    return {
      targets: models.length,
      "mean series": Math.round(all("series").reduce((sum, count) => sum + count) / scrapes.length),
      "all up, s": Math.round(allUp),
      "discovery CPU, ms": Math.round(usages[0].cpuMs / live.length),
      "refresh and scrape CPU, ms": Number(((usages.at(-1).cpuMs - usages[1].cpuMs) / scrapes.length).toFixed(1)),
      MiB: Math.round(Math.max(...usages.map(({ mib }) => mib))),
      "p99 scrape, ms": Math.round(percentile(all("ms"), 0.99)),
      "longest scrape, ms": Math.round(percentile(all("ms"), 1)),
      "p99 age, s": Math.round(percentile(all("age"), 0.99)),
      "whole /metrics, ms": whole.workMs,
      "longest scrape meanwhile, ms": whole.longestMs,
    };
  }).finally(stopMoving);
}

/** The test machines in turn. One machine in 200 is a large GPU machine, and one BMC in 50 is dead. */
export async function mixedSite() {
  const [usual, large] = [MACHINES.map((name) => loadMachine(name)), largeGpuMachine()];
  const models = Array.from({ length: Number(process.env.TARGETS ?? 1000) }, (_, index) => {
    if (index % 50 === 49) return undefined;
    return index % 200 === 20 ? large : usual[index % usual.length];
  });
  return measure(models, 60_000, TYPICAL);
}

export async function treeSize() {
  const rows = {};
  for (const size of [500, 5000])
    rows[`${size} documents`] = await measure(new Array(10).fill(grown("gpu-node", size)), 20_000, {});
  return rows;
}
