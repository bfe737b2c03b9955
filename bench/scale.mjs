// The daemon's CPU and memory as the fleet grows, and as one machine's tree does.
import { setTimeout as sleep } from "node:timers/promises";
import { startSimulator } from "../dist/simulator/bmc.js";
import { loadMachine } from "../dist/simulator/machines.js";
import { percentile, total, until, withDaemon } from "./daemon.mjs";
import { fleetOf, grown, TYPICAL } from "./machines.mjs";

/** Scrapes each target once, spread over an interval, as Prometheus does. */
function scrapeRound(daemon, count, intervalMs) {
  const scrape = async (_, index) => {
    await sleep((index * intervalMs) / count);
    const start = performance.now();
    const text = await daemon.scrape(index);
    const ms = performance.now() - start;
    return { ms, age: Date.now() / 1000 - total(text, "hw_snapshot_timestamp_seconds") };
  };
  return Promise.all(Array.from({ length: count }, scrape));
}

/** Scrapes the whole fleet, and meanwhile sees how long single targets have to wait. */
async function wholeScrape(daemon) {
  const start = performance.now();
  let seconds;
  const whole = fetch(`${daemon.url}/metrics`).then(async ({ body }) => {
    await body.pipeTo(new WritableStream());
    seconds = (performance.now() - start) / 1000;
  });
  const waits = [];
  while (seconds === undefined) waits.push((await scrapeRound(daemon, 1, 0))[0].ms);
  await whole;
  return `${seconds.toFixed(1)} s, others wait ${percentile(waits, 0.99).toFixed(0)} ms`;
}

async function measure(makeTree, count, intervalMs, rounds, delays) {
  const { trees, move } = fleetOf(makeTree, count);
  const bmcs = await Promise.all(trees.map((tree) => startSimulator(tree, { ...delays, keepLog: false })));
  const mover = setInterval(move, intervalMs / 2);
  return withDaemon(bmcs, { interval: `${intervalMs}ms` }, async (daemon) => {
    const start = Date.now();
    for (const index of bmcs.keys())
      await until("a first crawl", async () => total(await daemon.scrape(index), "hw_up") === 1);
    const allUp = (Date.now() - start) / 1000;
    const cold = await daemon.usage();
    await scrapeRound(daemon, count, intervalMs);
    const before = await daemon.usage();
    const scrapes = [];
    for (let round = 0; round < rounds; round++) scrapes.push(...(await scrapeRound(daemon, count, intervalMs)));
    const after = await daemon.usage();
    const text = await daemon.scrape(0);
    return {
      targets: count,
      documents: total(text, "hw_snapshot_documents"),
      series: text.match(/^hw_.*resource=/gm).length,
      "all up, s": Math.round(allUp),
      "discovery CPU, ms": Math.round(cold.cpuMs / count),
      "refresh and scrape CPU, ms": Number(((after.cpuMs - before.cpuMs) / scrapes.length).toFixed(1)),
      MiB: Math.round(Math.max(cold.mib, before.mib, after.mib)),
      "p99 scrape, ms": Math.round(
        percentile(
          scrapes.map(({ ms }) => ms),
          0.99,
        ),
      ),
      "p99 age, s": Math.round(
        percentile(
          scrapes.map(({ age }) => age),
          0.99,
        ),
      ),
      "whole /metrics": await wholeScrape(daemon),
    };
  }).finally(() => clearInterval(mover));
}

export async function fleetSize() {
  const rows = [];
  for (const count of [100, 1000]) rows.push(await measure(() => loadMachine("gpu-node"), count, 60_000, 2, TYPICAL));
  return rows;
}

export async function treeSize() {
  const rows = [];
  for (const size of [500, 5000]) rows.push(await measure(() => grown("gpu-node", size), 10, 20_000, 2, {}));
  // Moving the readings of such trees stalls this process, so its times would not be the daemon's.
  return rows.map((row) =>
    Object.fromEntries(Object.entries(row).filter(([name]) => !/^(all up|p99|whole)/.test(name))),
  );
}
