import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { Judge } from "../../src/fleet/history/judge.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { textOf } from "../../src/series/rendered.ts";
import { drift } from "../../src/simulator/drift.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { storeDocument } from "../../src/snapshot/document.ts";
import { atOnce } from "../../src/snapshot/pace.ts";
import { BUILTIN_RULES, ROOT } from "../support/trees.ts";

const EDITS = [
  (json) => json.replace(/(?<=":)\d+(\.\d+)?(?=[,}])/g, (number) => String(Number(number) + 1)),
  (json) => json.replace(/(?<=Reading\w*":)[\d.]+/, "null"),
  (json) => json.replace('"OK"', '"Critical"'),
  (json) => json.replace('"Enabled"', '"Absent"'),
  (json) => json.replace('"Enabled"', '"Disabled"'),
  (json) => json.replace('"Name":"', '"Name":"é '),
  (json) => json,
];

function shown(published) {
  const { needs, summary, invalidValues, rendered } = published;
  return { text: String(textOf(rendered)), needs, summary, invalidValues };
}

test.each(MACHINES)("whatever changes in %s, an update shows what a full rebuild would", (machine) => {
  const tree = loadMachine(machine);
  let snapshot = snapshotFrom(tree);
  const kept = new Published(BUILTIN_RULES, { target: "a" });
  kept.update(snapshot);
  const judge = new Judge();
  new Published(BUILTIN_RULES, {}, judge).update(snapshot);
  const change = fc.tuple(fc.constantFrom(...snapshot.documents.keys()), fc.constantFrom(...EDITS));
  fc.assert(
    fc.property(change, ([path, edit]) => {
      const documents = new Map(snapshot.documents).set(
        path,
        storeDocument(JSON.parse(edit(JSON.stringify(tree[path])))),
      );
      snapshot = { ...snapshot, documents };
      const fresh = new Published(BUILTIN_RULES, { target: "a" }, judge);
      for (const published of [kept, fresh]) published.update(snapshot);
      // A new summary makes the next refresh read everything. That refresh finds no further change.
      snapshot = { ...snapshot, collectedAt: (snapshot.collectedAt ?? 0) + 1 };
      for (const published of [kept, fresh]) published.update(snapshot);
      expect(shown(kept)).toEqual(shown(fresh));
    }),
    { seed: 7, numRuns: 80, endOnFailure: true },
  );
});

test("moving readings are only written into the text", () => {
  const tree = loadMachine("rack-classic");
  const before = snapshotFrom(tree);
  const [builder, published] = [new MachineBuilder(BUILTIN_RULES), new Published(BUILTIN_RULES, {})];
  builder.build(before);
  published.update(before);
  drift(tree, () => 1);
  // As in a crawl, a document that has not changed keeps its identity.
  const documents = new Map(
    Array.from(before.documents, ([path, old]) => [path, storeDocument(tree[path], undefined, old)]),
  );
  const after = { ...before, documents };
  expect(atOnce(builder.changedValues(after)).size).toBeGreaterThan(2);
  const fresh = new Published(BUILTIN_RULES, {});
  for (const one of [published, fresh]) one.update(after);
  expect(shown(published)).toEqual(shown(fresh));
});

test("a reading that moves beyond its threshold changes the message with no new diagnosis", () => {
  const tree = loadMachine("rack-classic");
  const sensor = Object.values(tree).find(({ Temperatures }) => Temperatures).Temperatures[0];
  sensor.UpperThresholdCritical = 60;
  sensor.UpperThresholdFatal = 100;
  const judge = new Judge();
  const diagnose = vi.spyOn(judge, "diagnose");
  const kept = new Published(BUILTIN_RULES, {}, judge);
  const counts = [70, 71.5, 72, 101, 20].map((reading) => {
    sensor.ReadingCelsius = reading;
    const fresh = new Published(BUILTIN_RULES, {});
    for (const published of [kept, fresh]) published.update(snapshotFrom(tree));
    expect(shown(kept)).toEqual(shown(fresh));
    const messages = kept.summary.diagnosis.problems.map(({ message }) => message).join();
    expect(messages.includes(`reads ${reading} °C`)).toBe(reading > 60);
    return diagnose.mock.calls.length;
  });
  expect(counts).toEqual([1, 1, 1, 2, 3]);
});

test("a reading needs a new diagnosis only when it crosses a threshold, and not when it reaches one", () => {
  const tree = loadMachine("rack-classic");
  const sensor = Object.values(tree).find(({ Temperatures }) => Temperatures).Temperatures[0];
  Object.assign(sensor, { UpperThresholdNonCritical: null, UpperThresholdCritical: 60, UpperThresholdFatal: 100 });
  const judge = new Judge();
  const diagnose = vi.spyOn(judge, "diagnose");
  const kept = new Published(BUILTIN_RULES, {}, judge);
  const counts = [20, 60, 59, 60.001, 71.5, 100, 101, 20, 21].map((reading) => {
    sensor.ReadingCelsius = reading;
    const fresh = new Published(BUILTIN_RULES, {});
    for (const published of [kept, fresh]) published.update(snapshotFrom(tree));
    expect(shown(kept).text).toBe(shown(fresh).text);
    expect(kept.summary).toEqual(fresh.summary);
    const messages = kept.summary.diagnosis.problems.map(({ message }) => message).join();
    expect(messages.includes(`reads ${reading} °C`)).toBe(reading > 60);
    return diagnose.mock.calls.length;
  });
  expect(counts).toEqual([1, 1, 1, 2, 2, 2, 3, 4, 4]);
});

test("a fault that only a roll-up shows makes one refresh read the slow documents too", () => {
  const tree = loadMachine("rack-classic");
  const published = new Published(BUILTIN_RULES, {});
  function needsAt(collectedAt) {
    published.update({ ...snapshotFrom(tree), collectedAt });
    return published.needs;
  }
  const { slow } = needsAt(1);
  expect(slow.length).toBeGreaterThan(0);
  tree[`${ROOT}/Systems/1`].Status.HealthRollup = "Critical";
  expect(needsAt(2).always).toEqual(expect.arrayContaining(slow));
  expect(needsAt(3).slow).toEqual(slow);
});
