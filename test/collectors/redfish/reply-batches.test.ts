import { setImmediate, setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { BATCH_MS, nextBatch } from "../../../src/collectors/redfish/http/reply-batches.ts";

function work(ms) {
  for (const end = performance.now() + ms; performance.now() < end; );
}

test("callers wait for the batch, and each one's work ends before the next one's begins", async () => {
  const steps = [];
  const callers = ["a", "b"].map(async (name) => {
    await nextBatch();
    for (const step of [1, 2, 3]) steps.push(await `${name}${step}`);
  });
  await setTimeout(1);
  expect(steps).toEqual([]);
  await Promise.all(callers);
  expect(steps).toEqual(["a1", "a2", "a3", "b1", "b2", "b3"]);
});

test("other work runs within a long batch", async () => {
  const steps = [];
  const first = nextBatch().then(() => {
    work(10);
    return setImmediate().then(() => steps.push("scrape"));
  });
  await Promise.all([first, nextBatch().then(() => steps.push("second"))]);
  expect(steps).toEqual(["scrape", "second"]);
});

test("a batch that is not through when the next is due stops pausing", async () => {
  let turns = 0;
  let isOver = false;
  const busy = (async () => {
    for (; !isOver; turns++) await setImmediate().then(() => work(BATCH_MS / 4));
  })();
  await Promise.all(Array.from({ length: 60 }, () => nextBatch().then(() => work(4))));
  isOver = true;
  await busy;
  expect(turns).toBeLessThan(30);
});
