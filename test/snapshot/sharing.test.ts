import fc from "fast-check";
import { expect, test } from "vitest";
import { storeDocument } from "../../src/snapshot/document.ts";
import { DocumentList } from "../../src/snapshot/document-list.ts";
import { sortNaturally } from "../../src/snapshot/paths.ts";
import { sharedCopy } from "../../src/snapshot/shared-copies.ts";

test("equal values become one, and values that only look alike stay apart", () => {
  const first = sharedCopy({ paths: ["/a", "/b"] });
  expect(sharedCopy({ paths: ["/a", "/b"] })).toBe(first);
  expect(sharedCopy({ paths: ["/a,/b"] })).toEqual({ paths: ["/a,/b"] });
  const [whole, fraction] = [sharedCopy(new Int32Array(2)), sharedCopy(new Float64Array(1))];
  expect([whole.length, fraction.length]).toEqual([2, 1]);
  expect(sharedCopy(new Int32Array(2))).toBe(whole);
  expect([Infinity, -Infinity].map((end) => sharedCopy(Float64Array.of(end))[0])).toEqual([Infinity, -Infinity]);
});

test("a list of documents holds what a Map would after any changes, and the earlier lists stay as they were", () => {
  const paths = ["/a", "/a/2", "/a/10", "/b"];
  const document = fc.constantFrom(undefined, storeDocument({ Id: "1" }), storeDocument({ Id: "2" }));
  const changes = fc.array(fc.tuple(fc.constantFrom(...paths), document));
  fc.assert(
    fc.property(fc.array(changes), (rounds) => {
      const states = [[DocumentList.of(), new Map()]];
      for (const round of rounds) {
        const [list, map] = states.at(-1);
        const changed = [...new Map([...map, ...round])].filter(([, stored]) => stored);
        states.push([list.with(new Map(round)), new Map(changed)]);
      }
      for (const [list, map] of states) {
        expect([...list]).toEqual(sortNaturally(map.keys()).map((path) => [path, map.get(path)]));
        expect(paths.map((path) => [list.has(path), list.get(path)])).toEqual(
          paths.map((path) => [map.has(path), map.get(path)]),
        );
        expect(list.size).toBe(map.size);
      }
    }),
    { seed: 3 },
  );
});

test("machines with the same paths share them, in whatever order they were read", () => {
  const entries = ["/b", "/a"].map((path) => [path, storeDocument({ path })]);
  expect(DocumentList.of(new Map(entries)).paths).toBe(DocumentList.of(new Map(entries.toReversed())).paths);
});

test("a document with a secret is known again, and a new secret is no change", () => {
  const stored = storeDocument({ Id: "1", Password: "one" });
  expect(storeDocument({ Id: "1", Password: "another" }, undefined, stored)).toBe(stored);
});

test("nesting that is too deep even to write out is refused by its limit", () => {
  const deep = JSON.parse(`${'{"a":'.repeat(100_000)}1${"}".repeat(100_000)}`);
  expect(() => storeDocument(deep)).toThrow("nested deeper than the limit");
});
