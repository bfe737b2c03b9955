import { spawn } from "node:child_process";
import { closeSync, existsSync, openSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { bmcOf, eventually, specFor } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";
import { startCli } from "../support/process.ts";

async function keepsCrawling(stderr, spoil = () => {}) {
  const bmc = await bmcOf("power8");
  const path = folderWith({ "config.yml": specFor({ bmc }, { defaults: { interval: "10ms" } }) });
  const args = [inProject("dist/cli/main.js"), "serve", "--config", path("config.yml")];
  const child = spawn(process.execPath, args, { stdio: ["ignore", "ignore", stderr] });
  onTestFinished(() => void child.kill("SIGKILL"));
  spoil(child);
  await eventually(() => expect(bmc.stats.requests).toBeGreaterThan(100));
  child.kill("SIGTERM");
  await eventually(() => expect([child.exitCode, bmc.sessions.size]).toEqual([0, 0]));
}

test("the daemon outlives a closed log", () => keepsCrawling("pipe", (child) => child.stderr.destroy()));

test.runIf(existsSync("/dev/full"))("the daemon outlives a log on a full disk", () => {
  const full = openSync("/dev/full", "w");
  onTestFinished(() => closeSync(full));
  return keepsCrawling(full);
});

test("a log that nobody reads holds nothing up, and its backlog is bounded", async () => {
  const script = `
    const log = (await import("${pathToFileURL(inProject("dist/cli/lifetime.js"))}")).createLog("info");
    for (let count = 0; count < 2000; count++) log.info("x".repeat(10_000));
    process.exit(process.stderr.writableLength < 5e6 ? 0 : 1);`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script]);
  onTestFinished(() => void child.kill("SIGKILL"));
  await eventually(() => expect(child.exitCode).toBe(0));
});

test.each(['throw new Error("a bug")', 'Promise.reject(new Error("a bug"))'])(
  "%s logs out and exits 1",
  async (bug) => {
    const bmc = await bmcOf("power8");
    const path = folderWith({ "config.yml": specFor({ bmc }), "bug.mjs": `process.on("SIGUSR2", () => { ${bug}; });` });
    const env = { NODE_OPTIONS: `--import=${pathToFileURL(path("bug.mjs"))}` };
    const daemon = startCli(["serve", "--config", path("config.yml")], { env });
    await daemon.printed(/(bmc: up)/);
    const { code, stderr } = await daemon.stop("SIGUSR2");
    expect([code, bmc.sessions.size, stderr]).toEqual([1, 0, expect.stringContaining("Error: a bug")]);
  },
);
