/** The systemd unit and the compose file, as far as they run without systemd and Docker. */
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter } from "node:path";
import { load } from "js-yaml";
import { expect, test, vi } from "vitest";
import { DEMO_FLEET } from "../../src/simulator/demo/fleet.ts";
import { folderWith, inProject } from "../support/files.ts";
import { METRICS_URL, run, start, startCli } from "../support/process.ts";
import { freePorts, outputOf, textOf } from "./deploy-support.ts";

const patiently = (check) => vi.waitFor(check, { timeout: 120_000, interval: 500 });

/** The committed rules, looked at each second instead of each minute. */
const quickened = (alerts) => alerts.replace(/^( +interval:) 1m$/gm, "$1 1s");

/** A folder with the command in its bin/, and a way to run shell commands there. */
function installed(files = {}) {
  const command = `#!/bin/sh\nexec '${process.execPath}' '${inProject("dist/cli/main.js")}' "$@"\n`;
  const path = folderWith({ ...files, "bin/hw-exporter": command });
  chmodSync(path("bin/hw-exporter"), 0o755);
  const env = { PATH: path("bin") + delimiter + process.env.PATH, no_proxy: "*" };
  return { path, shell: (script, more) => start("sh", ["-ec", script], { cwd: path(), env: { ...env, ...more } }) };
}

const UNIT = textOf("deploy/systemd/hw-exporter.service");

test("systemd finds no fault in the unit, and rates its exposure low", async () => {
  // verify insists that the command is installed.
  const unit = UNIT.replace(/^(Exec\w+)=hw-exporter /gm, `$1=${process.execPath} `);
  const file = folderWith({ "hw-exporter.service": unit })("hw-exporter.service");
  expect(await run("systemd-analyze", ["verify", "--recursive-errors=no", file])).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
  await outputOf("systemd-analyze", ["security", "--offline=true", "--threshold=20", file]);
});

test("the unit's commands start and reload the exporter, and a mistake fails the reload", async () => {
  const { path, shell } = installed({ "config.yml": "{}" });
  const commands = (key) =>
    UNIT.match(new RegExp(`(?<=^${key}=).*`, "gm"))
      .join("\n")
      .replaceAll("/etc/hw-exporter", path());
  const service = shell(`exec ${commands("ExecStart")}`, { ARGS: "--listen 127.0.0.1:0" });
  await service.printed(METRICS_URL);
  const reload = async () => (await shell(commands("ExecReload"), { MAINPID: service.child.pid }).ended).code;
  expect(await reload()).toBe(0);
  await service.printed(/configuration was reloaded/);
  writeFileSync(path("config.yml"), "targts: []");
  const refused = Number(commands("RestartPreventExitStatus"));
  expect([await reload(), (await shell(commands("ExecStart"), { ARGS: "" }).ended).code]).toEqual([refused, refused]);
  expect((await service.stop()).code).toBe(0);
});

const { services } = load(textOf("deploy/compose/compose.yml"));

/** The file of this repository that a container finds at a path. */
function mounted(service, path) {
  const [source, target] = service.volumes.map((volume) => volume.split(":")).find(([, at]) => path.startsWith(at));
  return inProject("deploy/compose", source, path.slice(target.length));
}

test("compose's Prometheus scrapes its exporter, and sees the failed drive", async () => {
  const command = services["hw-exporter"].command.map((word) => word.replace(":9105", "127.0.0.1:0"));
  const { host } = new URL(await startCli(command).printed(METRICS_URL));
  const read = (name) => readFileSync(mounted(services.prometheus, `/etc/prometheus/${name}`), "utf8");
  const config = read("prometheus.yml").replaceAll("hw-exporter:9105", host).replace("15s", "1s");
  const cwd = folderWith({ "prometheus.yml": config, "alerts.yml": quickened(read("alerts.yml")) })();
  const address = `127.0.0.1:${(await freePorts(1))[0]}`;
  start("prometheus", ["--config.file=prometheus.yml", "--storage.tsdb.path=data", `--web.listen-address=${address}`], {
    cwd,
  });
  const query = async (query) =>
    (await (await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`)).json()).data.result;
  await patiently(async () => {
    expect(await query("up == 1")).toHaveLength(DEMO_FLEET.length + 1);
    expect(await query('ALERTS{alertname="HardwarePartFailed",kind="drive"}')).toMatchObject([
      { metric: { target: "failed-drive" } },
    ]);
  });
});

test("compose's Grafana is given files that are there", () => {
  const { grafana } = services;
  const provisioned = (file) => load(readFileSync(mounted(grafana, `/etc/grafana/provisioning/${file}`), "utf8"));
  expect(Object.keys(services)).toContain(
    new URL(provisioned("datasources/prometheus.yml").datasources[0].url).hostname,
  );
  const folder = provisioned("dashboards/hw-exporter.yml").providers[0].options.path;
  for (const file of [`${folder}/machine.json`, grafana.environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH])
    expect(existsSync(mounted(grafana, file)), file).toBe(true);
});
