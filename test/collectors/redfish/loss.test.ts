import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parseBody } from "../../../src/collectors/redfish/http/body.ts";
import { RequestQueue } from "../../../src/collectors/redfish/http/request-queue.ts";
import { unreadTest } from "../../../src/diagnosis/unresolved.ts";
import { failedReads } from "../../../src/snapshot/snapshot.ts";
import { link, OK, ROOT, treeOf } from "../../support/trees.ts";
import { collection, discovered, gate, MINUTE, needs, on, range, THERMAL } from "./support.ts";

const [SYSTEM, LIST, RAID] = ["/Systems/1", "/Systems/1/Storage", "/Systems/1/Storage/RAID"];
const bay = (at) => `/Chassis/1/Drives/${at}`;
const ERROR = { error: { code: "Base.1.8.InternalError" } };

/** The drives do not lie below their controller, and a volume refers to them too. */
const server = ({ drives = 2, system = {} } = {}) =>
  treeOf({
    "": ["ServiceRoot", { Systems: link("/Systems"), Chassis: link("/Chassis") }],
    "/Systems": collection([SYSTEM]),
    [SYSTEM]: ["ComputerSystem", { Status: OK, Storage: link(LIST), ...system }],
    [LIST]: collection([RAID]),
    [RAID]: ["Storage", { Status: OK, Drives: range(drives, (at) => link(bay(at))), Volume: link(`${RAID}/V`) }],
    [`${RAID}/V`]: ["Volume", { Links: { Drives: [link(bay(1))] } }],
    "/Chassis": collection(["/Chassis/1"]),
    "/Chassis/1": ["Chassis", { Thermal: link(THERMAL) }],
    [THERMAL]: ["Thermal", { Temperatures: [{ Name: "Inlet", ReadingCelsius: 21 }] }],
    ...Object.fromEntries(range(drives, (at) => [bay(at), ["Drive", { Status: OK, SerialNumber: `KQ77${at}` }]])),
  });
const drivesOf = (rig) => rig.values("hw_drive_health").length;
const seemsGone = (rig, path) => !rig.document(path) && !unreadTest(rig.snapshot)(ROOT + path);

describe("404", () => {
  test.each([bay(0), RAID, LIST, SYSTEM])(
    "for %s in the first crawl is a failure, and is tried again",
    async (path) => {
      const rig = await discovered(server(), { intercept: on(path, { status: 404 }) });
      expect([rig.errors(), failedReads(rig.snapshot).length]).toEqual([{ [path]: "lost" }, 1]);
      rig.bmc.intercept = undefined;
      await rig.refresh();
      expect([drivesOf(rig), rig.errors()]).toEqual([2, {}]);
    },
  );

  test("costs no series once, and the part's series the second time", async () => {
    const rig = await discovered(server());
    rig.bmc.intercept = on(bay(0), { status: 404 });
    await rig.refresh();
    expect(drivesOf(rig)).toBe(2);
    await rig.refresh();
    expect([drivesOf(rig), rig.errors()]).toEqual([1, { [bay(0)]: "lost" }]);
  });

  test.each([/Drives\/0/, /RAID$/, /Storage$/, /Storage|Drives/])("for %s never makes a drive gone", async (paths) => {
    const rig = await discovered(server());
    rig.bmc.intercept = on(paths, { status: 404 });
    for (const step of [rig.refresh, rig.refresh, rig.discover, rig.refresh, rig.refresh, rig.discover]) {
      rig.time += 2 * MINUTE;
      await step();
      expect(seemsGone(rig, bay(0))).toBe(false);
    }
    expect(failedReads(rig.snapshot)).not.toEqual([]);
  });

  test.each([0, 1])("for drive %i, which has left its list, makes it gone at once", async (at) => {
    const rig = await discovered(server());
    rig.bmc.tree[ROOT + RAID].Drives.splice(at, 1);
    delete rig.bmc.tree[ROOT + bay(at)];
    for (const step of [() => rig.refresh(needs([bay(0), bay(1)])), rig.refresh, rig.discover]) {
      await step();
      expect([seemsGone(rig, bay(at)), drivesOf(rig), rig.errors()]).toEqual([true, 1, {}]);
    }
  });

  test("is no failure for what is no hardware, or is only referred to", async () => {
    const system = { Bios: link(`${SYSTEM}/Bios`), Links: { Chassis: [link("/Chassis/9")] } };
    const rig = await discovered(server({ system }));
    expect(rig.errors()).toEqual({ [`${SYSTEM}/Bios`]: "missing", "/Chassis/9": "missing" });
  });
});

test.each([404, 400])("the standard path stands in for a link that answers %i", async (status) => {
  const wrong = `${SYSTEM}/Storages`;
  const rig = await discovered(server({ system: { Storage: link(wrong) } }), { intercept: on(wrong, { status }) });
  await rig.refreshes(2);
  await rig.discover();
  expect([drivesOf(rig), failedReads(rig.snapshot)]).toEqual([2, []]);
});

test("@odata.nextLink is followed, and a lone object is a list", async () => {
  const first = { Members: link(`${LIST}/None`), "@odata.nextLink": `${ROOT}${LIST}?$skip=0` };
  const rig = await discovered(server(), { intercept: on(LIST, ({ query }) => (query ? undefined : { body: first })) });
  expect([drivesOf(rig), rig.errors()]).toEqual([2, { [`${LIST}/None`]: "lost" }]);
});

test("a document under status 500 is used, unless it has left parts out", async () => {
  const tree = server();
  const failing = (fields) => on(RAID, { status: 500, body: { ...tree[ROOT + RAID], ...ERROR, ...fields } });
  const rig = await discovered(tree, { intercept: failing({}) });
  expect([drivesOf(rig), rig.errors(), rig.document(RAID).error]).toEqual([2, {}, undefined]);
  rig.bmc.intercept = failing({ Drives: [] });
  await rig.refresh();
  expect([drivesOf(rig), rig.errors()]).toEqual([2, { [RAID]: "http" }]);
});

test("a last comma is dropped, but not from text", () => {
  const body = Buffer.from('{"a":[1,"\\",]",\n],"b":",}",}');
  expect(parseBody({ body })).toEqual({ a: [1, '",]'], b: ",}" });
  expect(() => parseBody({ body: Buffer.from('{"a":[1,') })).toThrow(/not a JSON object/);
});

describe("slow drives", () => {
  function movableClock() {
    const [clock, real] = [{ ahead: 0 }, performance.now.bind(performance)];
    const spy = vi.spyOn(performance, "now").mockImplementation(() => real() + clock.ahead);
    onTestFinished(() => spy.mockRestore());
    return clock;
  }

  test("go last and leave a connection free, once one of them has been slow", async () => {
    const [clock, queue, held, sent] = [movableClock(), new RequestQueue(3), gate(), []];
    const send = (url, work) => queue.run({ putsOffSlowReads: true }, url, async () => sent.push(url) && work?.());
    await send(bay(0), () => (clock.ahead += 2000));
    const shelf = range(5, (at) => send(bay(at + 1), held.wait));
    await send(THERMAL);
    expect(sent).toEqual([bay(0), bay(1), bay(2), THERMAL]);
    held.open();
    await Promise.all(shelf);
    expect(sent).toHaveLength(7);
  });

  test("hold up no refresh, and keep their series", async () => {
    const [clock, rig, held] = [movableClock(), await discovered(server({ drives: 12 })), gate()];
    rig.bmc.intercept = on(/Drives/, () => {
      clock.ahead += 1100;
    });
    await rig.refresh(needs(range(12, bay)));
    rig.bmc.intercept = on(/Drives/, held.wait);
    for (const reading of [30, 45]) {
      rig.bmc.tree[ROOT + THERMAL].Temperatures[0].ReadingCelsius = reading;
      await rig.refresh(needs([...range(12, bay), THERMAL]));
      expect([rig.values("hw_temperature_celsius"), drivesOf(rig), held.count]).toEqual([[reading], 12, 3]);
    }
    held.open();
  });
});
