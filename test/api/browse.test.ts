import { describe, expect, test, vi } from "vitest";
import { ownerOf, parseShard } from "../../src/config/shard.ts";
import { devicesOf } from "../../src/inventory/listed.ts";
import { MAX_MATCHES } from "../../src/server/api/browse-routes.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { openDocument } from "../../src/snapshot/document.ts";
import { bmcOf } from "../support/daemon.ts";
import { link, OK, ROOT, treeOf } from "../support/trees.ts";
import { apiOn, refused } from "./support.ts";

vi.mock("../../src/snapshot/document.ts", { spy: true });

const query = (route, parameters) => `/${route}?${new URLSearchParams(parameters)}`;
const DRIVE = "Systems/1/Storage/RAID1/Drives/Bay5";

async function apiWith(trees) {
  const api = await apiOn({});
  for (const [name, tree] of Object.entries(trees)) await api.post(query("upload", { name }), JSON.stringify(tree));
  return api;
}

describe("documents", () => {
  test.each(MACHINES)(
    "those of %s give every part's series on /metrics, and each resource label opens",
    async (machine) => {
      const api = await apiOn({ bmc: await bmcOf(machine) });
      const given = new Set();
      for (const { resource, series } of (await api.get("/documents?target=bmc")).documents) {
        const reply = await api.get(query("document", { target: "bmc", resource }));
        expect(reply.series).toHaveLength(series);
        for (const { name, labels, value } of reply.series)
          given.add(JSON.stringify({ name, labels: { target: "bmc", ...labels }, value }));
      }
      const scraped = (await api.scrape("bmc")).filter(({ labels }) => labels.resource);
      // The diagnosis and the whole machine's figures come from no single document.
      const ofDocuments = scraped.filter(({ name }) => !/^hw_(problem|machine_)/.test(name));
      expect(given).toEqual(new Set(ofDocuments.map((sample) => JSON.stringify(sample))));
      for (const resource of new Set(scraped.map(({ labels }) => labels.resource)))
        expect((await api.call("GET", query("document", { target: "bmc", resource }))).status, resource).toBe(200);
    },
  );

  test("a fragment names its object, and the series follow a refresh", async () => {
    const bmc = await bmcOf("failed-drive");
    const api = await apiOn({ bmc });
    for (const value of [1234, 4321]) {
      bmc.tree[`${ROOT}/Chassis/1/Thermal`].Fans[3].Reading = value;
      await api.crawl("bmc");
      const reply = await api.get(query("document", { target: "bmc", resource: "Chassis/1/Thermal#/Fans/3" }));
      expect(reply).toMatchObject({ resource: "Chassis/1/Thermal", pointer: "/Fans/3" });
      expect(reply.series.filter(({ name, pointer }) => name === "hw_fan_speed_rpm" && pointer === "/Fans/3")).toEqual([
        expect.objectContaining({ value }),
      ]);
    }
  });

  test("odd paths are found, and only links into the snapshot are links", async () => {
    const api = await apiWith({
      odd: treeOf({
        "": ["ServiceRoot", { A: link("/a/b%20c/#/X/0"), Gone: link("/Gone"), Away: `https://192.0.2.1${ROOT}/A/50%` }],
        "/A/B C": ["Thing", {}],
        "/A/50%": ["Thing", {}],
        "/A/50%/*": ["Thing", {}],
      }),
    });
    const open = (resource) => api.get(query("document", { target: "odd", resource }));
    expect((await open("")).links).toEqual([
      { link: ROOT, resource: ROOT },
      { link: `${ROOT}/a/b%20c/#/X/0`, resource: "A/B C#/X/0" },
    ]);
    for (const spelling of ["A/B C", "a/b%20c", `${ROOT}/A/B C/`])
      expect((await open(spelling)).resource).toBe("A/B C");
    expect((await open("A/50%/*")).path).toBe(`${ROOT}/A/50%/*`);
    expect(
      (await api.get("/documents?target=odd")).documents.map(({ resource, parent }) => [resource, parent]),
    ).toEqual([
      [ROOT, null],
      ["A/50%", ROOT],
      ["A/50%/*", "A/50%"],
      ["A/B C", ROOT],
    ]);
  });

  test("one that could not be read is listed, and says why", async () => {
    const intercept = ({ path }) => (path.endsWith(DRIVE) ? { status: 403 } : undefined);
    const tree = loadMachine("failed-drive");
    const api = await apiOn({ bmc: await bmcOf(tree, { intercept }) });
    const { errors } = await api.get("/documents?target=bmc");
    expect(errors).toContainEqual(expect.objectContaining({ path: `${ROOT}/${DRIVE}`, status: 403 }));
    const open = (resource) => api.call("GET", query("document", { target: "bmc", resource }));
    expect(await open(DRIVE)).toMatchObject(refused(404, "Reading it failed"));
    expect(await open("Nothing")).toMatchObject(refused(404, "It may be gone"));
  });
});

describe("GET /api/parts", () => {
  test.each(MACHINES)("finds each serial number in the inventory of %s, and unpacks nothing", async (machine) => {
    const api = await apiOn({ bmc: await bmcOf(machine) });
    const devices = devicesOf((await api.get("/inventory?target=bmc")).hardware).filter(({ serial }) => serial);
    expect(devices).not.toHaveLength(0);
    expect(openDocument).toHaveBeenCalled();
    vi.mocked(openDocument).mockClear();
    for (const { serial } of devices) {
      const { parts } = await api.get(query("parts", { serial: serial.toLowerCase() }));
      expect(parts).toContainEqual(expect.objectContaining({ target: "bmc", serial }));
    }
    expect(openDocument).not.toHaveBeenCalled();
  });

  test("follows a replaced part, takes its text literally, and looks at no other label", async () => {
    const bmc = await bmcOf("failed-drive");
    const api = await apiOn({ bmc });
    const find = async (serial) => (await api.get(query("parts", { serial }))).parts;
    expect(await find("M80515")).toEqual([
      { target: "bmc", kind: "drive", name: "Bay 5", resource: DRIVE, model: "OH-12000N", serial: "OH12M80515" },
    ]);
    bmc.tree[`${ROOT}/${DRIVE}`].SerialNumber = 'N"E\\W.*77';
    await api.crawl("bmc");
    expect(await find('"e\\w.*')).toMatchObject([{ serial: 'N"E\\W.*77' }]);
    for (const text of ["M80515", "Oriel", "OH.*5", "serial="]) expect(await find(text), text).toEqual([]);
  });

  test("searches saved entries, up to its limit", async () => {
    const dimms = Array.from({ length: MAX_MATCHES + 1 }, (_, at) => [
      `/Systems/1/Memory/${at}`,
      ["Memory", { SerialNumber: `KQ7X${at}`, Status: OK }],
    ]);
    const api = await apiWith({ big: treeOf(Object.fromEntries(dimms)) });
    expect(await api.get("/parts?serial=KQ7X")).toMatchObject({ parts: { length: MAX_MATCHES }, truncated: true });
    expect(await api.get("/parts?serial=KQ7X42")).toMatchObject({ parts: [{ target: "big" }], truncated: false });
    for (const path of ["/parts", "/parts?serial=+K+"])
      expect(await api.call("GET", path)).toMatchObject(refused(400, "at least 3"));
  });
});

test("GET /api/diff compares two snapshots, in the order given", async () => {
  const repaired = loadMachine("failed-drive");
  repaired[`${ROOT}/${DRIVE}`].SerialNumber = "OH12M99999";
  const api = await apiWith({ old: loadMachine("failed-drive"), new: repaired });
  expect(await api.get("/diff?before=old&after=new")).toMatchObject({
    ...{ added: [], removed: [], moved: [], firmware_changed: [] },
    replaced: [{ before: { serial: "OH12M80515" }, after: { serial: "OH12M99999" } }],
  });
  expect(await api.call("GET", "/diff?before=old")).toMatchObject(refused(400, '"after" is missing'));
  expect(await api.call("GET", "/diff?before=old&after=other")).toMatchObject(refused(404, "other"));
});

test("an inventory is made once for each snapshot", async () => {
  const bmc = await bmcOf("failed-drive");
  const api = await apiOn({ bmc });
  const first = await api.get("/inventory?target=bmc");
  vi.mocked(openDocument).mockClear();
  expect(await api.get("/inventory?target=bmc")).toEqual(first);
  expect(openDocument).not.toHaveBeenCalled();
  bmc.tree[`${ROOT}/${DRIVE}`].SerialNumber = "OH12M99999";
  await api.crawl("bmc");
  expect((await api.get("/inventory?target=bmc")).problems[0].serial).toBe("OH12M99999");
});

test("a shard says which it is, and which one would have a target", async () => {
  const owner = ownerOf("node1", 3);
  const index = (owner + 1) % 3;
  const api = await apiOn({}, {}, { shard: parseShard(`${index}/3`) });
  expect((await api.get("/targets")).shard).toEqual({ index, count: 3 });
  expect(await api.call("GET", "/inventory?target=node1")).toMatchObject(refused(404, `belongs to shard ${owner}`));
});
