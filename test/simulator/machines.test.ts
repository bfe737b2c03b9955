import { describe, expect, it } from "vitest";
import { drift } from "../../src/simulator/drift.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { dig, number, typeOf } from "../../src/snapshot/json.ts";
import { ROOT } from "./support.ts";

it.each(MACHINES)("%s has typed documents, all reachable, and no dangling link", (name) => {
  const tree = loadMachine(name);
  const reached = new Set([ROOT]);
  for (const path of reached) {
    const document = tree[path] ?? {};
    expect(document["@odata.id"]).toBe(path);
    expect(typeOf(document)).not.toBe("");
    for (const [, target = ""] of JSON.stringify(document).matchAll(/"(?:@odata\.id|DataSourceUri)":"([^"#]+)/g)) {
      reached.add(target);
    }
  }
  expect([...reached].sort()).toEqual(Object.keys(tree).sort());
});

describe("drift", () => {
  const THERMAL = `${ROOT}/Chassis/1/Thermal`;
  const NODE = `${ROOT}/Chassis/Node`;

  it("keeps readings near their original values, and leaves the rest", () => {
    const tree = loadMachine("rack-classic");
    for (let i = 0; i < 50; i++) drift(tree, () => 1, 0);
    expect(dig(tree[THERMAL], "Fans", "0")).toMatchObject({ Reading: 6552, LowerThresholdCritical: 600 });
    expect(number(tree[THERMAL], "Temperatures", "0", "ReadingCelsius")).toBe(23.1);
    expect(tree[`${ROOT}/Managers/1`]?.DateTime).toBe("1970-01-01T00:00:00+00:00");
    expect(tree[`${ROOT}/Systems/1`]).toEqual(loadMachine("rack-classic")[`${ROOT}/Systems/1`]);
  });

  it("does not pull an edited reading back", () => {
    const tree = loadMachine("rack-classic");
    drift(tree);
    tree[THERMAL] = { Fans: [{ Reading: 0 }], Temperatures: [{ ReadingCelsius: 90 }] };
    drift(tree, () => 0.5);
    expect(tree[THERMAL]).toEqual({ Fans: [{ Reading: 0 }], Temperatures: [{ ReadingCelsius: 90 }] });
  });

  it("adds the energy of the time passed, and keeps excerpts equal to their sensors", () => {
    const tree = loadMachine("gpu-node");
    const energy = (): number => number(tree[`${NODE}/EnvironmentMetrics`], "EnergykWh", "Reading") ?? Number.NaN;
    drift(tree, () => 0.5, 0);
    const before = energy();
    drift(tree, () => 0.5, 3_600_000);
    expect(energy() - before).toBeCloseTo(2.804);
    drift(tree);
    expect(number(tree[`${NODE}/EnvironmentMetrics`], "PowerWatts", "Reading")).toBe(
      tree[`${NODE}/Sensors/TotalPower`]?.Reading,
    );
  });
});
