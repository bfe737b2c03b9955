/** The commands that keep running, through the built binary. */
import { describe, expect, test } from "vitest";
import { DEMO_FLEET } from "../../src/simulator/demo/fleet.ts";
import { bmcOf, daemonOn, eventually, specFor } from "../support/daemon.ts";
import { scrape } from "../support/exposition.ts";
import { folderWith, machineFile } from "../support/files.ts";
import { cli, METRICS_URL, startCli } from "../support/process.ts";
import { valuesOf } from "../support/trees.ts";

const ANY_PORT = ["--listen", "127.0.0.1:0"];

async function serveUntilUp(args, options) {
  const daemon = startCli(["serve", ...ANY_PORT, ...args], options);
  const url = await daemon.printed(METRICS_URL);
  await eventually(async () => expect(valuesOf(await scrape(`${url}/metrics`), "hw_up")).toContain(1));
  return { ...daemon, url };
}

describe("serve", () => {
  test("logs out at SIGTERM and exits 0, though another BMC hangs", async () => {
    const [bmc, hung] = [await bmcOf("power8"), await bmcOf("power8", { faults: ["hang"] })];
    const path = folderWith({ "config.yml": specFor({ bmc, hung }, { defaults: { timeout: "1h" } }) });
    const daemon = await serveUntilUp(["--config", path("config.yml")]);
    expect(bmc.sessions.size).toBe(1);

    const { code, stdout, stderr } = await daemon.stop("SIGTERM");
    expect({ code, stdout, sessions: bmc.sessions.size }).toEqual({ code: 0, stdout: "", sessions: 0 });
    expect(
      stderr
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).level),
    ).toEqual(["info", "info"]);
  });

  test("crawls one BMC from flags and the environment", async () => {
    const bmc = await bmcOf("power8");
    const { url } = await serveUntilUp(
      ["--target", bmc.url, "--username", "monitor", "--fingerprint", bmc.fingerprint],
      {
        env: { HW_EXPORTER_PASSWORD: "simulated", HW_EXPORTER_ADMIN_TOKEN: "letmein" },
      },
    );
    const reply = await fetch(`${url}/api/export/json?target=${bmc.url}`, {
      headers: { authorization: "Bearer letmein" },
    });
    expect(reply.status).toBe(200);
  });

  test("takes monitor-hw's configuration and rule file", async () => {
    const bmc = await bmcOf("failed-drive", { username: "support", password: "from-the-file" });
    const path = folderWith({
      "bmc-address.json": { ipv4: { address: `127.0.0.1:${bmc.port}`, netmask: "255.0.0.0" } },
      "bmc-user.json": { root: { password: { hash: "00" } }, support: { password: { raw: "from-the-file" } } },
      "rules.yml": {
        Traverse: { Root: "/redfish/v1" },
        Metrics: [
          {
            Path: "/redfish/v1/Systems/{system}",
            Properties: [{ Pointer: "/Status/Health", Name: "systems_status_health", Type: "health" }],
          },
        ],
      },
    });
    const { url } = await serveUntilUp([
      "--monitor-hw-config",
      path(),
      "--rules",
      path("rules.yml"),
      "--interval",
      "3600",
    ]);
    const samples = await scrape(`${url}/metrics`);
    expect(samples.filter(({ name }) => name.endsWith("_health"))).toEqual([
      { name: "hw_systems_status_health", labels: { target: `127.0.0.1:${bmc.port}`, system: "1" }, value: 1 },
    ]);
    expect(valuesOf(samples, "hw_last_update")).toEqual(
      valuesOf(samples, "hw_snapshot_timestamp_seconds").map(Math.floor),
    );
    expect(valuesOf(samples, "hw_last_update_duration_minutes")).toHaveLength(1);
  });

  test("exits 1 when its port is taken, and leaves the BMC alone", async () => {
    const [bmc, other] = [await bmcOf("power8"), await bmcOf("power8")];
    const { code, stderr } = await cli([
      "serve",
      "--target",
      bmc.url,
      "--insecure",
      "--listen",
      `127.0.0.1:${other.port}`,
    ]);
    expect([code, bmc.stats.requests]).toEqual([1, 0]);
    expect(stderr).toMatch(/the port is in use\. Choose another address with --listen\.\n$/);
  });
});

test("demo has crawled every machine when it says where to look, with a failed drive and moving readings", async () => {
  const demo = startCli(["demo", ...ANY_PORT]);
  const url = `${await demo.printed(METRICS_URL)}/metrics`;
  const first = await scrape(url);
  expect(valuesOf(first, "hw_up")).toEqual(DEMO_FLEET.map(({ isDead }) => (isDead ? 0 : 1)));
  expect(valuesOf(first, "hw_drive_health")).toContain(2);
  const readings = (samples) => valuesOf(samples, "hw_temperature_celsius");
  await eventually(async () => expect(readings(await scrape(url))).not.toEqual(readings(first)));
  expect(await demo.printed(/In \d+ seconds, (.*) will fail/)).toBe("PSU 2 of db-01");
  const { code, stderr } = await demo.stop("SIGINT");
  expect(code).toBe(0);
  expect(stderr.trim().split("\n")).toEqual([expect.stringContaining("dead-bmc")]);
});

test("simulate serves a file under the fingerprint that it prints, with the faults asked for", async () => {
  const simulator = startCli(["simulate", machineFile("failed-drive"), ...ANY_PORT, "--fault", "odd-health"]);
  const url = await simulator.printed(/at (https:\S+)/);
  const fingerprint = await simulator.printed(/fingerprint: (\S+)\n/);
  const daemon = await daemonOn({ bmc: { url } }, { defaults: { tls: { fingerprint } } });
  const samples = await daemon.scrape("bmc");
  expect(valuesOf(samples, "hw_drive_health")).toContain(2);
  expect(valuesOf(samples, "hw_temperature_celsius")).toHaveLength(4);
  expect(valuesOf(samples, "hw_temperature_health")).not.toContain(0);
  await daemon.stop();
  expect((await simulator.stop()).code).toBe(0);
});
