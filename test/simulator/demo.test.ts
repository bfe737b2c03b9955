/** The demo's fleet, as the exporter sees it. */
import { expect, test } from "vitest";
import { demoTree } from "../../src/simulator/demo/copy.ts";
import { FAILURE, failPowerSupply } from "../../src/simulator/demo/failure.ts";
import { DEMO_FLEET } from "../../src/simulator/demo/fleet.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { samplesOf, valuesOf } from "../support/trees.ts";

const treeOf = (name) => demoTree(DEMO_FLEET.find((machine) => machine.name === name));
const labelsOf = (samples, metric) => samples.filter(({ name }) => name === metric).map(({ labels }) => labels);
const SAMPLES = Object.fromEntries(DEMO_FLEET.map(({ name }) => [name, samplesOf(treeOf(name))]));

test.each(MACHINES)("%s is served as it is", (name) => expect(treeOf(name)).toEqual(loadMachine(name)));

test("only two machines have a problem at the start", () => {
  const problems = Object.entries(SAMPLES).flatMap(([target, samples]) =>
    labelsOf(samples, "hw_problem").map(({ name }) => `${target} ${name}`),
  );
  expect(problems).toEqual(["failed-drive Bay 5", "gpu-node GPU 2"]);
});

test("a copy has its original's parts, and no two machines share a serial number", () => {
  const parts = (name) =>
    SAMPLES[name].filter((one) => one.name.endsWith("_health")).map(({ labels }) => labels.resource);
  for (const { name, copyOf } of DEMO_FLEET) expect(parts(name), name).toEqual(parts(copyOf));
  const serials = Object.values(SAMPLES).flatMap((samples) => [
    ...new Set(samples.flatMap(({ labels }) => labels.serial || [])),
  ]);
  expect(serials.length).toBeGreaterThan(100);
  expect(new Set(serials).size).toBe(serials.length);
});

test("a copy has its own draw, inlet temperature and firmware", () => {
  expect(valuesOf(SAMPLES["gpu-02"], "hw_machine_power_watts")).toEqual([1963]);
  expect(valuesOf(SAMPLES["gpu-02"], "hw_machine_inlet_temperature_celsius")).toEqual([25]);
  expect(labelsOf(SAMPLES["web-04"], "hw_machine_info")).toMatchObject([
    { bios_version: "2.6.0", bmc_version: "4.9.3" },
  ]);
  expect(labelsOf(SAMPLES["web-04"], "hw_firmware_info").map(({ version }) => version)).not.toContain("2.8.1");
});

test("the failure is one problem, and the last entry of the log", () => {
  const tree = treeOf(FAILURE.target);
  failPowerSupply(tree, new Date("2030-01-02T03:04:05Z"));
  expect(labelsOf(samplesOf(tree), "hw_problem")).toMatchObject([{ name: FAILURE.part, severity: "critical" }]);
  const newest = tree["/redfish/v1/Managers/1/LogServices/SEL/Entries"].Members.at(-1);
  expect(tree[newest["@odata.id"]]).toMatchObject({
    Message: "PSU 2 has failed.",
    Created: "2030-01-02T03:04:05+00:00",
  });
});
