/** What Prometheus's own checker, and a gzip reader other than Node's client, make of our output. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MACHINES } from "../../src/simulator/machines.ts";
import { bmcOf, daemonOn } from "../support/daemon.ts";
import { inProject } from "../support/files.ts";
import { run } from "../support/process.ts";

const CLEAN = { code: 0, stdout: "", stderr: "" };
const promtool = (input) => run("promtool", ["check", "metrics"], { input });

async function curl(url, ...flags) {
  const { code, stdout, stderr } = await run("curl", ["-q", "-sSf", "--noproxy", "*", ...flags, url]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return stdout;
}

test("promtool refuses what it should", async () => {
  expect((await promtool("# TYPE hw_a counter\nhw_a 1\n")).code).not.toBe(0);
});

test.each(MACHINES)("the golden output of %s passes promtool", async (machine) => {
  expect(await promtool(readFileSync(inProject("testdata/golden", `${machine}.prom`)))).toEqual(CLEAN);
});

test("a live daemon's metrics pass promtool, as curl --compressed gets them", async () => {
  const bmcs = { down: await bmcOf("power8", { faults: ["reset"] }) };
  for (const machine of MACHINES) bmcs[machine] = await bmcOf(machine);
  // `kind` and `reason` are also labels of the per-target metrics.
  const { url } = await daemonOn(bmcs, { defaults: { labels: { kind: 'a"b', reason: "c" } } });

  for (const path of ["/metrics", "/metrics?target=gpu-node", "/metrics?target=down", "/metrics/exporter"]) {
    const [headers, text] = (await curl(url + path, "--compressed", "--include")).split("\r\n\r\n");
    expect(headers, path).toMatch(/^content-encoding: gzip/im);
    expect(await promtool(text), path).toEqual(CLEAN);
    expect(text.match(/^hw_.*/gm).join("\n"), path).toBe((await curl(url + path)).match(/^hw_.*/gm).join("\n"));
  }
});
