import fc from "fast-check";
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { render } from "../../src/series/render.ts";
import { drift } from "../../src/simulator/drift.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { storeDocument } from "../../src/snapshot/document.ts";
import { BUILTIN_RULES } from "../support/trees.ts";

test("what an builder keeps from earlier snapshots, its own or other targets', never shows", () => {
  const first = snapshotFrom(loadMachine("gpu-node"));
  const moved = loadMachine("gpu-node");
  drift(moved, () => 0.9);
  const paths = [...first.documents.keys()];
  const builder = new MachineBuilder(BUILTIN_RULES);
  const change = fc.record({ gone: fc.subarray(paths, { maxLength: 3 }), changed: fc.subarray(paths) });
  fc.assert(
    fc.property(change, ({ gone, changed }) => {
      const documents = new Map(first.documents);
      for (const path of changed) documents.set(path, storeDocument(moved[path]));
      for (const path of gone) documents.delete(path);
      const snapshot = { ...first, documents };
      // A traced builder neither keeps nor shares anything.
      const afresh = new MachineBuilder(BUILTIN_RULES, () => {}).build(snapshot);
      expect(render(builder.build(snapshot), BUILTIN_RULES)).toBe(render(afresh, BUILTIN_RULES));
    }),
    { seed: 5, numRuns: 30 },
  );
});

test("an unchanged document is not looked at again", () => {
  const snapshot = snapshotFrom(loadMachine("rack-classic"));
  const read = [];
  const builder = new MachineBuilder(BUILTIN_RULES, (_, place) => read.push(place));
  builder.build(snapshot);
  expect(read.splice(0).length).toBeGreaterThan(100);
  builder.build({ ...snapshot, documents: new Map(snapshot.documents) });
  expect(read).toEqual([]);
});
