/** Reads that overlap, and what a busy log costs. */
import { expect, onTestFinished, test, vi } from "vitest";
import { planRefresh } from "../../../src/collectors/redfish/crawl/plan.ts";
import { Tree } from "../../../src/collectors/redfish/crawl/tree.ts";
import { snapshotFrom, writeRawPackage } from "../../../src/files/raw-package.ts";
import { eventually } from "../../support/daemon.ts";
import { ROOT } from "../../support/trees.ts";
import { chassisTree, collectorOn, discovered, failureOf, gate, MINUTE, needs, on } from "./support.ts";

vi.mock("../../../src/collectors/redfish/crawl/plan.ts", { spy: true });

const CHASSIS = needs(["/Chassis/1"]);
const LOG = "/Managers/1/LogServices/SEL/Entries";

/** A discovery whose reply for the chassis has been written, and is held back. */
async function slowDiscovery() {
  const rig = await discovered(chassisTree({ 1: {} }));
  const [held, body] = [gate(), structuredClone(rig.bmc.tree[`${ROOT}/Chassis/1`])];
  rig.bmc.intercept = on("/Chassis/1", () => held.wait().then(() => ({ body })));
  const discovery = rig.discover();
  await eventually(() => expect(held.count).toBe(1));
  rig.bmc.intercept = undefined;
  return { rig, finish: () => Promise.all([discovery, held.open()]) };
}

test("a discovery's old reply does not overwrite a refresh's new one", async () => {
  const { rig, finish } = await slowDiscovery();
  rig.bmc.tree[`${ROOT}/Chassis/1`].Status = { State: "Enabled", Health: "Critical" };
  await rig.refresh(CHASSIS);
  await finish();
  expect(rig.values("hw_chassis_health")).toEqual([2]);
});

test("a discovery that ends after a failed refresh leaves the snapshot as old as it was", async () => {
  const { rig, finish } = await slowDiscovery();
  const { collectedAt } = rig.snapshot;
  rig.time += MINUTE;
  rig.bmc.faults.add("reset");
  await failureOf(rig.refresh(CHASSIS));
  await finish();
  expect(rig.snapshot.collectedAt).toBe(collectedAt);
});

test("a document's max_age runs from when it was asked for, not from when that failed", async () => {
  const rig = await discovered(chassisTree({ 1: {}, 2: {} }));
  rig.bmc.intercept = on("/Chassis/1", () => {
    rig.time += 6 * MINUTE;
    return { status: 500 };
  });
  await rig.refresh(needs(["/Chassis/1", "/Chassis/2"]));
  expect(rig.paths(/Chassis\//)).toEqual(["/Chassis/2"]);
});

test("and from the expanded request that should have brought it", async () => {
  const rig = await discovered("failed-drive");
  const drives = rig.paths(/Drives\/Bay/);
  rig.bmc.intercept = ({ path, query }) => {
    if (query) rig.time += 6 * MINUTE;
    return query || path.endsWith("/Bay5") ? { status: 500 } : undefined;
  };
  await rig.refresh(needs(drives));
  expect(rig.paths(/Drives\/Bay/)).toEqual(drives.filter((path) => !path.endsWith("/Bay5")));
});

const BOTH = needs(["/Chassis/1", "/Chassis/2"]);

async function withOneFailing(options) {
  const rig = await discovered(chassisTree({ 1: {}, 2: {} }), {}, options);
  rig.bmc.intercept = on("/Chassis/1", { status: 500 });
  await rig.refresh(BOTH);
  return rig;
}

test("a reload or a restart does not give a failing document a second max_age", async () => {
  const before = await withOneFailing();
  before.time += 4 * MINUTE;
  await before.refresh(BOTH);
  const after = collectorOn(before.bmc, { seed: snapshotFrom(JSON.parse(writeRawPackage(before.snapshot))) });
  after.time = before.time;
  await after.refresh(BOTH);
  expect(after.paths(/Chassis\//)).toEqual(["/Chassis/1", "/Chassis/2"]);
  after.time += 2 * MINUTE;
  await after.refresh(BOTH);
  expect(after.paths(/Chassis\//)).toEqual(["/Chassis/2"]);
});

test("a failing document leaves at its max_age, with no crawl", async () => {
  const rig = await withOneFailing({ maxAgeMs: 200 });
  rig.time += 150;
  await rig.refresh(BOTH);
  expect(rig.changes).toEqual([]);
  rig.time += 100;
  await eventually(() => expect(rig.changes).toHaveLength(1));
  expect([...rig.changes[0].documents.keys()].filter((path) => path.includes("Chassis/"))).toEqual([
    `${ROOT}/Chassis/2`,
  ]);
});

test("a log that rolls over is followed with no new plan and no walk of the tree", async () => {
  const rig = await discovered("failed-drive");
  await rig.refreshes(10);
  const prune = vi.spyOn(Tree.prototype, "prune");
  onTestFinished(() => prune.mockRestore());
  planRefresh.mockClear();
  const { tree } = rig.bmc;
  const entry = { ...tree[`${ROOT}${LOG}/3`], "@odata.id": `${ROOT}${LOG}/4`, Id: "4" };
  tree[entry["@odata.id"]] = entry;
  tree[ROOT + LOG].Members = [...tree[ROOT + LOG].Members.slice(1), entry];
  await rig.refreshes(11);
  expect(rig.paths(/Entries\//)).toEqual([2, 3, 4].map((id) => `${LOG}/${id}`));
  expect([prune.mock.calls.length, planRefresh.mock.calls.length]).toEqual([0, 0]);
});
