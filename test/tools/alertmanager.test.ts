/** The example route, by amtool and a real Alertmanager. */
import { expect, test } from "vitest";
import { eventually } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";
import { run, start } from "../support/process.ts";
import { freePorts } from "./deploy-support.ts";

const CONFIG = inProject("monitoring/alertmanager.yml");

test("amtool accepts the example", async () => {
  const { code, stdout, stderr } = await run("amtool", ["check-config", CONFIG]);
  expect(code, stdout + stderr).toBe(0);
});

test.each([
  ["alertname=HardwareLeak hw_scope=part severity=critical", "hardware-page"],
  ["alertname=HardwareSystemUnhealthy hw_scope=system severity=critical", "hardware-page"],
  ["alertname=HardwareShardMissing hw_scope=exporter severity=critical", "hardware-page"],
  ["alertname=HardwareDriveWornOut hw_scope=trend severity=warning", "hardware-ticket"],
  ["alertname=HardwareBmcUnreachable hw_scope=target severity=warning", "hardware-ticket"],
  ["alertname=HardwareExporterReloadFailed hw_scope=exporter severity=warning", "hardware-ticket"],
  ["alertname=DiskFull severity=critical", "default"],
])("%s goes to %s", async (labels, receiver) => {
  const { stdout } = await run("amtool", ["config", "routes", "test", `--config.file=${CONFIG}`, ...labels.split(" ")]);
  expect(stdout.trim()).toBe(receiver);
});

test("only the alerts that another one tells better are inhibited", async () => {
  const alert = (name, hw_scope, severity, others) => ({ alertname: `Hardware${name}`, hw_scope, severity, ...others });
  const sent = [
    alert("PartFailed", "part", "critical", { target: "a", resource: "Drive1" }),
    alert("PartDegraded", "part", "warning", { target: "a", resource: "Drive2" }),
    alert("PartDegraded", "part", "warning", { target: "b", resource: "Drive1" }),
    alert("SubsystemUnhealthy", "subsystem", "critical", { target: "a", resource: "System", subsystem: "fan" }),
    alert("SubsystemUnhealthy", "subsystem", "warning", { target: "a", resource: "System", subsystem: "memory" }),
    alert("BmcUnreachable", "target", "warning", { target: "a" }),
    alert("DataStale", "target", "warning", { target: "b" }),
    alert("ShardMissing", "exporter", "critical"),
    alert("ExporterReloadFailed", "exporter", "warning"),
  ];
  const inhibited = [
    alert("DriveFailurePredicted", "part", "warning", { target: "a", resource: "Drive1" }),
    alert("DataStale", "target", "warning", { target: "a" }),
    alert("ScrapesFailing", "exporter", "critical"),
  ];
  const address = `127.0.0.1:${(await freePorts(1))[0]}`;
  // Debian's name for the program. The empty address turns its cluster's port off.
  start("prometheus-alertmanager", [
    `--config.file=${CONFIG}`,
    `--storage.path=${folderWith({})()}`,
    `--web.listen-address=${address}`,
    "--cluster.listen-address=",
  ]);
  const url = `http://${address}/api/v2/alerts`;
  const body = JSON.stringify([...sent, ...inhibited].map((labels) => ({ labels })));
  await eventually(async () => {
    await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
    const alerts = await (await fetch(url)).json();
    const inState = (state) =>
      new Set(alerts.filter(({ status }) => status.state === state).map(({ labels }) => labels));
    expect(inState("active")).toEqual(new Set(sent));
    expect(inState("suppressed")).toEqual(new Set(inhibited));
  });
});
