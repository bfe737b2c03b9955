import fc from "fast-check";
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { Evaluator } from "../../src/machine/evaluate.ts";
import { render } from "../../src/series/render.ts";
import { drift } from "../../src/simulator/drift.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { storeDocument } from "../../src/snapshot/document.ts";
import { BUILTIN_RULES } from "../support/trees.ts";

test("what an evaluator keeps from earlier snapshots, its own or other targets', never shows", () => {
  const first = snapshotFrom(loadMachine("gpu-node"));
  const moved = loadMachine("gpu-node");
  drift(moved, () => 0.9);
  const paths = [...first.documents.keys()];
  const evaluator = new Evaluator(BUILTIN_RULES);
  const change = fc.record({ gone: fc.subarray(paths, { maxLength: 3 }), changed: fc.subarray(paths) });
  fc.assert(
    fc.property(change, ({ gone, changed }) => {
      const documents = new Map(first.documents);
      for (const path of changed) documents.set(path, storeDocument(moved[path]));
      for (const path of gone) documents.delete(path);
      const snapshot = { ...first, documents };
      // A traced evaluator neither keeps nor shares anything.
      const afresh = new Evaluator(BUILTIN_RULES, () => {}).evaluate(snapshot);
      expect(render(evaluator.evaluate(snapshot), BUILTIN_RULES)).toBe(render(afresh, BUILTIN_RULES));
    }),
    { seed: 5, numRuns: 30 },
  );
});

test("an unchanged document is not looked at again", () => {
  const snapshot = snapshotFrom(loadMachine("rack-classic"));
  const read = [];
  const evaluator = new Evaluator(BUILTIN_RULES, (_, place) => read.push(place));
  evaluator.evaluate(snapshot);
  expect(read.splice(0).length).toBeGreaterThan(100);
  evaluator.evaluate({ ...snapshot, documents: new Map(snapshot.documents) });
  expect(read).toEqual([]);
});
