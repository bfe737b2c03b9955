import { describe, expect, onTestFinished, test, vi } from "vitest";
import { eventually } from "../../support/daemon.ts";
import { link, OK, ROOT } from "../../support/trees.ts";
import {
  chassisTree,
  collectorOn,
  discovered,
  gate,
  MINUTE,
  needs,
  on,
  POWER,
  range,
  reasonOf,
  requestsFor,
  STORAGE,
  short,
  THERMAL,
} from "./support.ts";

const CRITICAL = { State: "Enabled", Health: "Critical" };
const manyChassis = (count) => chassisTree(Object.fromEntries(range(count, (at) => [at, {}])));
const chassisPaths = (count) => range(count, (at) => `/Chassis/${at}`);

describe("what is read", () => {
  test("health at once, and firmware not at all", async () => {
    const rig = await discovered("rack-classic");
    rig.bmc.tree[`${ROOT}${STORAGE}/Drives/Bay1`].Status = CRITICAL;
    await rig.refresh();
    expect(rig.values("hw_drive_health")).toEqual([0, 2, 0]);
    await rig.refreshes(10);
    expect(requestsFor(rig.bmc, /FirmwareInventory\//)).toEqual([]);
  });

  test("the slow tier once in any ten refreshes, evenly, though plans change and crawls fail", async () => {
    const rig = await discovered(manyChassis(32));
    const [first, spare, ...slow] = chassisPaths(32);
    const rounds = [];
    for (const round of range(20)) {
      if (round === 5) {
        rig.bmc.faults.add("reset");
        expect(await reasonOf(rig.refresh(needs(["", first], slow)))).toBe("connect");
        rig.bmc.faults.clear();
        await rig.discover();
      }
      rig.bmc.log.length = 0;
      await rig.refresh(needs(round % 3 ? [first] : [first, spare], round % 2 ? slow : slow.toReversed()));
      rounds.push(rig.bmc.log.map(({ path }) => short(path)).filter((path) => slow.includes(path)));
    }
    expect(rounds.map(({ length }) => length)).toEqual(range(20, () => 3));
    for (const start of range(11))
      expect(
        rounds
          .slice(start, start + 10)
          .flat()
          .sort(),
      ).toEqual(slow.toSorted());
  });

  test("everything after an outage longer than max_age", async () => {
    const rig = await discovered(manyChassis(20));
    rig.time += 6 * MINUTE;
    await rig.refresh(needs(["/Chassis"], chassisPaths(20)));
    expect(rig.bmc.log).toHaveLength(21);
  });

  test("the root, if the rules need nothing", async () => {
    const rig = await discovered(manyChassis(1));
    await rig.refresh(needs([]));
    expect(rig.bmc.log).toMatchObject([{ path: ROOT }]);
  });

  test("from a stored snapshot, with no discovery", async () => {
    const { bmc, snapshot } = await discovered("rack-classic");
    const rig = collectorOn(bmc, { seed: snapshot });
    expect([...(await rig.refresh()).documents.keys()]).toEqual([...snapshot.documents.keys()]);
    expect(requestsFor(bmc, /FirmwareInventory\//)).toEqual([]);
  });
});

describe("links that come and go", () => {
  const WITH_FAN = chassisTree(
    { 0: {}, 1: { Fan: link("/Chassis/1/Fan") } },
    { "/Chassis/1/Fan": ["Fan", { Status: OK }] },
  );
  const LIST = needs(["/Chassis"]);

  test("are followed in the same refresh, and an earlier snapshot stays as it was", async () => {
    const rig = await discovered(manyChassis(1));
    const earlier = rig.snapshot;
    rig.bmc.tree = WITH_FAN;
    await rig.refresh(LIST);
    expect(rig.bmc.log.map(({ path }) => short(path))).toEqual(["/Chassis", "/Chassis/1", "/Chassis/1/Fan"]);
    expect([earlier.documents.size, rig.snapshot.documents.size]).toEqual([3, 5]);
    rig.bmc.tree = manyChassis(1);
    await rig.refresh(LIST);
    expect([rig.paths(/Chassis\//), rig.errors()]).toEqual([["/Chassis/0"], {}]);
  });

  test.each([
    ["its document is not there yet", () => ({ status: 404 })],
    ["the crawl fails before it is read", (bmc) => Object.assign(bmc, { password: "rotated" }).expireSessions()],
  ])("a new one is tried again if %s", async (_, spoil) => {
    const rig = await discovered(manyChassis(1));
    rig.bmc.tree = WITH_FAN;
    rig.bmc.intercept = on("/Chassis/1", () => spoil(rig.bmc));
    await Promise.allSettled([rig.refresh(LIST)]);
    rig.bmc.intercept = undefined;
    rig.password = rig.bmc.password;
    await rig.refresh(LIST);
    expect([rig.paths(/Chassis\/1/), rig.errors()]).toEqual([["/Chassis/1", "/Chassis/1/Fan"], {}]);
  });
});

describe("a document that fails", () => {
  test("stays for max_age after its first missed read, and comes back by itself", async () => {
    const rig = await discovered("rack-classic");
    rig.bmc.intercept = on(POWER, { status: 500 });
    const held = [];
    for (const step of [MINUTE, 5 * MINUTE, 1]) {
      rig.time += step;
      await rig.refresh();
      held.push(rig.document(POWER) !== undefined);
    }
    expect([held, rig.errors()]).toEqual([[true, true, false], { [POWER]: "http" }]);
    await rig.refreshes(12);
    rig.bmc.intercept = undefined;
    await rig.refreshes(10);
    expect([rig.values("hw_power_supply_health"), rig.errors()]).toEqual([[0, 0], {}]);
  });

  test("has missed its reads during an outage too", async () => {
    const rig = await discovered("rack-classic");
    rig.bmc.intercept = () => ({ status: 401 });
    expect(await reasonOf(rig.refresh())).toBe("auth");
    rig.time += 60 * MINUTE;
    rig.bmc.intercept = on(POWER, { status: 500 });
    await rig.refresh();
    expect(rig.document(POWER)).toBeUndefined();
  });

  test("leaves at once if it is gone", async () => {
    const rig = await discovered("rack-classic");
    delete rig.bmc.tree[`${ROOT}${STORAGE}/Drives/Bay1`];
    rig.bmc.tree[ROOT + STORAGE].Drives.splice(1, 1);
    await rig.refresh();
    expect(rig.values("hw_drive_health")).toEqual([0, 0]);
    await rig.refreshes(2);
    expect(rig.errors()).toEqual({});
  });
});

describe.each(["rack-classic", "gpu-node"])("%s is down", (machine) => {
  test.each([
    ["web pages", { body: "<html></html>" }, "bad_reply"],
    ["errors with status 200", { body: { error: {} } }, "bad_reply"],
    ["status 500", { status: 500 }, "http"],
  ])("if all but its root gives %s", async (_, reply, reason) => {
    const rig = await discovered(machine);
    rig.bmc.intercept = ({ path, query }) => (path === ROOT && query === "" ? undefined : reply);
    expect([await reasonOf(rig.refresh()), await reasonOf(rig.discover())]).toEqual([reason, reason]);
  });
});

test("an outage is told from a few requests", async () => {
  const rig = await discovered(manyChassis(100), {}, { concurrency: 1 });
  rig.bmc.faults.add("reset");
  expect(await reasonOf(rig.refresh(needs(chassisPaths(100))))).toBe("connect");
  // Three documents and the root, each tried again on a new socket.
  expect(rig.bmc.log).toHaveLength(8);
});

describe("a slow document", () => {
  test("does not hold up the others, is not asked for twice, and counts when it comes", async () => {
    const rig = await discovered("rack-classic");
    const [slow, drive] = [gate(), `${STORAGE}/Drives/Bay1`];
    rig.bmc.intercept = on(drive, slow.wait);
    rig.bmc.tree[ROOT + drive].Status = CRITICAL;
    rig.bmc.tree[ROOT + THERMAL].Temperatures[0].ReadingCelsius = 99;
    await rig.refreshes(2);
    expect(rig.values("hw_temperature_celsius")).toContain(99);
    expect([rig.values("hw_drive_health"), slow.count]).toEqual([[0, 0, 0], 1]);
    slow.open();
    await eventually(() => expect(rig.changes).toHaveLength(1));
    rig.snapshot = rig.changes[0];
    expect(rig.values("hw_drive_health")).toEqual([0, 2, 0]);
  });

  test("waits its turn behind the quick ones, with more of its kind than there are connections", async () => {
    const rig = await discovered(manyChassis(4), {}, { concurrency: 1 });
    const [all, clock] = [needs(chassisPaths(4)), performance.now.bind(performance)];
    let ahead = 0;
    const spy = vi.spyOn(performance, "now").mockImplementation(() => clock() + ahead);
    onTestFinished(() => spy.mockRestore());
    rig.bmc.intercept = on(/Chassis\/[01]/, () => {
      ahead += 11_000;
    });
    await rig.refresh(all);
    rig.bmc.intercept = on(/Chassis\/[01]/, gate().wait);
    for (const path of all.always) rig.bmc.tree[path].Status = CRITICAL;
    await rig.refresh(all);
    expect([rig.values("hw_chassis_health"), rig.lost]).toEqual([[0, 0, 2, 2], []]);
  });

  test("does not pass for a refresh when it is all there is to read", async () => {
    const onChange = () => {
      throw new Error("a listener's bug must not become an unhandled rejection");
    };
    const rig = await discovered(manyChassis(2), {}, { onChange });
    const slow = gate();
    rig.bmc.intercept = on("/Chassis/0", async () => (await slow.wait()) ?? { status: 500 });
    await rig.refresh(needs(chassisPaths(2)));
    const second = reasonOf(rig.refresh(needs(["/Chassis/0"])));
    slow.open();
    expect(await second).toBe("http");
  });
});

describe("$expand", () => {
  const expanded = (bmc) => bmc.log.filter(({ query }) => query.includes("$expand")).map(({ path }) => short(path));
  const SENSORS = "/Chassis/Node/Sensors";

  test("saves requests and gives the same documents, and has an off switch", async () => {
    const [plain, rig] = [await discovered("gpu-node", {}, { expand: false }), await discovered("gpu-node")];
    await Promise.all([plain.refreshes(10), rig.refreshes(10)]);
    expect(rig.paths().map(rig.document)).toEqual(plain.paths().map(plain.document));
    expect(expanded(plain.bmc)).toEqual([]);
    expect(rig.bmc.log.length).toBeLessThan(plain.bmc.log.length / 2);
  });

  test.each([
    [504, 0],
    [500, 0],
    [503, 1],
  ])("after status %i, one path is expanded %i times until the next discovery", async (status, times) => {
    const rig = await discovered("gpu-node");
    const sensors = needs(rig.paths(/Sensors\/|Memory\/..$/));
    rig.bmc.intercept = on(SENSORS, ({ query }) => (query ? { status } : undefined));
    rig.bmc.tree[`${ROOT}${SENSORS}/InletTemp`].Reading = 99;
    await rig.refresh(sensors);
    expect([rig.values("hw_temperature_celsius").includes(99), rig.lost]).toEqual([true, []]);
    rig.bmc.intercept = undefined;
    rig.bmc.log.length = 0;
    await rig.refresh(sensors);
    expect(expanded(rig.bmc).filter((path) => path === SENSORS)).toHaveLength(times);
    expect(expanded(rig.bmc)).toContain("/Systems/Node/Memory");
    await rig.discover();
    rig.bmc.log.length = 0;
    await rig.refresh(sensors);
    expect(expanded(rig.bmc)).toContain(SENSORS);
  });

  test("is given up for a service on which it never works", async () => {
    const rig = await discovered("gpu-node", { faults: ["expand-error"] });
    await rig.refreshes(10);
    expect(expanded(rig.bmc)).toEqual([]);
  });

  test("expanded members that lose properties lose no series", async () => {
    const rig = await discovered("gpu-node");
    const before = rig.values("hw_temperature_celsius");
    rig.bmc.intercept = on(SENSORS, ({ query, path }) => {
      const Members = rig.bmc.tree[path].Members.map((member) => ({ ...member, ReadingType: "Temperature" }));
      return query ? { body: { Members } } : undefined;
    });
    await rig.refresh();
    expect(rig.values("hw_temperature_celsius")).toEqual(before);
  });
});
