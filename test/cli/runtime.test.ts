import { expect, test } from "vitest";
import { isFragmented } from "../../src/cli/runtime.ts";

test.each([
  ["a heap that never fills its pages", 150, [90, 70, 60], true],
  ["a heap that fills them before each collection", 150, [40, 20, 3], false],
  ["a small heap", 20, [8, 8, 8], false],
  ["a large heap with a small share unused", 1000, [30, 30, 30], false],
])("%s, with %i MiB used and %j unused, is fragmented: %s", (_, used, unused, expected) => {
  expect(isFragmented(unused.map((mib) => ({ used: used * 2 ** 20, unused: mib * 2 ** 20 })))).toBe(expected);
});
