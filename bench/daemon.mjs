// Runs the built daemon in a process of its own, and measures it from outside.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

export const ADMIN_TOKEN = "a-token-for-benchmarks-only";

export async function until(what, probe, seconds = 900) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(20)) if (await probe()) return;
  throw new Error(`waited ${seconds} s for ${what}`);
}

/** The sum of a metric's series in a scrape. */
export function total(text, name) {
  return [...text.matchAll(new RegExp(`^${name}(?:\\{.*\\})? (\\S+)$`, "gm"))].reduce(
    (sum, [, value]) => sum + Number(value),
    0,
  );
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

/** A configuration for simulated BMCs, which are named node0, node1 and so on. */
export function configFor(bmcs, defaults) {
  return {
    listen: "127.0.0.1:0",
    auths: { simulator: { username: "monitor", password: "simulated" } },
    defaults: { auth: "simulator", tls: { mode: "insecure" }, ...defaults },
    targets: bmcs.map(({ url }, index) => ({ name: `node${index}`, address: url })),
  };
}

export async function serve(file, onLog = () => {}) {
  const child = spawn(process.execPath, [MAIN, "serve", "--config", file], { stdio: ["ignore", "inherit", "pipe"] });
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  const ended = once(child, "close").then(() => process.off("exit", kill));
  const url = await new Promise((resolve, reject) => {
    let last = "";
    createInterface(child.stderr).on("line", (line) => {
      last = line;
      onLog(line);
      const serving = /serving (http:[^"]+)\/metrics/.exec(line);
      if (serving) resolve(serving[1]);
    });
    ended.then(() => reject(new Error(`the daemon ended: ${last}`)));
  });
  const get = async (path, headers) => (await fetch(url + path, { headers })).text();
  return {
    url,
    child,
    get,
    scrape: (index) => get(`/metrics?target=node${index}`),
    async usage() {
      const text = await get("/metrics/exporter");
      return {
        cpuMs: total(text, "process_cpu_seconds_total") * 1000,
        mib: total(text, "process_resident_memory_bytes") / 2 ** 20,
        text,
      };
    },
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      await ended;
    },
  };
}

/** Runs `body` with a daemon on `bmcs`, then ends them all. */
export async function withDaemon(bmcs, defaults, body) {
  const folder = mkdtempSync(join(tmpdir(), "hw-exporter-bench-"));
  writeFileSync(
    join(folder, "config.yml"),
    JSON.stringify({ ...configFor(bmcs, defaults), admin: { token: ADMIN_TOKEN } }),
  );
  const daemon = await serve(join(folder, "config.yml"));
  try {
    return await body(daemon);
  } finally {
    await daemon.stop();
    await Promise.all(bmcs.map((bmc) => bmc.close()));
    rmSync(folder, { recursive: true });
  }
}
