/** The package works where it is installed, away from the checkout. npm needs its registry or a full cache. */
import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { MACHINES } from "../../src/simulator/machines.ts";
import { scrape } from "../support/exposition.ts";
import { folderWith, inProject, machineFile } from "../support/files.ts";
import { cli, METRICS_URL, start } from "../support/process.ts";
import { valuesOf } from "../support/trees.ts";
import { outputOf } from "./deploy-support.ts";

const mustRun = (cwd, program, ...args) => outputOf(program, args, { cwd });

/** What a clone would hold if all were committed. Packing builds, and must not rewrite the dist/ that other tests run. */
async function copyOfWorkingTree() {
  const copy = folderWith();
  const files = await mustRun(inProject(), "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0")) if (file && existsSync(inProject(file))) cpSync(inProject(file), copy(file));
  return copy;
}

async function tarball(copy) {
  symlinkSync(inProject("node_modules"), copy("node_modules"));
  await mustRun(copy(), "npm", "pack");
  return copy(readdirSync(copy()).find((file) => file.endsWith(".tgz")));
}

async function gitUrl(copy) {
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"].flatMap((s) => ["-c", s]);
  for (const args of [["init"], ["add", "."], [...settings, "commit", "-m", "Copy the working tree"]])
    await mustRun(copy(), "git", ...args);
  return `git+${pathToFileURL(copy())}`;
}

test.each([
  ["npm pack", tarball],
  ["a git URL", gitUrl],
])("installed from %s, metrics and demo run", async (_, sourceFrom) => {
  const source = await sourceFrom(await copyOfWorkingTree());
  const home = folderWith({ "package.json": { private: true } });
  await mustRun(home(), "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  const binary = home("node_modules/.bin/hw-exporter");

  const printed = await mustRun(home(), binary, "metrics", machineFile("failed-drive"));
  expect(printed).toMatch(/^hw_drive_health\{.*\} 2$/m);
  expect(printed).toBe((await cli(["metrics", machineFile("failed-drive")])).stdout);

  const demo = start(binary, ["demo", "--listen", "127.0.0.1:0"], { cwd: home() });
  expect(valuesOf(await scrape(`${await demo.printed(METRICS_URL)}/metrics`), "hw_up")).toEqual(MACHINES.map(() => 1));
  expect((await fetch(`${await demo.printed(METRICS_URL)}/console/main.js`)).status).toBe(200);
  expect((await demo.stop()).code).toBe(0);
});
