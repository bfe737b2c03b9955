import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { DiscoveryQueue, delayToNext, phaseOf } from "../../src/fleet/schedule.ts";

const MINUTE = 60_000;

test("names that differ by a digit spread evenly over the interval", () => {
  const tenths = Array(10).fill(0);
  for (let n = 0; n < 1000; n++) tenths[Math.floor(phaseOf(`node${n}`) * 10)]++;
  expect(tenths).toHaveLength(10);
  expect(Math.min(...tenths)).toBeGreaterThan(70);
});

describe("the next crawl", () => {
  test.each([
    ["before the slot", 5000, 10_000],
    ["after a crawl that took 20 s", 35_000, 40_000],
    ["after a crawl that overran two slots", 140_000, 55_000],
    ["on the slot", 15_000, MINUTE],
    ["after a timer that fired early", 14_999, MINUTE + 1],
  ])("%s waits for the target's slot", (_, now, delay) => {
    expect(delayToNext(now, MINUTE, 0.25, 0)).toBe(delay);
  });

  test.each([
    [10_000, [1, 1, 1, 2, 4, 8, 8, 8]],
    [MINUTE, [1, 1, 1, 2, 4, 5, 5, 5]],
    [10 * MINUTE, [1, 1, 1, 1, 1, 1, 1, 1]],
  ])("at an interval of %i ms backs off to %j intervals", (interval, expected) => {
    const delays = [0, 1, 2, 3, 4, 5, 6, 5000].map((failures) => delayToNext(0, interval, 0, failures) / interval);
    expect(delays).toEqual(expected);
  });

  test("at the longest interval still fits a timer, which would otherwise fire at once", () => {
    const interval = 24 * 24 * 60 * MINUTE;
    expect(delayToNext(0, interval, 0.049, 0)).toBe(2 ** 31 - 1);
  });
});

describe("the discovery queue", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  /** Three discoveries in a queue of `size`. Each appears in `started` with the means to drive it. */
  async function queueOf(size) {
    const [queue, started] = [new DiscoveryQueue(size), []];
    const discover = (progress) => new Promise((end, fail) => started.push({ progress, end, fail }));
    const results = [0, 1, 2].map(() => queue.run(discover).then(() => "ended", String));
    await vi.advanceTimersByTimeAsync(0);
    return { queue, started, results };
  }

  test.each([
    ["end", "ended"],
    ["fail", "refused"],
  ])("starts the next when one comes to %s", async (how, result) => {
    const { queue, started, results } = await queueOf(2);
    expect([started.length, queue.waiting]).toEqual([2, 1]);
    started[0][how]("refused");
    await vi.advanceTimersByTimeAsync(0);
    expect([started.length, queue.waiting, await results[0]]).toEqual([3, 0, result]);
  });

  test("passes the place of a stalled one on, once, and lets it finish", async () => {
    const { started, results } = await queueOf(1);
    await vi.advanceTimersByTimeAsync(1999);
    expect(started).toHaveLength(1);
    await vi.advanceTimersByTimeAsync(2);
    expect(started).toHaveLength(2);
    started[0].end();
    await vi.advanceTimersByTimeAsync(0);
    expect([started.length, await results[0]]).toEqual([2, "ended"]);
  });

  test("lets one that makes progress keep its place for a minute", async () => {
    const { started } = await queueOf(1);
    setInterval(started[0].progress, 1000);
    await vi.advanceTimersByTimeAsync(MINUTE - 1);
    expect(started).toHaveLength(1);
    await vi.advanceTimersByTimeAsync(2);
    expect(started).toHaveLength(2);
  });

  test("leaves no timer behind", async () => {
    const { started, results } = await queueOf(3);
    for (const { end } of started) end();
    await Promise.all(results);
    await vi.advanceTimersByTimeAsync(0);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("a stalled discovery keeps its place until the process is no longer overloaded", async () => {
    let [isOverloaded, started] = [true, 0];
    const queue = new DiscoveryQueue(1, () => isOverloaded);
    for (let count = 0; count < 2; count++) void queue.run(() => new Promise(() => started++));
    await vi.advanceTimersByTimeAsync(90_000);
    expect(started).toBe(1);
    isOverloaded = false;
    await vi.advanceTimersByTimeAsync(2000);
    expect(started).toBe(2);
  });
});
