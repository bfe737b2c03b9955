/** From discovery to an alert and the dashboards: a real Prometheus on two shard processes of a simulated fleet. */
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { bmcOf, eventually, specFor } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";
import { METRICS_URL, start, startCli } from "../support/process.ts";
import { freePorts } from "./deploy-support.ts";

const FLEET = {
  web1: "rack-classic",
  web2: "rack-classic",
  web3: "rack-classic",
  gpu1: "gpu-node",
  gpu2: "gpu-node",
  db1: "power8",
};
const NAMES = Object.keys(FLEET).sort();

const read = (file) => readFileSync(inProject("monitoring", file), "utf8");
const patiently = (check) => vi.waitFor(check, { timeout: 90_000, interval: 250 });

/** Gives their addresses, once every target has been crawled. */
async function startShards(bmcs) {
  const path = folderWith({ "config.yml": specFor(bmcs, { defaults: { interval: "1s", labels: { rack: "a1" } } }) });
  // Each shard is told every address at its start, so the ports are chosen first.
  const addresses = (await freePorts(2)).map((port) => `127.0.0.1:${port}`);
  const common = ["serve", "--config", path("config.yml"), ...addresses.flatMap((one) => ["--shard-address", one])];
  await Promise.all(
    addresses.map((listen, at) => startCli([...common, "--listen", listen, "--shard", `${at}/2`]).printed(METRICS_URL)),
  );
  await eventually(async () => {
    const texts = await Promise.all(addresses.map(async (one) => (await fetch(`http://${one}/metrics`)).text()));
    expect(texts.join("").match(/^hw_up\{.* 1$/gm)).toHaveLength(NAMES.length);
  });
  return addresses;
}

async function startPrometheus(shards) {
  const path = folderWith({
    // The committed rules, with a second for each minute of `for` and `interval`.
    "alerts.yml": read("alerts.yml").replace(/^( +(?:for|interval): \d+)m$/gm, "$1s"),
    "prometheus.yml": {
      global: { scrape_interval: "1s", external_labels: { hw_console: "https://ops.example.com/hw" } },
      rule_files: ["alerts.yml"],
      scrape_configs: [
        { job_name: "hardware", http_sd_configs: shards.map((shard) => ({ url: `http://${shard}/sd` })) },
        { job_name: "hw-exporter", metrics_path: "/metrics/exporter", static_configs: [{ targets: shards }] },
      ],
    },
  });
  const prometheus = start("prometheus", [
    `--config.file=${path("prometheus.yml")}`,
    `--storage.tsdb.path=${path("data")}`,
    "--web.listen-address=127.0.0.1:0",
  ]);
  const address = await Promise.race([
    prometheus.printed(/Listening on" address=(127\.0\.0\.1:\d+)/),
    prometheus.ended.then(({ stderr }) => Promise.reject(new Error(`Prometheus ended: ${stderr}`))),
  ]);
  await prometheus.printed(/Server is ready/);

  async function api(route, parameters = {}) {
    const reply = await (await fetch(`http://${address}/api/v1/${route}?${new URLSearchParams(parameters)}`)).json();
    expect(reply, JSON.stringify(parameters)).toMatchObject({ status: "success" });
    return reply.data;
  }
  const query = async (expr) => (await api("query", { query: expr })).result;
  /** { value of the label: value of the sample } */
  const valuesBy = async (label, expr) =>
    Object.fromEntries((await query(expr)).map(({ metric, value }) => [metric[label], Number(value[1])]));
  return { api, query, valuesBy };
}

async function expectEachTargetOnce({ api, valuesBy }, shards, bmcs) {
  const eachOnce = Object.fromEntries(NAMES.map((name) => [name, 1]));
  await patiently(async () => {
    expect(await valuesBy("instance", 'sum by (instance) (up{job="hardware"})')).toEqual(eachOnce);
    expect(await valuesBy("target", "count by (target) (hw_up)")).toEqual(eachOnce);
    const shares = Object.values(await valuesBy("instance", "hw_exporter_targets > 0"));
    expect(shares).toHaveLength(2);
    expect(shares[0] + shares[1]).toBe(NAMES.length);
    expect(await valuesBy("instance", "hw_exporter_shard_index and hw_exporter_shard_count == 2")).toEqual({
      [shards[0]]: 0,
      [shards[1]]: 1,
    });
  });
  const targets = (await api("targets")).activeTargets.filter(({ scrapePool }) => scrapePool === "hardware");
  expect(targets.map(({ labels }) => labels.instance).sort()).toEqual(NAMES);
  expect(new Set(targets.map(({ scrapeUrl }) => new URL(scrapeUrl).host))).toEqual(new Set(shards));
  for (const [name, bmc] of Object.entries(bmcs)) expect(bmc.stats.logins, name).toBe(1);
}

/** Fails a drive, and then everything above it, as a BMC does. */
async function expectOneAlertForADrive({ api, query, valuesBy }, { tree }) {
  const typed = (type) => Object.keys(tree).filter((path) => tree[path]["@odata.type"]?.startsWith(`#${type}.`));
  const [drive] = typed("Drive");
  const resource = drive.replace("/redfish/v1/", "");
  Object.assign(tree[drive], { FailurePredicted: true, Status: { State: "Enabled", Health: "Critical" } });
  const [{ metric }] = await patiently(async () => {
    const found = await query("hw_drive_health == 2");
    expect(found).toHaveLength(1);
    return found;
  });
  for (const path of ["Volume", "Storage", "ComputerSystem", "Chassis"].flatMap(typed))
    Object.assign(tree[path].Status, { Health: "Warning", HealthRollup: "Critical" });

  // Prometheus has seen the parents' faults, and no alert for one is even pending.
  const alerts = await patiently(async () => {
    for (const parent of ["chassis_health", "storage_health", "system_health", "volume_health"])
      expect(await query(`min_over_time(hw_${parent}[3s]) > 0`), parent).not.toHaveLength(0);
    const ofMachine = (await api("alerts")).alerts.filter(({ labels }) => labels.target === "web2");
    expect(ofMachine.map(({ state }) => state)).toEqual(["firing"]);
    return ofMachine;
  });
  expect(alerts[0].labels).toEqual({
    alertname: "HardwarePartFailed",
    severity: "critical",
    job: "hardware",
    target: "web2",
    rack: "a1",
    kind: "drive",
    name: metric.name,
    resource,
    finding: "health",
    hw_area: "storage",
    hw_scope: "part",
  });
  expect(alerts[0].annotations).toMatchObject({
    summary: `web2: drive ${metric.name} has failed`,
    description: expect.stringMatching(`${resource} .* Its slot is Bay 0`),
    action: "Check that its data has another copy, then replace the drive.",
    console_url: `https://ops.example.com/hw/#/machine/web2/raw/${resource}`,
  });
  const everFired = 'count by (alertname) (last_over_time(ALERTS{alertstate="firing"}[1h]))';
  // Each of the two GPU nodes has one GPU on a narrow link.
  await patiently(async () =>
    expect(await valuesBy("alertname", everFired)).toEqual({ HardwarePartFailed: 1, HardwarePcieLinkNarrow: 2 }),
  );
}

async function expectOutagesToldApart({ query }, bmcs) {
  bmcs.web3.faults.add("reset");
  bmcs.gpu2.password = "rotated";
  bmcs.gpu2.expireSessions();
  await patiently(async () => {
    const firing = await query('ALERTS{alertstate="firing", hw_scope="target"}');
    expect(firing.map(({ metric }) => `${metric.target} ${metric.alertname}`).sort()).toEqual([
      "gpu2 HardwareLoginRejected",
      "web3 HardwareBmcUnreachable",
    ]);
  });
}

/** Runs every query as Grafana would. No machine has every kind of part, so `$target` takes each in turn. */
async function expectDataOnDashboard({ api }, file, stats) {
  const { templating, panels } = JSON.parse(read(`dashboards/${file}`));
  const variables = templating.list.filter(({ type }) => type === "query");
  expect(variables).toHaveLength(1);
  const [{ name, query: definition, allValue }] = variables;
  const [, selector, label] = /^label_values\((.+), (\w+)\)$/.exec(definition);
  const values = await api(`label/${label}/values`, { "match[]": selector });
  expect(values).toEqual(name === "target" ? NAMES : ["hardware"]);

  async function results({ expr, instant }, value) {
    const [query, end] = [expr.replaceAll(`$${name}`, value), Date.now() / 1000];
    const range = { query, start: end - 60, end, step: 1 };
    return (await (instant ? api("query", { query }) : api("query_range", range))).result;
  }
  for (const { title, targets, transformations } of panels.filter(({ type }) => type !== "row")) {
    expect(targets, title).not.toHaveLength(0);
    for (const target of targets) {
      const series = (await Promise.all([allValue ?? values].flat().map((value) => results(target, value)))).flat();
      expect(series, `${title}: ${target.expr}`).not.toHaveLength(0);
      const columns = transformations?.[0].options.include.names ?? [];
      const shown = [...columns, ...(target.legendFormat?.match(/(?<=\{\{)\w+/g) ?? [])];
      const present = ["Value", ...series.flatMap(({ metric }) => Object.keys(metric))];
      expect(present, `${title} shows a label that its query lacks`).toEqual(expect.arrayContaining(shown));
    }
  }
  // A count gives 0 for a query that finds nothing, so its value is what tells.
  for (const [title, expected] of Object.entries(stats)) {
    const [{ value }] = await results(panels.find((panel) => panel.title === title).targets[0], allValue ?? "web2");
    expect(Number(value[1]), title).toBe(expected);
  }
}

test("Prometheus finds each target once, pages once for a drive, and fills the dashboards", async () => {
  const bmcs = {};
  for (const [name, machine] of Object.entries(FLEET)) bmcs[name] = await bmcOf(machine, { keepLog: false });
  const shards = await startShards(bmcs);
  const prometheus = await startPrometheus(shards);

  await expectEachTargetOnce(prometheus, shards, bmcs);
  await expectOneAlertForADrive(prometheus, bmcs.web2);
  await expectOutagesToldApart(prometheus, bmcs);
  await patiently(async () => {
    await expectDataOnDashboard(prometheus, "fleet.json", { "Critical machines": 1, "BMCs down": 2, Machines: 6 });
    await expectDataOnDashboard(prometheus, "machine.json", { "Worst health": 2, BMC: 1, Host: 1 });
  });

  const rules = (await prometheus.api("rules")).groups.flatMap((group) => group.rules);
  expect(rules.filter(({ health }) => health !== "ok")).toEqual([]);
  expect(await prometheus.query("ALERTS{alertname='HardwarePartVanished'}")).toEqual([]);
});
