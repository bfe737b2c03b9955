// Scrapes from a thread of its own, so that the simulated BMCs' pauses are not taken for the daemon's.
import { once } from "node:events";
import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { gunzipSync } from "node:zlib";
import { total } from "./daemon.mjs";

async function timed(url) {
  const start = performance.now();
  const [reply] = await once(get(url, { headers: { "accept-encoding": "gzip" } }), "response");
  const body = await buffer(reply);
  const ms = performance.now() - start;
  const text = String(gunzipSync(body));
  return {
    ms,
    age: Date.now() / 1000 - total(text, "hw_snapshot_timestamp_seconds"),
    series: text.match(/^hw_/gm).length,
  };
}

/** Scrapes each URL once, spread evenly over `intervalMs`, as Prometheus does. */
export async function scrapeRound(urls, intervalMs) {
  const worker = new Worker(new URL(import.meta.url), { workerData: { urls, intervalMs } });
  const [scrapes] = await once(worker, "message");
  await worker.terminate();
  return scrapes;
}

/** Scrapes one URL again and again while `work` runs. Gives the longest scrape, and the time of the work, in ms. */
export async function longestScrapeDuring(url, work) {
  const worker = new Worker(new URL(import.meta.url), { workerData: { url } });
  await once(worker, "message");
  const start = performance.now();
  await work();
  const workMs = Math.round(performance.now() - start);
  worker.postMessage("stop");
  const [longestMs] = await once(worker, "message");
  await worker.terminate();
  return { workMs, longestMs: Math.round(longestMs) };
}

async function scrapeUntilStopped(url) {
  let [isStopped, longest] = [false, 0];
  parentPort.once("message", () => {
    isStopped = true;
  });
  await timed(url);
  parentPort.postMessage("ready");
  for (; !isStopped; await sleep(5)) longest = Math.max(longest, (await timed(url)).ms);
  return longest;
}

if (!isMainThread) {
  const { url, urls, intervalMs } = workerData;
  const inTurn = (one, at) => sleep((at * intervalMs) / urls.length).then(() => timed(one));
  parentPort.postMessage(await (url ? scrapeUntilStopped(url) : Promise.all(urls.map(inTurn))));
}
