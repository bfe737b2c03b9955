import { expect, test } from "vitest";
import { TimeBudget } from "../../src/fleet/time-budget.ts";

const BUSY = new Array(20).fill(1);

test.each([
  ["a small fleet saves no connections, however busy", 250, 60_000, BUSY, 0],
  ["a large one has a tenth of the interval", 251, 30_000, [], 3000],
  ["a long interval adds nothing", 1000, 600_000, [], 6000],
  ["a short burst of work adds nothing", 1000, 60_000, [0.2, 1, 1], 6000],
  ["lasting overload adds time", 1000, 60_000, BUSY, 18_000],
  ["that ends with the overload", 1000, 60_000, [...BUSY, 0.2, 0.2], 6000],
])("%s", (_, targets, intervalMs, loads, expected) => {
  const budget = new TimeBudget();
  for (const load of loads) budget.noteLoad(load);
  expect(budget.msFor(targets, intervalMs)).toBe(expected);
});
