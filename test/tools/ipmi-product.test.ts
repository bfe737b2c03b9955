/** IPMI from end to end: the daemon, the commands and the API, with the real ipmitool. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { apiOn } from "../api/support.ts";
import { collectorOf } from "../collectors/ipmi/support.ts";
import { daemonOn, eventually } from "../support/daemon.ts";
import { hardwareOf, scrape } from "../support/exposition.ts";
import { folderWith } from "../support/files.ts";
import { cli, METRICS_URL, startCli } from "../support/process.ts";
import { parseSamples, valuesOf } from "../support/trees.ts";
import { ipmiSim, udpSocket } from "./ipmi-support.ts";

const SETTINGS = { auths: { test: { username: "monitor", password: "simpass" } }, defaults: { protocol: "ipmi" } };
const FLAGS = ["--protocol", "ipmi", "--username", "monitor"];
const env = { HW_EXPORTER_PASSWORD: "simpass" };

function expectHotCpu(samples) {
  const cpu = samples.filter(({ labels }) => labels.name === "CPU1 Temp");
  expect([valuesOf(cpu, "hw_temperature_celsius"), valuesOf(cpu, "hw_temperature_health")]).toEqual([[92], [2]]);
  expect(valuesOf(samples, "hw_system_health")).toEqual([2]);
}

async function silentPort() {
  const socket = await udpSocket();
  onTestFinished(() => void socket.close());
  return socket;
}

test("the daemon serves the machine, and its export gives the same series and can be uploaded", async () => {
  const api = await apiOn({ old: await ipmiSim() }, SETTINGS);
  await api.crawl("old");
  const samples = await api.scrape("old");
  expectHotCpu(samples);
  expect(valuesOf(samples, "hw_log_entries").toSorted()).toEqual([1, 1, 2]);
  expect(valuesOf(samples, "hw_crawl_errors_total").filter(Boolean)).toEqual([]);

  const exported = await api.get("/export/json?target=old");
  expect(JSON.stringify([exported, api.logs])).not.toContain("simpass");
  exported.raw_payloads.redfish_tree = {};
  const { stdout } = await cli(["metrics", folderWith({ "raw.json": exported })("raw.json")]);
  expect(hardwareOf(parseSamples(stdout))).toEqual(hardwareOf(samples));
  await api.post("/upload?name=copy", Buffer.from(JSON.stringify(exported)));
  expect((await api.get("/inventory?target=copy")).hardware.board).toMatchObject({
    serial: "PSN0001",
    status: "critical",
  });
});

test("after a restart the daemon goes on from the stored output, with one session", async () => {
  const [bmcs, settings] = [{ old: await ipmiSim() }, { ...SETTINGS, state_dir: folderWith()() }];
  const first = await daemonOn(bmcs, settings);
  await first.crawl("old");
  await first.stop();
  const second = await daemonOn(bmcs, settings);
  expectHotCpu(await second.scrape("old"));
  expect(valuesOf(await second.scrape("old"), "hw_crawl_requests_total")).toEqual([1]);
});

test("a scrape adds a target on demand", async () => {
  const { url } = await ipmiSim();
  const daemon = await daemonOn({}, { ...SETTINGS, on_demand: { allow: ["127.0.0.1"] } });
  await eventually(async () => expectHotCpu(await daemon.scrape(url)));
  expectHotCpu(await daemon.scrape(`ipmi://${url}`));
  expect(daemon.fleet.all()).toHaveLength(1);
});

test("a job collects it", async () => {
  const [{ port }, api] = [await ipmiSim(), await apiOn({})];
  const request = { host: "127.0.0.1", port, protocol: "ipmi", username: "monitor", password: "simpass", name: "old" };
  await api.jobWhen((await api.post("/collect", request)).body.id, "success");
  expect((await api.get("/inventory?target=old")).problems[0]).toMatchObject({ name: "CPU1 Temp", level: "critical" });
});

test("collect --anonymize keeps the readings and no identifier", async () => {
  const [{ url }, file] = [await ipmiSim(), folderWith()("raw.json")];
  expect(
    await cli(["collect", url, ...FLAGS, "--cipher-suite", "3", "--anonymize", "-o", file], { env }),
  ).toMatchObject({ code: 0 });
  expect(readFileSync(file, "utf8")).not.toMatch(/PSN0001|BSN0001|asset-1|simpass/);
  expectHotCpu(parseSamples((await cli(["metrics", file])).stdout));
});

test("serve --target needs no file", async () => {
  const serve = startCli(["serve", "--target", (await ipmiSim()).url, ...FLAGS, "--listen", "127.0.0.1:0"], { env });
  const url = await serve.printed(METRICS_URL);
  await eventually(async () => expectHotCpu(await scrape(`${url}/metrics`)));
});

test("a BMC that does not answer is told from a wrong login", async () => {
  const { port } = (await silentPort()).address();
  await expect(collectorOf({ port }).discover()).rejects.toMatchObject({ message: "the BMC does not answer IPMI" });
});

test("ipmitool dies with a daemon that is killed", async () => {
  const socket = await silentPort();
  const args = ["serve", "--target", `127.0.0.1:${socket.address().port}`, ...FLAGS, "--listen", "127.0.0.1:0"];
  const serve = startCli(args, { env: { ...env, TMPDIR: folderWith()() } });
  await once(socket, "message");
  const { pid } = serve.child;
  const child = Number(readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8"));
  expect(readFileSync(`/proc/${child}/cmdline`, "utf8")).toMatch(/^(?!.*simpass)[^\0]*ipmitool\0/);
  // Stopped, it cannot end by giving up on the BMC.
  process.kill(child, "SIGSTOP");
  const stateOf = () => {
    try {
      return readFileSync(`/proc/${child}/stat`, "utf8").split(" ")[2];
    } catch {
      return "gone";
    }
  };
  onTestFinished(() => void (stateOf() === "T" && process.kill(child, "SIGKILL")));
  await serve.stop("SIGKILL");
  await eventually(() => expect(["gone", "Z"]).toContain(stateOf()));
});
