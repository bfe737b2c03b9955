import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  collectionsToProbe,
  MAX_BAYS,
  MAX_PROBED_ENCLOSURES,
  probeBays,
} from "../../../src/collectors/redfish/crawl/hidden-drives.ts";
import { MAX_LOG_ENTRIES } from "../../../src/collectors/redfish/crawl/pages.ts";
import { eventually } from "../../support/daemon.ts";
import { link, OK, ROOT, treeOf } from "../../support/trees.ts";
import {
  chassisTree,
  collection,
  discovered,
  gate,
  MINUTE,
  needs,
  on,
  range,
  reasonOf,
  requestsFor,
  rigOf,
  STORAGE,
  short,
} from "./support.ts";

const EVERYTHING = { roots: [ROOT], wants: () => true };
const NEXT = "Members@odata.nextLink";

describe("links", () => {
  const DRIVE = ["Drive", { Status: OK }];

  test("each document is read once, however its link is written", async () => {
    const Links = { To: ["/Chassis/2/", "/Chassis/2#/Status", "/Chassis//2", "/Chassis/2?only"].map(link) };
    const rig = await rigOf(chassisTree({ 1: { Links, Odd: { "@odata.id": "F0" } }, 2: {}, "a%23b": {}, "c d": {} }));
    await rig.discover();
    expect(
      requestsFor(rig.bmc, /^\/Chassis\//)
        .map(({ path }) => short(path).slice(9))
        .sort(),
    ).toEqual(["1", "2", "a%23b", "c%20d"]);
    expect(rig.errors()).toEqual({});
  });

  test.each([
    ["refuses", {}],
    ["serves", { "/Chassis/2/drives/a": DRIVE }],
  ])("a link in another letter case, which the BMC %s, gives one document under the listed path", async (_, alias) => {
    const tree = chassisTree(
      { 1: { Links: { Drives: [link("/Chassis/2/drives/a")] } }, 2: { Drives: link("/Chassis/2/Drives") } },
      { "/Chassis/2/Drives": collection(["/Chassis/2/Drives/A"]), "/Chassis/2/Drives/A": DRIVE, ...alias },
    );
    const listing = gate();
    const rig = await rigOf(tree, { intercept: on("/Chassis/2/Drives", listing.wait) });
    const crawl = rig.discover();
    await eventually(() => expect(requestsFor(rig.bmc, /drives\/a/)).toHaveLength(1));
    listing.open();
    await crawl;
    expect(rig.paths(/drives\/./i)).toEqual(["/Chassis/2/Drives/A"]);
    await rig.discover();
    expect([rig.paths(/drives\/./i), rig.errors()]).toEqual([["/Chassis/2/Drives/A"], {}]);
  });

  test("members that differ only in letter case are different parts", async () => {
    const rig = await discovered(chassisTree({ ab: {}, AB: {} }));
    expect(rig.paths(/Chassis\//)).toEqual(["/Chassis/AB", "/Chassis/ab"]);
    rig.bmc.tree = chassisTree({ ab: {}, AB: {}, Ab: {} });
    await rig.refresh(needs(["/Chassis"]));
    expect(rig.paths(/Chassis\//)).toEqual(["/Chassis/AB", "/Chassis/Ab", "/Chassis/ab"]);
    rig.bmc.tree = chassisTree({ AB: {}, Ab: {} });
    await rig.discover();
    expect(rig.paths(/Chassis\//)).toEqual(["/Chassis/AB", "/Chassis/Ab"]);
  });

  test("a document's key is its URL, not its own @odata.id", async () => {
    const rig = await discovered(chassisTree({ 1: link("/Chassis/2"), 2: link("/Elsewhere") }));
    expect([rig.paths(/Chassis\//), rig.errors()]).toEqual([["/Chassis/1", "/Chassis/2"], {}]);
  });

  test("all of 47 chassis are read, on a service with no Systems", async () => {
    const rig = await discovered(chassisTree(Object.fromEntries(range(47, (at) => [at, {}]))));
    expect(rig.values("hw_chassis_health")).toEqual(range(47, () => 0));
  });

  test("accounts, sessions and certificates are never asked for, whatever the rules want", async () => {
    const To = ["/AccountService/Accounts/1", "/SessionService/Sessions/1", "/Chassis/1/Certificates"].map(link);
    const rig = await rigOf(chassisTree({ 1: { To } }), {}, { scope: EVERYTHING, method: "basic" });
    await rig.discover();
    expect(rig.bmc.log.map(({ path }) => short(path))).toEqual(["", "/Chassis", "/Chassis/1"]);
  });

  test("members that come inline are not fetched again", async () => {
    const rig = await rigOf(chassisTree({ 1: {}, 2: {} }), { faults: ["inline-members"] });
    await rig.discover();
    await rig.refresh();
    expect([rig.values("hw_chassis_health"), requestsFor(rig.bmc, /Chassis\//)]).toEqual([[0, 0], []]);
  });
});

describe("max_documents", () => {
  test("cuts the least useful, even while the most useful is slow", async () => {
    const intercept = on(/Thermal$|^\/Systems\/1$/, () => sleep(100));
    const rig = await discovered("rack-classic", { intercept }, { maxDocuments: 20 });
    expect([rig.snapshot.documents.size, rig.snapshot.truncated]).toEqual([20, true]);
    expect(rig.paths()).toEqual(
      expect.arrayContaining(["/Systems/1", "/Managers/1", "/Chassis/1/Thermal", "/Chassis/1/Power"]),
    );
    expect(rig.paths(/LogServices|NetworkAdapters/)).toEqual([]);
  });

  test("is not reached by a service of just that size", async () => {
    const rig = await discovered(chassisTree({ 1: {}, 2: {} }), {}, { maxDocuments: 4 });
    expect([rig.snapshot.documents.size, rig.snapshot.truncated]).toEqual([4, false]);
  });

  test("bounds dangling links too", async () => {
    const rig = await rigOf(
      chassisTree({ 1: { To: range(500, (at) => link(`/Gone/${at}`)) } }),
      {},
      { maxDocuments: 10 },
    );
    expect((await rig.discover()).truncated).toBe(true);
    expect(requestsFor(rig.bmc, /Gone/)).toHaveLength(2 * 10 - 3);
  });

  test("shows as truncated until a discovery has ended within it", async () => {
    const rig = await discovered(chassisTree({ 1: {}, 2: {}, 3: {} }), {}, { maxDocuments: 4, concurrency: 2 });
    const listing = gate();
    rig.bmc.tree = chassisTree({ 1: {} });
    rig.bmc.intercept = on("/Chassis", listing.wait);
    const crawl = rig.discover();
    await eventually(() => expect(listing.count).toBe(1));
    expect((await rig.refresh(needs(["/Chassis/1"]))).truncated).toBe(true);
    listing.open();
    expect((await crawl).truncated).toBe(false);
  });

  test("keeps the documents that a rediscovery had no time for", async () => {
    const rig = await discovered("rack-classic", {}, { maxDocuments: 80 });
    const before = rig.paths();
    rig.bmc.tree[`${ROOT}/Chassis`].Members.push(...range(200, (at) => link(`/Chassis/Gone${at}`)));
    expect((await rig.discover()).truncated).toBe(true);
    expect(rig.paths()).toEqual(before);
  });
});

describe("a discovery after another", () => {
  test("leaves nothing stale of one that failed halfway", async () => {
    const rig = await rigOf(chassisTree({ 1: {}, 2: {}, 3: {}, 4: {} }), {}, { concurrency: 1 });
    rig.bmc.intercept = on("/Chassis/4", () => {
      rig.bmc.password = "rotated";
      rig.bmc.expireSessions();
    });
    expect(await reasonOf(rig.discover())).toBe("auth");
    rig.time += 60 * MINUTE;
    rig.bmc.tree = chassisTree({ 1: {}, 3: {}, 4: {} });
    rig.bmc.password = "simulated";
    rig.bmc.intercept = on("/Chassis/3", { status: 500 });
    await rig.discover();
    expect([rig.paths(/Chassis\//), rig.errors()]).toEqual([["/Chassis/1", "/Chassis/4"], { "/Chassis/3": "http" }]);
  });

  test("keeps what lies under a collection that has failed for longer than max_age", async () => {
    const rig = await discovered("rack-classic");
    rig.bmc.intercept = on("/Systems/1/Storage", { status: 500 });
    for (const _ of range(3)) {
      await rig.discover();
      rig.time += 60 * MINUTE;
    }
    expect(rig.document("/Systems/1/Storage")).toBeUndefined();
    expect(rig.document(`${STORAGE}/Drives/Bay0`)).toMatchObject({ Status: OK });
  });

  test("sends If-None-Match for static documents only", async () => {
    const conditional = new Set();
    const intercept = ({ path, request }) => void (request.headers["if-none-match"] && conditional.add(short(path)));
    const rig = await discovered("rack-classic", { intercept });
    const before = rig.paths();
    for (const _ of range(2)) {
      await rig.refresh(needs(["/Chassis/1/Thermal"], ["/Systems/1"]));
      await rig.discover();
    }
    expect(conditional).toContain("/UpdateService/FirmwareInventory/BIOS");
    expect([...conditional].filter((path) => /Thermal$|^\/Systems(\/1)?$/.test(path))).toEqual([]);
    expect(rig.paths()).toEqual(before);
  });
});

describe("pages", () => {
  test("are followed by a plain @odata.nextLink too", async () => {
    const tree = chassisTree({ 1: {}, 2: {} });
    const whole = tree[`${ROOT}/Chassis`];
    const first = { ...whole, Members: whole.Members.slice(0, 1), "@odata.nextLink": "?page=2" };
    const second = { ...whole, Members: whole.Members.slice(1) };
    const rig = await discovered(tree, {
      intercept: on("/Chassis", ({ query }) => ({ body: query ? second : first })),
    });
    expect(rig.values("hw_chassis_health")).toEqual([0, 0]);
  });

  test.each([
    ["its count says so", { "Members@odata.count": 2 }, 500],
    ["it has no count, and the link is refused", {}, 404],
  ])("a list with a nextLink is complete if %s", async (_, count, status) => {
    const tree = chassisTree({ 1: {}, 2: {} });
    const body = { ...tree[`${ROOT}/Chassis`], ...count, [NEXT]: "?page=2" };
    const rig = await discovered(tree, { intercept: on("/Chassis", ({ query }) => (query ? { status } : { body })) });
    expect([rig.values("hw_chassis_health"), rig.errors()]).toEqual([[0, 0], {}]);
  });

  test.each([
    [404, "bad_reply"],
    [500, "http"],
  ])("a second page that answers %i loses no member that is known", async (status, reason) => {
    const broken = on("/Chassis", ({ query }) => (query ? { status } : undefined));
    const rig = await discovered(chassisTree({ 1: {}, 2: {}, 3: {} }), { pageSize: 2, intercept: broken });
    expect([rig.paths(/Chassis\//).length, rig.errors()]).toEqual([2, { "/Chassis": reason }]);
    rig.bmc.intercept = undefined;
    await rig.refresh();
    expect([rig.paths(/Chassis\//).length, rig.errors()]).toEqual([3, {}]);
    rig.bmc.intercept = broken;
    await rig.discover();
    expect([rig.paths(/Chassis\//).length, rig.errors()]).toEqual([3, { "/Chassis": reason }]);
  });

  const LOG = "/Chassis/1/LogServices/SEL/Entries";
  test.each([
    ["oldest first", { pageSize: 50 }, MAX_LOG_ENTRIES, 3],
    ["newest first", { pageSize: 50, reversed: true }, 50, 1],
    ["in small pages", { pageSize: 5 }, 45, 10],
    ["in one piece", {}, MAX_LOG_ENTRIES, 1],
    ["as links", { pageSize: 50, linked: true }, 20, 22],
  ])(
    "of a log of 1,000 entries, %s, only the newest are read",
    async (_, { pageSize, reversed, linked }, kept, requests) => {
      const entry = (at) => ["LogEntry", { Created: new Date(at * MINUTE).toISOString(), Severity: "OK" }];
      const paths = range(1000, (at) => `${LOG}/${at}`);
      const tree = chassisTree(
        { 1: { Log: link(LOG) } },
        {
          [LOG]: collection(reversed ? paths.toReversed() : paths),
          ...Object.fromEntries(paths.map((path, at) => [path, entry(at)])),
        },
      );
      const rig = await rigOf(tree, { pageSize, faults: linked ? [] : ["inline-members"] }, { scope: EVERYTHING });
      await rig.discover();
      expect(rig.paths(/Entries\//)).toEqual(paths.slice(-kept));
      expect([requestsFor(rig.bmc, /Entries/).length, rig.snapshot.truncated]).toEqual([requests, false]);
    },
  );
});

describe("hidden drives", () => {
  const chassis = (id, ChassisType, drives = []) => ({
    [`/Chassis/${id}`]: ["Chassis", { ChassisType, Drives: link(`/Chassis/${id}/Drives`) }],
    [`/Chassis/${id}/Drives`]: collection(drives),
  });
  const storage = (id, Drives) => ({
    [STORAGE]: ["Storage", { Drives, Links: { Enclosures: [link(`/Chassis/${id}`)] } }],
  });
  const probed = (documents) => {
    const tree = treeOf(documents);
    return collectionsToProbe(new Map(Object.entries(tree)), (path) => tree[path]).map((path) => path.split("/")[4]);
  };

  test.each([
    ["a storage enclosure", chassis("A", "StorageEnclosure"), ["A"]],
    ["an enclosure", chassis("A", "Enclosure"), ["A"]],
    ["a backplane by name", chassis("Backplane", "Other"), ["Backplane"]],
    ["the enclosure of a storage with no drives", { ...chassis("A", "Other"), ...storage("A", []) }, ["A"]],
    ["that of a storage with drives", { ...chassis("A", "RackMount"), ...storage("A", [link("/D")]) }, []],
    ["an enclosure that lists its drives", chassis("A", "Enclosure", ["/D"]), []],
    ["a module", chassis("StorageModule", "Module"), []],
    ["the main chassis", chassis("1", "RackMount"), []],
  ])("the probe's choice for %s", (_, documents, expected) => expect(probed(documents)).toEqual(expected));

  test("among 35 modules and 20 enclosures, a few are probed, the backplane first", () => {
    const many = [
      ...range(35, (at) => chassis(`GPU${at}`, "Module")),
      ...range(20, (at) => chassis(`A${at}`, "Enclosure")),
    ];
    const chosen = probed(Object.assign({}, ...many, chassis("ZBackplane", "Enclosure")));
    expect([chosen.length, chosen[0]]).toEqual([MAX_PROBED_ENCLOSURES, "ZBackplane"]);
  });

  test.each([
    ["no bay", /^$/, 0, 24],
    ["bays with gaps", /^Disk\.Bay[1-2]$|^Disk\.Bay9$/, 3, 21],
    ["bare numbers", /^[01]$/, 2, 12],
    ["every path", /./, MAX_BAYS, MAX_BAYS],
  ])("the probe is bounded when %s answers", async (_, answers, found, requests) => {
    const replies = [];
    await probeBays("", async (path) => replies[replies.push(answers.test(path.slice(1))) - 1]);
    expect([replies.filter(Boolean).length, replies.length]).toEqual([found, requests]);
  });

  test("a refresh never probes", async () => {
    const rig = await discovered("rack-classic", { faults: ["hidden-drives"] });
    await rig.refreshes(10);
    expect(rig.bmc.log.filter(({ status }) => status !== 200)).toEqual([]);
  });

  test("drives behind Storage.Links.Enclosures alone are found, listed or not", async () => {
    const tree = treeOf({
      "": ["ServiceRoot", { Storage: link(STORAGE) }],
      [STORAGE]: ["Storage", { Links: { Enclosures: [link("/Chassis/A"), link("/Chassis/B")] } }],
      ...chassis("A", "Other", ["/Chassis/A/Drives/X"]),
      ...chassis("B", "Other"),
      "/Chassis/A/Drives/X": ["Drive", { Status: OK }],
      "/Chassis/B/Drives/Disk.Bay.2": ["Drive", { Status: { Health: "Critical" } }],
    });
    expect((await discovered(tree)).values("hw_drive_health")).toEqual([0, 2]);
  });
});
