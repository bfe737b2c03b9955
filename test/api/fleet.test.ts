import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ADMIN_TOKEN_VARIABLE } from "../../src/config/flags.ts";
import { compareVersions, firmwareIn } from "../../src/inventory/versions.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { MAX_QUERY_LENGTH, PARTS_PER_PAGE } from "../../src/server/api/fleet-routes.ts";
import { ADMIN_TOKEN, bmcOf } from "../support/daemon.ts";
import { cli } from "../support/process.ts";
import { ROOT } from "../support/trees.ts";
import { apiOn, refused } from "./support.ts";

const DRIVES = `${ROOT}/Systems/1/Storage/RAID1/Drives`;
const LABELS = { old: { rack: "r1", site: "ams" }, new: { rack: "r10", site: "ams" }, other: { rack: "r1" } };

/** Two machines of one model, of which "new" has the later BIOS, and one of another model. */
async function smallFleet(settings = {}) {
  const bmcs = {
    old: await bmcOf("failed-drive"),
    new: await bmcOf("failed-drive"),
    other: await bmcOf("rack-classic"),
  };
  const { tree } = bmcs.new;
  for (const document of Object.values(tree)) if (document.Version === "1.9.4") document.Version = "1.10.0";
  tree[`${ROOT}/Systems/1`].BiosVersion = "1.10.0";
  tree[`${DRIVES}/Bay0`].SerialNumber = "=ONLY-NEW";
  Object.assign(tree[`${ROOT}/Chassis/1/Thermal`].Fans[1], { SerialNumber: "FAN-778", PartNumber: "FP-4410" });
  const targets = Object.entries(bmcs).map(([name, { url }]) => ({ name, address: url, labels: LABELS[name] }));
  return { bmcs, targets, api: await apiOn(bmcs, { targets, ...settings }) };
}

test("the fleet's problems are its causes, worst first, each with its place, start and action", async () => {
  const { api, bmcs } = await smallFleet();
  Object.assign(bmcs.old.tree[`${ROOT}/Chassis/1/Thermal`].Fans[0], {
    Status: { Health: "Warning" },
    PartNumber: "FAN-80R",
  });
  await api.crawl("old");
  const { problems, truncated } = await api.get("/fleet/problems");
  expect(problems.map(({ level }) => level)).toEqual(["critical", "critical", "warning"]);
  expect(truncated).toBe(false);
  const [worst] = (await api.get("/fleet/problems?label=rack=r1")).problems;
  expect(worst).toMatchObject({
    target: "old",
    slot: "Bay 5",
    serial: "OH12M80515",
    action: expect.stringMatching(/\w/),
  });
  const ofOne = (await api.get("/fleet/problems?target=old")).problems;
  expect(ofOne).toEqual(problems.filter(({ target }) => target === "old"));
  expect(ofOne[1]).toMatchObject({ kind: "fan", part_number: "FAN-80R" });
  api.clock.skip(60_000);
  await api.crawl("old");
  expect((await api.get("/fleet/problems?label=rack=r1")).problems[0].since).toBe(worst.since);
  expect(Math.abs(Date.parse(worst.since) - Date.now())).toBeLessThan(50_000);
});

test("the replies that an open console repeats are compressed", async () => {
  const { api } = await smallFleet();
  for (const path of ["/targets", "/fleet/problems"])
    expect((await api.call("GET", path)).headers.get("content-encoding"), path).toBe("gzip");
});

describe("the search", () => {
  test("finds targets by their own facts and by any part's numbers, and builds no machine", async () => {
    const { api, bmcs } = await smallFleet();
    const building = vi.spyOn(MachineBuilder.prototype, "building");
    onTestFinished(() => building.mockRestore());
    for (const [query, targets] of [
      ["q=OTHER", ["other"]],
      [`q=${new URL(bmcs.old.url).host}`, ["old"]],
      ["q=lk41s00962", ["old", "new"]],
      ["q=site=ams+only-new", ["new"]],
      ["q=fp-4410", ["new"]],
      ["q=fp", []],
      ["q=.*", []],
      ["label=rack=r1", ["old", "other"]],
      ["label=rack=r1&label=rack=r10&label=site=ams", ["old", "new"]],
      ["label=site=", ["other"]],
      ["label=constructor=", ["old", "new", "other"]],
    ])
      expect((await api.get(`/fleet/search?${query}`)).targets, query).toEqual(targets);
    expect((await api.get("/fleet/search?q=fan-778")).parts).toMatchObject([
      { target: "new", kind: "fan", name: "Fan 2" },
    ]);
    expect((await api.get("/fleet/search?q=tp1100-0210&label=rack=r10")).parts).toMatchObject([
      { name: "PSU 1" },
      { name: "PSU 2" },
    ]);
    expect(building).not.toHaveBeenCalled();
  });

  test("follows a replaced part, and goes on after a restart while the BMC is down", async () => {
    const state_dir = mkdtempSync(join(tmpdir(), "fleet-search-"));
    onTestFinished(() => rmSync(state_dir, { recursive: true }));
    const { api, bmcs, targets } = await smallFleet({ state_dir });
    bmcs.new.tree[`${DRIVES}/Bay0`].SerialNumber = "SPARE-1";
    await api.crawl("new");
    expect((await api.get("/fleet/search?q=only-new")).targets).toEqual([]);
    await api.stop();
    await bmcs.new.close();
    const restarted = await apiOn(bmcs, { targets, state_dir });
    expect((await restarted.get("/fleet/search?q=spare-1")).parts).toMatchObject([{ target: "new", slot: "Bay 0" }]);
  });

  test("refuses what it cannot mean", async () => {
    const api = await apiOn({});
    for (const [path, words] of [
      ["search?label=rack", "NAME=VALUE"],
      [`search?q=${"x".repeat(MAX_QUERY_LENGTH + 1)}`, "Shorten"],
      ["search?q=a&q=b", "more than once"],
      ["parts", "drive, memory"],
      ["parts?kind=drives", "drive"],
      ["parts?kind=drive&from=nobody", "first page"],
    ])
      expect(await api.call("GET", `/fleet/${path}`), path).toMatchObject(refused(400, words));
  });
});

describe("firmware", () => {
  test.each([
    ["2.9.1", "2.10.0", -1],
    ["U32 v2.50 (02/01/2021)", "U32 v2.8 (09/09/2019)", 1],
    ["BIOS Date: 11/04/2023 Ver 1.4", "BIOS Date: 02/01/2024 Ver 2.1", -1],
    ["0x1A", "0x19", 1],
    ["V1.2", "1.2", 0],
    ["1-2a", "1.2A", 0],
    ["HPD7", "HPD10", -1],
  ])("%s against %s is %i", (a, b, sign) => expect(Math.sign(compareVersions(a, b))).toBe(sign));

  test("spare images do not count, like images count by their newest, and like devices each count", () => {
    const image = (name, firmware) => ({ kind: "firmware", name, firmware });
    const drive = (firmware) => ({ kind: "drive", name: "Bay", model: "M", firmware });
    const parts = [
      image("Redundant ROM", "1"),
      image("CPLD", "3"),
      image("CPLD", "2"),
      ...["A", "B", "B", "", "0.00"].map(drive),
    ];
    expect(firmwareIn(parts)).toEqual([
      ["firmware", "CPLD", "3"],
      ["drive", "M", "A"],
      ["drive", "M", "B"],
    ]);
  });

  test("an image that is named after its host or its version gets the name that other machines share", () => {
    const stated = { kind: "firmware", name: "node7 BIOS", resource: "Systems/1", firmware: "2" };
    expect(firmwareIn([stated])).toEqual([["firmware", "BIOS", "2"]]);
    const named = { kind: "firmware", name: "Driver Pack, 21.10, A00", resource: "UpdateService/A", firmware: "21.10" };
    expect(firmwareIn([named])).toEqual([["firmware", "Driver Pack", "21.10"]]);
  });

  test("a machine is behind the newest of its own model, even where a filter hides that one", async () => {
    const { api } = await smallFleet();
    const { models } = await api.get("/fleet/firmware");
    expect(models).toMatchObject([
      { model: "LS-4120 Storage", machines: 2, behind: 1 },
      { machines: 1, behind: 0 },
    ]);
    const bios = ({ components }) => components.find(({ name }) => /BIOS/.test(name));
    const older = { version: "1.9.4", machines: 1, behind: ["old"] };
    expect(bios(models[0]).versions).toEqual([{ version: "1.10.0", machines: 1, behind: [] }, older]);
    expect(bios((await api.get("/fleet/firmware?label=rack=r1")).models[0])).toMatchObject({
      newest: "1.10.0",
      versions: [older],
    });
  });
});

describe("all parts of a kind", () => {
  test("are the inventory's, narrowed by words of the machine and of the part, also as CSV", async () => {
    const { api } = await smallFleet();
    const { parts, counts, next_from } = await api.get("/fleet/parts?kind=drive&label=rack=r10");
    const { storage } = (await api.get("/inventory?target=new")).hardware;
    expect(parts.map(({ serial }) => serial)).toEqual(storage.map(({ serial }) => serial));
    expect([counts.drive, counts.gpu, next_from]).toEqual([storage.length, 0, null]);
    expect((await api.get("/fleet/parts?kind=drive&q=rack=r10+oh-12000n+80515")).parts).toMatchObject([
      { slot: "Bay 5", problem: "critical" },
    ]);
    const rows = parse(await api.get("/fleet/parts?kind=drive&label=rack=r10&format=csv"), {
      bom: true,
      columns: true,
    });
    expect(rows).toHaveLength(storage.length);
    expect(rows[0]).toMatchObject({ target: "new", machine_serial: "LK41S00962", serial: "'=ONLY-NEW" });
  });

  test("come in pages, which the command joins into the API's own CSV", async () => {
    const bmc = await bmcOf("failed-drive");
    const list = bmc.tree[`${ROOT}/Systems/1/Storage/RAID1`].Drives;
    for (let at = list.length; at < PARTS_PER_PAGE; at++) {
      const link = { "@odata.id": `${DRIVES}/Bay${at}` };
      const { PhysicalLocation, ...drive } = bmc.tree[`${DRIVES}/Bay0`];
      bmc.tree[link["@odata.id"]] = {
        ...drive,
        ...link,
        Id: `Bay${at}`,
        Name: `Drive ${at}`,
        SerialNumber: `SN-${at}`,
      };
      list.push(link);
    }
    const api = await apiOn({ big: bmc, small: await bmcOf("rack-classic") });
    expect(await api.get("/fleet/parts?kind=drive")).toMatchObject({
      parts: { length: PARTS_PER_PAGE },
      next_from: "small",
    });
    const { stdout } = await run(api, "parts", "drive", "--format", "csv");
    expect(stdout).toContain("\nsmall,");
    expect(stdout.trim()).toBe(String(await api.get("/fleet/parts?kind=drive&format=csv")).trim());
  });
});

const run = ({ url }, ...args) => cli([...args, "--url", url], { env: { [ADMIN_TOKEN_VARIABLE]: ADMIN_TOKEN } });

test("the firmware command names the machines that are behind", async () => {
  const { api } = await smallFleet();
  const { stdout } = await run(api, "firmware", "--behind", "--label", "rack=r1", "--label", "site=ams");
  expect(stdout).toMatch(/^LS-4120 Storage: 1 of 1 behind\n.*\n.*BIOS +1\.9\.4 +1\.10\.0 +1 +old\n$/);
});
