/** The last good list of targets outlives an outage, an empty file and a restart. */
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { bmcOf, configOf, daemonOn, eventually, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { valuesOf } from "../support/trees.ts";

/** The targets' names, whether the last reload was successful, and whether the list is failing. */
async function stateOf(daemon) {
  const samples = await daemon.scrape();
  return [
    daemon.fleet.all().map(({ config }) => config.name),
    ...valuesOf(samples, "hw_exporter_config_last_reload_successful"),
    ...valuesOf(samples, "hw_exporter_target_list_failing"),
  ];
}

const becomes = (daemon, state) => eventually(async () => expect(await stateOf(daemon)).toEqual(state));
const warnings = ({ logs }) => logs.filter(({ msg }) => msg.startsWith("the last good list stays"));

async function discovery(body) {
  const source = { status: 200, body, requests: 0 };
  const server = createServer((_, response) => {
    source.requests++;
    response.writeHead(source.status).end(typeof source.body === "string" ? source.body : JSON.stringify(source.body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return Object.assign(source, { url: `http://127.0.0.1:${server.address().port}/sd` });
}

test("a file that is emptied, broken or deleted keeps its targets, also over a restart, until it says []", async () => {
  const list = `name,address\nn1,${(await bmcOf("power8")).url}\n`;
  const path = folderWith({ "t.csv": list });
  const settings = { target_files: [path("t.csv")], state_dir: path("state") };
  let daemon = await daemonOn({}, settings);
  const after = (content) => {
    if (content === undefined) rmSync(path("t.csv"));
    else writeFileSync(path("t.csv"), content);
    for (const _ of [1, 2]) daemon.reloader.poll();
    return stateOf(daemon);
  };
  for (const content of ["name,address\nn1,\n", undefined, "# none\n", ""])
    expect(await after(content)).toEqual([["n1"], 0, 1]);
  expect(daemon.reloader.reload()).toMatch(/t.csv: the list is empty/);
  await daemon.stop();

  daemon = await daemonOn({}, settings);
  expect(await stateOf(daemon)).toEqual([["n1"], 0, 1]);
  expect(warnings(daemon)).toHaveLength(1);
  expect(await after(list)).toEqual([["n1"], 1, 0]);
  expect(await after("[]\n")).toEqual([[], 1, 0]);
  expect(await after("")).toEqual([[], 1, 0]);
});

test("a refused list does not hold up another", async () => {
  const { url } = await bmcOf("power8");
  const path = folderWith({ "a.csv": `name,address\na,${url}\n`, "b.csv": "" });
  const daemon = await daemonOn({}, { target_files: [path("*.csv")] });
  writeFileSync(path("a.csv"), "");
  writeFileSync(path("b.csv"), `name,address\nb,${url}\n`);
  for (const _ of [1, 2]) daemon.reloader.poll();
  expect(await stateOf(daemon)).toEqual([["a", "b"], 0, 1, 0]);
});

test("a URL's list outlives an outage, a bad reply and a restart, until it is []", async () => {
  const good = [{ targets: [(await bmcOf("power8")).url], labels: { name: "n1", __meta_key: "hunter2" } }];
  const [source, path] = [await discovery(good), folderWith()];
  const settings = { target_urls: [{ url: `${source.url}?key=hunter2`, refresh_interval: "20ms" }], state_dir: path() };
  let daemon = await daemonOn({}, settings);
  await becomes(daemon, [["n1"], 1, 0]);
  for (const failure of [{ body: "" }, { body: [{ targets: ["a b"] }] }, { status: 502 }]) {
    Object.assign(source, failure);
    await becomes(daemon, [["n1"], 0, 1]);
    Object.assign(source, { status: 200, body: good });
    await becomes(daemon, [["n1"], 1, 0]);
  }
  await daemon.stop();

  Object.assign(source, { status: 502, requests: 0 });
  daemon = await daemonOn({}, settings);
  await eventually(() => expect(source.requests).toBeGreaterThan(3));
  expect(await stateOf(daemon)).toEqual([["n1"], 0, 1]);
  expect(warnings(daemon)).toHaveLength(1);
  const stored = readFileSync(path("target-lists", readdirSync(path("target-lists"))[0]));
  expect([stored, JSON.stringify(daemon.logs), await daemon.text()].join()).not.toContain("hunter2");
  Object.assign(source, { status: 200, body: [] });
  await becomes(daemon, [[], 1, 0]);
});

test("a URL that is down at the first start keeps no other target from running", async () => {
  const source = Object.assign(await discovery([]), { status: 502 });
  const daemon = await daemonOn({ own: await bmcOf("power8") }, { target_urls: [{ url: source.url }] });
  await becomes(daemon, [["own"], 0, 1]);
});

test("a URL that is edited keeps its targets until it answers, and one that is removed loses them", async () => {
  const first = await discovery([{ targets: [(await bmcOf("power8")).url], labels: { name: "n1" } }]);
  const second = Object.assign(await discovery([]), { status: 502 });
  let target_urls = [{ url: first.url }];
  const load = (known) => configOf(specFor({}, { target_urls })).reread(known);
  const daemon = await daemonOn({}, { target_urls }, { load });
  await becomes(daemon, [["n1"], 1, 0]);
  target_urls = [{ url: second.url }];
  daemon.reloader.reload();
  await becomes(daemon, [["n1"], 0, 1]);
  target_urls = [];
  daemon.reloader.reload();
  expect(await stateOf(daemon)).toEqual([[], 1]);
});
