/** The commands that end by themselves, through the built binary. */
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { loadMachine } from "../../src/simulator/machines.ts";
import { bmcOf, eventually } from "../support/daemon.ts";
import { hardwareOf } from "../support/exposition.ts";
import { folderWith, inProject, machineFile } from "../support/files.ts";
import { cli, startCli } from "../support/process.ts";
import { link, parseSamples, ROOT, samplesOf, treeOf, valuesOf } from "../support/trees.ts";

const MACHINE = machineFile("failed-drive");

test("--version and --help exit 0", async () => {
  const { version } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));
  expect(await cli(["--version"])).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
  expect(await cli(["--help"])).toMatchObject({ code: 0, stdout: expect.stringContaining("check-config") });
});

test.each([
  ["", 2, "Usage: hw-exporter"],
  ["metric", 2, "Did you mean metrics?"],
  ["serve", 2, "Give --config FILE, or --target ADDRESS"],
  ["serve --config a.yml --insecure", 2, "cannot be used with"],
  ["serve --monitor-hw-config .", 2, "bmc-address.json: no such file"],
  ["serve --monitor-hw-config . --fingerprint=", 2, "It is empty."],
  ["demo --listen nowhere", 2, "Write it like :9105"],
  ["check-config empty", 2, "empty: the file is empty."],
  ["simulate other.json --fault hung", 2, 'Did you mean "hang"?'],
  ["metrics other.json --rules nowhere.yml", 2, "nowhere.yml: no such file"],
  ["metrics nowhere.json", 1, "nowhere.json: no such file"],
  ["metrics cut.json", 1, "cut.json: this is not JSON"],
  ["metrics other.json", 1, 'Make one with "hw-exporter collect".'],
])("hw-exporter %s exits %i with the cause and no stack", async (line, exit, message) => {
  const cwd = folderWith({ empty: "", "cut.json": '{"a":', "other.json": { a: 1 } })();
  const { code, stdout, stderr } = await cli(line.split(" ").filter(Boolean), { cwd });
  expect({ code, stdout, stderr }).toEqual({ code: exit, stdout: "", stderr: expect.stringContaining(message) });
  expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
});

test("check-config counts the targets, warns of a max_age that is too short, and contacts no BMC", async () => {
  const bmc = await bmcOf("power8");
  const cwd = folderWith({ "a.yml": { targets: [{ name: "n", address: bmc.url, max_age: "1m" }] } })();
  expect(await cli(["check-config", "a.yml"], { cwd })).toEqual({
    code: 0,
    stdout: "a.yml is valid: 1 target, admin API off.\n",
    stderr: expect.stringContaining("n: max_age is no longer than interval"),
  });
  expect(bmc.stats.handshakes).toBe(0);
});

describe("metrics", () => {
  test("takes a rule file in place of the built-in pack, or beside it", async () => {
    const Properties = [{ Pointer: "/Status/Health", Name: "site_health", Type: "health" }];
    const rules = { Traverse: { Root: ROOT }, Metrics: [{ Path: `${ROOT}/Systems/{system}`, Properties }] };
    const args = ["metrics", MACHINE, "--rules", folderWith({ "site.yml": rules })("site.yml")];
    expect(parseSamples((await cli(args)).stdout)).toEqual([
      { name: "hw_site_health", labels: { system: "1" }, value: 1 },
    ]);
    const both = parseSamples((await cli([...args, "--rules", "builtin"])).stdout);
    expect([valuesOf(both, "hw_site_health"), valuesOf(both, "hw_system_health")]).toEqual([[1], [1]]);
  });

  test("ends quietly when its reader leaves", async () => {
    const { child, ended } = startCli(["metrics", MACHINE]);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: "" });
  });
});

describe("collect", () => {
  const collect = (bmc, output, ...more) =>
    startCli(["collect", bmc.url, "--username", "monitor", "--insecure", "-o", output, ...more], {
      env: { HW_EXPORTER_PASSWORD: "simulated" },
    });

  test("saves a package that gives the machine's series, and logs out", async () => {
    const bmc = await bmcOf("failed-drive");
    const file = folderWith()("node.json.gz");
    const { code, stdout, stderr } = await collect(bmc, file).ended;
    expect({ code, stdout, sessions: bmc.sessions.size }).toEqual({ code: 0, stdout: "", sessions: 0 });
    expect(stderr).toMatch(/^Reading .*Saved \d+ documents/s);
    expect(JSON.parse(gunzipSync(readFileSync(file))).format).toBe("hw-exporter.raw-export");
    const replayed = parseSamples((await cli(["metrics", file])).stdout);
    expect(hardwareOf(replayed)).toEqual(hardwareOf(samplesOf(loadMachine("failed-drive"))));
  });

  test("writes to standard output with -o -, and reads excluded paths only with --all", async () => {
    const bmc = await bmcOf(
      treeOf({
        "": ["ServiceRoot", { Systems: link("/Systems"), JsonSchemas: link("/JsonSchemas") }],
        "/Systems": ["ComputerSystemCollection", { Members: [] }],
        "/JsonSchemas": ["JsonSchemaFileCollection", { Members: [] }],
      }),
    );
    const paths = async (...more) =>
      Object.keys(JSON.parse((await collect(bmc, "-", ...more).ended).stdout).raw_payloads.redfish_tree);
    expect(await paths()).toEqual([ROOT, `${ROOT}/Systems`]);
    expect(await paths("--all")).toContain(`${ROOT}/JsonSchemas`);
  });

  test("exits 1 on a wrong password, and keeps the file that was there", async () => {
    const path = folderWith({ "node.json": "earlier" });
    const { code, stderr } = await collect(await bmcOf("power8", { password: "rotated" }), path("node.json")).ended;
    expect([code, readFileSync(path("node.json"), "utf8")]).toEqual([1, "earlier"]);
    expect(stderr).toContain("Check the user name and the password.");
  });

  test("finds out that it cannot save before it contacts the BMC", async () => {
    const bmc = await bmcOf("power8");
    const { code, stderr } = await collect(bmc, folderWith()("nowhere/node.json")).ended;
    expect([code, bmc.stats.requests, stderr]).toEqual([
      1,
      0,
      expect.stringContaining("nowhere: no such file or folder"),
    ]);
  });

  test("logs out and saves nothing when it is interrupted", async () => {
    const bmc = await bmcOf("power8", { faults: ["hang"], faultPaths: /Thermal/ });
    const path = folderWith();
    const job = collect(bmc, path("node.json"));
    await eventually(() => expect(bmc.log.some((request) => request.path.endsWith("/Thermal"))).toBe(true));
    expect([(await job.stop("SIGINT")).code, bmc.sessions.size, readdirSync(path())]).toEqual([1, 0, []]);
  });
});
