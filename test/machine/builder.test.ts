import fc from "fast-check";
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { MachineBuilder } from "../../src/machine/builder.ts";
import { render } from "../../src/series/render.ts";
import { drift } from "../../src/simulator/drift.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { storeDocument } from "../../src/snapshot/document.ts";
import { BUILTIN_RULES } from "../support/trees.ts";

test("what a builder keeps from earlier snapshots, its own or other targets', never shows", () => {
  const first = snapshotFrom(loadMachine("gpu-node"));
  const moved = loadMachine("gpu-node");
  drift(moved, () => 0.9);
  const paths = [...first.documents.keys()];
  const builder = new MachineBuilder(BUILTIN_RULES);
  const change = fc.record({
    gone: fc.subarray(paths, { maxLength: 3 }),
    changed: fc.subarray(paths),
    shrinks: fc.boolean(),
  });
  fc.assert(
    fc.property(change, ({ gone, changed, shrinks }) => {
      if (shrinks) builder.shrink();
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

test("a builder that has shrunk reads only the documents with a serial number again", () => {
  const tree = loadMachine("rack-classic");
  const snapshot = snapshotFrom(tree);
  const read = new Set();
  const builder = new MachineBuilder(BUILTIN_RULES, (_, place) => read.add(place.split("#")[0]));
  builder.build(snapshot);
  read.clear();
  builder.shrink();
  builder.build(snapshot);
  expect(read.size).toBeGreaterThan(3);
  expect([...read].filter((path) => !JSON.stringify(tree[path]).includes("SerialNumber"))).toEqual([]);
});
