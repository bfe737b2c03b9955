/** The package works where it is installed, away from the checkout. npm needs its registry or a full cache. */
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, delimiter } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { DEMO_FLEET } from "../../src/simulator/demo/fleet.ts";
import { scrape } from "../support/exposition.ts";
import { folderWith, inProject, machineFile } from "../support/files.ts";
import { cli, METRICS_URL, start } from "../support/process.ts";
import { valuesOf } from "../support/trees.ts";
import { freePorts, guideBlocks, outputOf, textOf } from "./deploy-support.ts";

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

/** Prometheus looks each second, and an alert on a part waits two of them. */
function shortenWaits(site) {
  const edit = (name, change) => writeFileSync(site(name), change(readFileSync(site(name), "utf8")));
  edit("prometheus.yml", (text) => text.replace("15s", "1s").replace('/sd"', '/sd", refresh_interval: 1s'));
  edit("alerts.yml", (text) => text.replace(/^( +interval:) \w+$/gm, "$1 1s").replace(/^( +for:) 2m$/gm, "$1 2s"));
}

test("the guide leads from the tarball to a firing alert for the failed drive", async () => {
  const home = folderWith();
  const packed = await tarball(await copyOfWorkingTree());
  cpSync(packed, home(basename(packed)));
  const free = await freePorts(4);
  const ports = { 8443: free[0], 8444: free[1], 9105: free[2], 9090: free[3] };
  const [install, init, bmcs, probe, daemons, alerts] = guideBlocks("The first alert", "sh").map((block) =>
    block.replace(/(?<=127\.0\.0\.1:)\d+/g, (port) => ports[port]).trim(),
  );
  const env = {
    PATH: home("prefix/bin") + delimiter + process.env.PATH,
    npm_config_prefix: home("prefix"),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
  };
  const shell = (script, more) => outputOf("sh", ["-ec", script], { cwd: home(), env: { ...env, ...more } });
  const LOCAL = { no_proxy: "*" };
  // The shell becomes the background job, so that the job ends with the test.
  const background = (block) =>
    block
      .split("\n")
      .map((line) =>
        start("sh", ["-ec", `exec ${line.replace(/ &$/, "")}`], { cwd: home(), env: { ...env, ...LOCAL } }),
      );
  const patiently = (check) => vi.waitFor(check, { timeout: 120_000, interval: 500 });

  await shell(install);
  await shell(`${init} --listen 127.0.0.1:${ports[9105]}`);
  expect(readdirSync(home("site/dashboards"))).toEqual(readdirSync(inProject("monitoring/dashboards")));
  await shell("promtool check config site/prometheus.yml");
  shortenWaits((name) => home("site", name));
  for (const bmc of background(bmcs)) await patiently(() => bmc.printed(/https:/));
  expect(await shell(probe)).toMatch(/node2 .*LS-4120/);
  background(daemons);
  const firing = await patiently(async () => {
    const { data } = JSON.parse(await shell(alerts, LOCAL));
    const found = data.alerts.filter(({ state }) => state === "firing");
    expect(found).toMatchObject([{ labels: { target: "node2", rack: "a1", kind: "drive" } }]);
    return found[0];
  });
  expect(textOf("docs/deploy.md")).toContain(`\`${firing.labels.alertname}\` says \`${firing.annotations.summary}\``);
  const headers = { authorization: `Bearer ${readFileSync(home("site/admin-token"), "utf8").trim()}` };
  expect((await fetch(`http://127.0.0.1:${ports[9105]}/api/targets`, { headers })).status).toBe(200);
});

test("installed from a git URL, init, metrics and demo run", async () => {
  const source = await gitUrl(await copyOfWorkingTree());
  const home = folderWith({ "package.json": { private: true } });
  await mustRun(home(), "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  const binary = home("node_modules/.bin/hw-exporter");

  await mustRun(home(), binary, "init", "site");
  await mustRun(home(), binary, "check-config", "site/config.yml");
  for (const file of ["alerts.yml", "hw-exporter.service"]) expect(existsSync(home("site", file)), file).toBe(true);

  const printed = await mustRun(home(), binary, "metrics", machineFile("failed-drive"));
  expect(printed).toMatch(/^hw_drive_health\{.*\} 2$/m);
  expect(printed).toBe((await cli(["metrics", machineFile("failed-drive")])).stdout);

  const demo = start(binary, ["demo", "--listen", "127.0.0.1:0"], { cwd: home() });
  expect(valuesOf(await scrape(`${await demo.printed(METRICS_URL)}/metrics`), "hw_up")).toEqual(
    DEMO_FLEET.map(({ isDead }) => (isDead ? 0 : 1)),
  );
  expect((await fetch(`${await demo.printed(METRICS_URL)}/console/main.js`)).status).toBe(200);
  expect((await demo.stop()).code).toBe(0);
});
