/** The commands `targets` and `probe`. */
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { probeAll } from "../../src/fleet/one-off/probe.ts";
import { bmcOf, configOf, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { cli } from "../support/process.ts";

const RIGHT = { username: "monitor", password: "simulated" };
const wrong = (password) => ({ username: "monitor", password });

async function resultsOf(spec, signal = new AbortController().signal) {
  return (await probeAll(configOf(spec).targets, { signal, concurrency: 4 })).map(({ result }) => result);
}

test("targets tells where each target came from, and contacts no BMC", async () => {
  const bmc = await bmcOf("power8");
  const path = folderWith({
    "c.yml": `target_files: [d.csv, g.yml]\ntargets:\n  - { name: own, address: "${bmc.url}" }\n`,
    "d.csv": "Name,Rack,OOB IP\npanel,A1,\nweb1,A1,192.0.2.5/24\n",
    "g.yml": "- targets:\n  - bmc2\n",
  });
  const { code, stdout, stderr } = await cli(["targets", "--config", path("c.yml"), "--format", "json"]);
  expect(JSON.parse(stdout)).toEqual([
    { name: "own", address: bmc.url, labels: {}, source: `${path("c.yml")}:3` },
    { name: "web1", address: "https://192.0.2.5", labels: { rack: "A1" }, source: `${path("d.csv")}:3` },
    { name: "bmc2", address: "https://bmc2", labels: {}, source: `${path("g.yml")}:2` },
  ]);
  expect([code, stderr, bmc.stats.requests]).toEqual([0, expect.stringContaining("skipped 1 entry"), 0]);
});

test("probe prints each model or cure, and exits 1 if any target fails", async () => {
  const [good, locked] = await Promise.all([bmcOf("power8"), bmcOf("power8")]);
  const spec = specFor({ good }, { auths: { test: RIGHT, old: wrong("hunter2") } });
  spec.targets.push({ name: "locked", address: locked.url, auth: "old" });
  const config = folderWith({ "c.yml": spec })("c.yml");
  const all = await cli(["probe", "--config", config]);
  expect(all).toEqual({ code: 1, stderr: "", stdout: expect.stringMatching(/^2 targets: 1 ok, 1 failed\n/) });
  expect(all.stdout).toMatch(/locked .* auth +the BMC rejected the password of "monitor"\. Check/);
  const one = await cli(["probe", "--config", config, "good", "--format", "json"]);
  const [{ ok, model }] = JSON.parse(one.stdout);
  expect([one.code, ok, model !== "", all.stdout.includes(model)]).toEqual([0, true, true, true]);
  expect(await cli(["probe", "--config", config, "goood"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "good"?'),
  });
  expect([good.sessions.size, locked.stats.badLogins]).toEqual([0, 1]);
});

test("a probe reads few documents, pins a first certificate and goes through a list of auths", async () => {
  const [bmc, path] = [await bmcOf("power8"), folderWith()];
  const defaults = { auth: ["next", "current"], tls: { mode: "first_use" } };
  const auths = { next: wrong("new"), current: RIGHT };
  expect(await resultsOf(specFor({ bmc }, { auths, defaults, state_dir: path() }))).toEqual([
    { manufacturer: expect.any(String), model: expect.stringMatching(/./), serial: expect.any(String) },
  ]);
  expect(bmc.stats.requests).toBeLessThanOrEqual(14);
  expect([bmc.sessions.size, bmc.stats.badLogins, readdirSync(path()).length]).toEqual([0, 1, 1]);
});

test.each([
  ["auto", ["a"], 1],
  ["basic", ["a"], 1],
  ["auto", ["a", "b", "c"], 2],
])(
  "a BMC listed three times, with method %s and the wrong auths %j, gets %d bad logins",
  async (method, auth, count) => {
    const bmc = await bmcOf("power8");
    const auths = Object.fromEntries(auth.map((name) => [name, { ...wrong(name), method }]));
    const results = await resultsOf(specFor({ x: bmc, y: bmc, z: bmc }, { auths, defaults: { auth } }));
    expect([results.map(({ reason }) => reason), bmc.stats.badLogins]).toEqual([["auth", "auth", "auth"], count]);
  },
);

test("after an interrupt, no further BMC is tried", async () => {
  const bmc = await bmcOf("power8");
  const [{ reason }] = await resultsOf(specFor({ bmc }), AbortSignal.abort());
  expect([reason, bmc.stats.requests]).toEqual(["canceled", 0]);
});
