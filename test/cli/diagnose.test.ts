/** `diagnose`, through the built binary. */
import { expect, test } from "vitest";
import { all, CRITICAL, DIMM, DRIVE, MIRROR, SUPPLY, server, treeWith, WARNING } from "../diagnosis/support.ts";
import { bmcOf } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { cli } from "../support/process.ts";

const FAILED = server(all(CRITICAL, DRIVE, MIRROR), { [DIMM]: WARNING });
const diagnoseFile = (content, ...flags) =>
  cli(["diagnose", folderWith({ "node.json": content })("node.json"), ...flags]);

test.each([
  [0, server(), /^HARDWARE OK - No problem in \d+ parts\. \| critical=0 warning=0 inlet_celsius=21$/],
  [
    1,
    server({ [SUPPLY]: { ...WARNING, Name: "A|B" } }),
    /^HARDWARE WARNING - Power supply "A\/B" is degraded\. \| critical=0 warning=1 /,
  ],
  [2, FAILED, /^HARDWARE CRITICAL - Drive .*Bay 0.* \(1 more problem\) \| critical=1 warning=1 /],
  [3, treeWith({}), /^HARDWARE UNKNOWN - No part states its health/],
  [3, '{"cut":', /^HARDWARE UNKNOWN - .*node\.json: this is not JSON/],
])("exits %i, with a plugin's first line (%#)", async (exit, content, firstLine) => {
  const { code, stdout } = await diagnoseFile(content);
  expect([code, stdout.split("\n")[0]]).toEqual([exit, expect.stringMatching(firstLine)]);
});

test("prints each cause with its action, and its effects below it", async () => {
  expect((await diagnoseFile(FAILED)).stdout).toMatch(
    /\nMachine: Acme Anvil 2, serial AN2041\n\nCRITICAL: Drive .*\n {2}What to do: .*\n.*serial FL770\n.*\n {2}It explains:\n {4}Volume "Mirror".*\n\nWARNING: Memory module /,
  );
});

test("--format json gives the same verdict as data", async () => {
  const { code, stdout } = await diagnoseFile(FAILED, "--format", "json");
  expect(code).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({
    status: "critical",
    machine: { serial: "AN2041" },
    power_watts: null,
    inlet_celsius: 21,
    problems: [
      { resource: DRIVE, level: "critical", finding: "health", caused_by: null },
      { resource: DIMM, level: "warning", caused_by: null },
      { resource: MIRROR, caused_by: DRIVE },
    ],
  });
});

test.each([
  [["missing.json"], "missing.json: no such file"],
  [["missing.json", "--rules", "missing.yml"], "missing.yml: no such file"],
  [["missing.json", "--format", "xml"], "xml"],
  [[], "source"],
])("diagnose %j exits 3, since 2 would mean a critical machine", async (args, message) => {
  const { code, stdout, stderr } = await cli(["diagnose", ...args], { cwd: folderWith()() });
  expect([code, stdout + stderr]).toEqual([3, expect.stringContaining(message)]);
});

test.each([
  ["simulated", 2, /^HARDWARE CRITICAL - Drive /],
  ["outdated", 3, /^HARDWARE UNKNOWN - .*Check the user name and the password/],
])("on a live BMC with the password %s, it exits %i and leaves no session", async (password, exit, firstLine) => {
  const bmc = await bmcOf("failed-drive", { password: "simulated" });
  const { code, stdout } = await cli(["diagnose", bmc.url, "--username", "monitor", "--insecure"], {
    env: { HW_EXPORTER_PASSWORD: password },
  });
  expect([code, stdout, bmc.sessions.size]).toEqual([exit, expect.stringMatching(firstLine), 0]);
  expect(stdout).not.toContain(password);
});
