/** From discovery to an alert: a real Prometheus on two shard processes of a simulated fleet. */
import { expect, test } from "vitest";
import { bmcOf, eventually, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { METRICS_URL, startCli } from "../support/process.ts";
import { freePorts } from "./deploy-support.ts";
import { patiently, startPrometheus } from "./prometheus-support.ts";

const FLEET = {
  web1: "rack-classic",
  web2: "rack-classic",
  web3: "rack-classic",
  gpu1: "gpu-node",
  gpu2: "gpu-node",
  db1: "power8",
};
const NAMES = Object.keys(FLEET).sort();

/** Gives their addresses, once every target has been crawled. */
async function startShards(bmcs) {
  const path = folderWith({ "config.yml": specFor(bmcs, { defaults: { interval: "1s", labels: { rack: "a1" } } }) });
  // Each shard is told every address at its so the ports are chosen first.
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

const discovering = (shards) =>
  startPrometheus([
    { job_name: "hardware", http_sd_configs: shards.map((shard) => ({ url: `http://${shard}/sd` })) },
    { job_name: "hw-exporter", metrics_path: "/metrics/exporter", static_configs: [{ targets: shards }] },
  ]);

async function expectEachTargetOnce({ api, valuesBy }, shards, bmcs) {
  const eachOnce = Object.fromEntries(NAMES.map((name) => [name, 1]));
  await patiently(async () => {
    expect(await valuesBy("instance", 'sum by (instance) (up{job="hardware"})')).toEqual(eachOnce);
    expect(await valuesBy("target", "count by (target) (hw_up)")).toEqual(eachOnce);
    const shares = Object.values(await valuesBy("instance", "hw_exporter_targets > 0"));
    expect(shares).toHaveLength(2);
    expect(shares[0] + shares[1]).toBe(NAMES.length);
    expect(await valuesBy("instance", "hw_exporter_shard_index and hw_exporter_shards == 2")).toEqual({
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

test("Prometheus finds each target once, pages once for a drive, and tells outages apart", async () => {
  const bmcs = {};
  for (const [name, machine] of Object.entries(FLEET)) bmcs[name] = await bmcOf(machine, { keepLog: false });
  const shards = await startShards(bmcs);
  const prometheus = await discovering(shards);

  await expectEachTargetOnce(prometheus, shards, bmcs);
  await expectOneAlertForADrive(prometheus, bmcs.web2);
  await expectOutagesToldApart(prometheus, bmcs);

  const rules = (await prometheus.api("rules")).groups.flatMap((group) => group.rules);
  expect(rules.filter(({ health }) => health !== "ok")).toEqual([]);
  expect(await prometheus.query("ALERTS{alertname='HardwarePartVanished'}")).toEqual([]);
});
