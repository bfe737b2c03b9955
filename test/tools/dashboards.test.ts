/** The dashboards' variables, queries and links, on a real Prometheus that holds the demo. */
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { DEMO_FLEET } from "../../src/simulator/demo/fleet.ts";
import { inProject } from "../support/files.ts";
import { METRICS_URL, startCli } from "../support/process.ts";
import { textOf } from "./deploy-support.ts";
import { dashboardOf, interpolate, open } from "./grafana-support.ts";
import { patiently, startPrometheus } from "./prometheus-support.ts";

const NAMES = readdirSync(inProject("monitoring/dashboards")).map((file) => file.replace(".json", ""));
const RACKS = ["north r1", "north r2", "south r3", "south r4"];
/** Only NVIDIA's BMCs report this, and the demo's GPUs are invented. */
const EMPTY_IN_DEMO = ["Most remapped memory rows"];

const column = (rows, label) => rows.map((row) => row[label]).sort();
const statsOf = async (board, titles) =>
  Object.fromEntries(await Promise.all(titles.map(async (title) => [title, (await board.rows(title))[0]?.Value])));
const expectStats = async (board, expected) => expect(await statsOf(board, Object.keys(expected))).toEqual(expected);

/** The link in one cell of a table. */
function linkOf(board, title, heading, row) {
  const { fieldConfig, transformations } = board.panel(title);
  const labels = Object.entries(transformations.at(-1).options.renameByName);
  const cells = Object.fromEntries(labels.map(([label, name]) => [`__data.fields.${name}`, row[label]]));
  const cell = cells[`__data.fields.${heading}`];
  const { properties } = fieldConfig.overrides.find(({ matcher }) => matcher.options === heading);
  const [{ url }] = properties.find(({ id }) => id === "links").value;
  return interpolate(url, { ...board.values, ...cells, "__value.raw": cell, "__value.text": cell });
}

/** No machine has every kind of part, so a panel needs data on only one of `boards`. */
async function expectDataInEveryPanel(boards) {
  for (const { title, targets, transformations } of boards[0].panels) {
    expect(targets, title).not.toHaveLength(0);
    for (const target of targets) {
      const series = (await Promise.all(boards.map((board) => board.run(target)))).flat();
      if (EMPTY_IN_DEMO.includes(title)) continue;
      expect(series, `${title}: ${target.expr}`).not.toHaveLength(0);
      const columns = transformations?.[0].options.include.names ?? [];
      const shown = [...columns, ...(target.legendFormat?.match(/(?<=\{\{)\w+/g) ?? [])];
      const present = ["Value", ...series.flatMap(({ metric }) => Object.keys(metric))];
      expect(present, `${title} shows a label that its query lacks`).toEqual(expect.arrayContaining(shown));
    }
  }
}

async function expectTheFleet(prometheus) {
  const fleet = await open(prometheus, "fleet");
  expect(fleet.choices).toMatchObject({
    job: ["hardware"],
    site_label: ["job", "rack", "site"],
    site: ["north", "south"],
    rack: ["r1", "r2", "r3", "r4"],
  });
  await expectStats(fleet, {
    "Critical machines": 2,
    "Machines with a warning": 1,
    "BMCs down": 1,
    Machines: DEMO_FLEET.length,
  });
  const problems = await fleet.rows("Problems");
  expect(problems.map((row) => `${row.severity} ${row.target} ${row.hw_rack} ${row.hw_slot}`).sort()).toEqual([
    "critical db-01 south r3 PSU 2",
    "critical failed-drive north r1 Bay 5",
    "warning gpu-node north r2 GPU 2",
  ]);
  const drive = problems.find(({ kind }) => kind === "drive");
  expect(linkOf(fleet, "Problems", "Console", drive)).toBe("http://localhost:9105/#/machine/failed-drive");
  expect(linkOf(fleet, "Problems", "Machine", drive)).toMatch(/^\/d\/hw-exporter-machine\?.*&var-target=failed-drive$/);

  // The demo's readings stay within 5% of where they began.
  const ofRack = async (title, rack) => (await fleet.rows(title)).find(({ hw_rack }) => hw_rack === rack).Value;
  expect(column(await fleet.rows("Power by rack"), "hw_rack")).toEqual(RACKS);
  expect(Math.abs((await ofRack("Power by rack", "north r2")) / (2804 * 1.7 + 649) - 1)).toBeLessThan(0.051);
  expect(Math.abs((await ofRack("Warmest inlet by rack", "south r3")) / 31 - 1)).toBeLessThan(0.055);
  const versions = (await fleet.rows("Models and firmware")).filter(({ model }) => model === "LS-2200");
  expect(column(versions, "Value")).toEqual([1, 1, 5]);
}

async function expectOneRack(prometheus) {
  const rack = await open(prometheus, "fleet", { site: "south", rack: "r3" });
  expect(rack.choices.rack).toEqual(["r3", "r4"]);
  await expectStats(rack, { "Critical machines": 1, "Machines with a warning": 0, "BMCs down": 0, Machines: 3 });
  for (const { title, targets } of rack.panels) {
    const named = (await rack.run(targets[0])).flatMap(({ metric }) => metric.target ?? []);
    expect(["db-01", "db-02", "store-02"], title).toEqual(expect.arrayContaining(named));
  }
  expect(rack.links.GPUs).toMatch(/^\/d\/hw-exporter-gpu\?.*var-site=south&var-rack_label=rack&var-rack=r3/);
  await expectStats(await open(prometheus, "gpu", { site: "south" }), { GPUs: 0, "GPUs with a warning": 0 });
}

async function expectMachinesAndGpus(prometheus) {
  const worst = { "db-01": 2, "gpu-node": 1, "web-01": 0, "dead-bmc": undefined };
  for (const [target, health] of Object.entries(worst)) {
    const machine = await open(prometheus, "machine", { target, console: "https://ops.example.com/hw" });
    await expectStats(machine, { "Worst health": health, BMC: health === undefined ? 0 : 1 });
    const page = `https://ops.example.com/hw/#/machine/${target}`;
    expect(machine.links.Console).toBe(page);
    const links = (await machine.rows("Problems")).map((row) => linkOf(machine, "Problems", "Console", row));
    expect(links).toEqual(health ? [page] : []);
  }
  const gpu = await open(prometheus, "gpu");
  expect(gpu.choices.target).toEqual(["gpu-02", "gpu-node"]);
  await expectStats(gpu, { GPUs: 8, "Critical GPUs": 0, "GPUs with a warning": 1 });
  expect(column(await gpu.rows("Problems of GPUs"), "finding")).toEqual(["link_width"]);
  expect(await gpu.rows("Temperatures")).toHaveLength(4);
}

/** Another site's Prometheus: its labels have other names, one rack has none, and two shards serve each target. */
function renamedJob(address) {
  const shard = (instance) => ({ targets: [address], labels: { instance, hw_console: "http://shard:9105" } });
  return {
    job_name: "bmcs",
    static_configs: [shard("a"), shard("b")],
    metric_relabel_configs: [
      { source_labels: ["site", "rack"], regex: "(.*);r[123]", target_label: "dc" },
      { source_labels: ["rack"], regex: "(r[123])", target_label: "cabinet" },
      { action: "labeldrop", regex: "site|rack" },
    ],
  };
}

async function expectOtherLabels(prometheus) {
  await expectStats(await open(prometheus, "fleet"), {
    Machines: DEMO_FLEET.length,
    "Critical machines": 2,
    "BMCs down": 1,
  });
  const picked = { site_label: "dc", rack_label: "cabinet" };
  const fleet = await open(prometheus, "fleet", picked);
  expect(fleet.choices.rack_label).toEqual(["cabinet", "dc", "job"]);
  const racks = await fleet.rows("Power by rack");
  expect(column(racks, "hw_rack")).toEqual(["No label", ...RACKS.slice(0, 3)]);
  expect(Math.max(...column(racks, "Value"))).toBeLessThan(6000);
  expect(column(await fleet.rows("Problems"), "hw_console")).toEqual(Array(3).fill("http://shard:9105"));
  expect(fleet.links.Console).toBe("http://shard:9105/#/");
  await expectStats(await open(prometheus, "fleet", { ...picked, rack: "r1" }), { Machines: 4 });
  await expectStats(await open(prometheus, "gpu", picked), { GPUs: 8 });
}

test("every variable and panel has data on the demo, and they narrow to a rack whatever its label is called", async () => {
  const demo = startCli(["demo", "--listen", "127.0.0.1:0"]);
  await patiently(() => demo.printed(METRICS_URL));
  const url = await demo.printed(METRICS_URL);
  const address = new URL(url).host;
  const prometheus = await startPrometheus([
    { job_name: "hardware", http_sd_configs: [{ url: `${url}/sd` }] },
    { job_name: "hw-exporter", metrics_path: "/metrics/exporter", static_configs: [{ targets: [address] }] },
  ]);
  // The demo's power supply fails half a minute after its start.
  await patiently(async () =>
    expect(await prometheus.query('ALERTS{alertstate="firing", target="db-01"}')).toHaveLength(1),
  );

  for (const name of NAMES) {
    const boards = [await open(prometheus, name)];
    for (const target of boards[0].choices.target ?? []) boards.push(await open(prometheus, name, { target }));
    for (const [variable, choices] of Object.entries(boards[0].choices)) expect(choices, variable).not.toHaveLength(0);
    await expectDataInEveryPanel(boards);
  }
  await expectTheFleet(prometheus);
  await expectOneRack(prometheus);
  await expectMachinesAndGpus(prometheus);

  const other = await startPrometheus([renamedJob(address)]);
  await patiently(async () => expect(await other.query("up == 1")).toHaveLength(2));
  await expectOtherLabels(other);
});

test("the dashboards keep their uids, and link only to each other", () => {
  const uids = NAMES.map((name) => dashboardOf(name).uid);
  expect(uids).toEqual(["hw-exporter-fleet", "hw-exporter-gpu", "hw-exporter-machine"]);
  const linked = JSON.stringify(NAMES.map(dashboardOf)).match(/(?<="\/d\/)[\w-]+/g);
  expect(new Set(linked)).toEqual(new Set(uids));
});

test.each(NAMES)("%s reads only metrics that exist, and its panels fill the grid without overlap", (name) => {
  const { panels } = dashboardOf(name);
  const known = textOf("docs/metrics.md").match(/(?<=^\| `)hw_\w+/gm);
  const queries = panels.flatMap(({ targets = [] }) => targets.map(({ expr }) => expr));
  expect(known).toEqual(expect.arrayContaining(queries.join(" ").match(/\bhw_\w+(?=\{)/g)));

  const cells = panels.flatMap(({ gridPos: { x, y, w, h } }) =>
    Array.from({ length: w * h }, (_, at) => (y + Math.floor(at / w)) * 24 + x + (at % w)),
  );
  expect(cells.sort((a, b) => a - b)).toEqual([...cells.keys()]);
});
