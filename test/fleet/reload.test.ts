import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bmcOf, configOf, daemonOn, eventually, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { METRICS_URL, startCli } from "../support/process.ts";
import { valuesOf } from "../support/trees.ts";

const SUCCESSFUL = "hw_exporter_config_last_reload_successful";

/** A daemon whose next configuration the test sets. */
async function reloadable(bmcs, settings) {
  let next = specFor(bmcs, settings);
  const daemon = await daemonOn(bmcs, settings, { load: () => configOf(next) });
  const reloadWith = (spec) => {
    next = spec;
    return daemon.admin("/-/reload", { method: "POST" });
  };
  return { ...daemon, reloadWith };
}

const polled = ({ reloader }) => [reloader.poll(), reloader.poll()];

test("a reload keeps unchanged targets running, starts new ones and logs out of removed ones", async () => {
  const [kept, removed, added] = await Promise.all([bmcOf("power8"), bmcOf("power8"), bmcOf("power8")]);
  const daemon = await reloadable({ kept, removed });
  const { requests } = kept.stats;
  expect((await daemon.reloadWith(specFor({ kept, added }, { defaults: { labels: { rack: "b2" } } }))).status).toBe(
    200,
  );
  await eventually(async () => expect(valuesOf(await daemon.scrape("added"), "hw_up")).toEqual([1]));
  await eventually(() => expect(removed.sessions.size).toBe(0));
  expect((await fetch(`${daemon.url}/metrics?target=removed`)).status).toBe(404);
  expect(kept.stats.requests).toBe(requests);
  expect(new Set((await daemon.scrape("kept")).map(({ labels }) => labels.rack))).toEqual(new Set(["b2"]));
});

test.each([
  ["a new timeout", { timeout: "20s" }, 0],
  ["new excludes", { excludes: ["/Cores"] }, 1],
])("after %s, series are served without a gap, over one session", async (_, defaults, discoveries) => {
  const bmc = await bmcOf("power8");
  const daemon = await reloadable({ bmc });
  await daemon.reloadWith(specFor({ bmc }, { defaults }));
  expect(valuesOf(await daemon.scrape("bmc"), "hw_system_health")).toEqual([0]);
  await eventually(() =>
    expect(daemon.fleet.get("bmc").crawls).toMatchObject({
      refresh: { success: 1 },
      discovery: { success: 1 + discoveries },
    }),
  );
  expect(bmc.sessions.size).toBe(1);
  expect((await daemon.text("bmc")).includes("/Cores/")).toBe(discoveries === 0);
});

test("a name that moves to another address does not keep the old machine's series", async () => {
  const daemon = await reloadable({ bmc: await bmcOf("power8") });
  await daemon.reloadWith(
    specFor({ bmc: await bmcOf("power8", { faults: ["hang"] }) }, { defaults: { timeout: "1s" } }),
  );
  expect(valuesOf(await daemon.scrape("bmc"), "hw_system_health")).toEqual([]);
});

test("a bad reload keeps the old configuration, and shows", async () => {
  const bmc = await bmcOf("power8");
  const daemon = await reloadable({ bmc });
  const reply = await daemon.reloadWith({ ...specFor({}), targts: [] });
  expect([reply.status, await reply.text()]).toEqual([500, expect.stringContaining("targts")]);
  expect(valuesOf(await daemon.scrape(), SUCCESSFUL)).toEqual([0]);
  expect(valuesOf(await daemon.scrape("bmc"), "hw_up")).toEqual([1]);
  await daemon.reloadWith(specFor({ bmc }));
  expect(valuesOf(await daemon.scrape(), SUCCESSFUL)).toEqual([1]);
  expect((await fetch(`${daemon.url}/-/reload`, { method: "POST" })).status).toBe(401);
});

test("a changed password is tried at once, though the old one is waiting out its rejection", async () => {
  const path = folderWith({ password: "old\n" });
  const bmc = await bmcOf("power8");
  const daemon = await daemonOn({ bmc }, { auths: { test: { username: "monitor", password_file: path("password") } } });
  expect(valuesOf(await daemon.scrape("bmc"), "hw_up")).toEqual([0]);
  writeFileSync(path("password"), "simulated\n");
  await eventually(async () => expect(valuesOf(await daemon.scrape("bmc"), "hw_up")).toEqual([1]));
  expect(bmc.stats.badLogins).toBe(1);
});

test("target files are watched: a new one, a broken one, a mended one", async () => {
  const path = folderWith();
  const bmc = await bmcOf("power8");
  const daemon = await daemonOn({}, { target_files: [path("*.csv")] });
  const after = async (content) => {
    writeFileSync(path("a.csv"), content);
    polled(daemon);
    return [daemon.fleet.all().map(({ config }) => config.name), ...valuesOf(await daemon.scrape(), SUCCESSFUL)];
  };
  expect(await after(`name,address\nn1,${bmc.url}\n`)).toEqual([["n1"], 1]);
  expect(await after("name,address\nn1,\n")).toEqual([["n1"], 0]);
  polled(daemon);
  expect(daemon.logs.filter(({ msg }) => msg.includes("a.csv:2"))).toHaveLength(1);
  expect(await after("name,address\n")).toEqual([[], 1]);
});

test("SIGHUP reloads", async () => {
  const path = folderWith({ "config.yml": specFor({}) });
  const daemon = startCli(["serve", "--config", path("config.yml")]);
  const url = await daemon.printed(METRICS_URL);
  await fetch(`${url}/-/healthy`);
  writeFileSync(path("config.yml"), JSON.stringify(specFor({ added: await bmcOf("power8") })));
  daemon.child.kill("SIGHUP");
  await eventually(async () =>
    expect(await (await fetch(`${url}/metrics`)).text()).toContain('hw_up{target="added"} 1'),
  );
});
