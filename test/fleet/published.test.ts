import fc from "fast-check";
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { textOf } from "../../src/series/rendered.ts";
import { drift } from "../../src/simulator/drift.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { storeDocument } from "../../src/snapshot/document.ts";
import { BUILTIN_RULES } from "../support/trees.ts";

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
  const { needs, worstHealth, invalidValues, rendered } = published;
  return { text: String(textOf(rendered)), needs, worstHealth, invalidValues };
}

test.each(MACHINES)("whatever changes in %s, an update shows what a fresh start would", (machine) => {
  const tree = loadMachine(machine);
  let snapshot = snapshotFrom(tree);
  const kept = new Published(BUILTIN_RULES, { target: "a" });
  kept.update(snapshot);
  const change = fc.tuple(fc.constantFrom(...snapshot.documents.keys()), fc.constantFrom(...EDITS));
  fc.assert(
    fc.property(change, ([path, edit]) => {
      const documents = new Map(snapshot.documents).set(
        path,
        storeDocument(JSON.parse(edit(JSON.stringify(tree[path])))),
      );
      snapshot = { ...snapshot, documents };
      const fresh = new Published(BUILTIN_RULES, { target: "a" });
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
  const after = snapshotFrom(tree);
  expect(builder.movesIn(after).size).toBeGreaterThan(2);
  const fresh = new Published(BUILTIN_RULES, {});
  for (const one of [published, fresh]) one.update(after);
  expect(shown(published)).toEqual(shown(fresh));
});
