import { expect, test } from "vitest";
import { RecentlyUsed } from "../../src/snapshot/memo.ts";
import { atOnce, inSlices, WorkQueue } from "../../src/snapshot/pace.ts";

/** Work that lasts until it is told to end. */
function* until(isOver, result) {
  while (!isOver()) yield;
  return result;
}

test("work in slices lets other work run", async () => {
  let hasRun = false;
  setImmediate(() => {
    hasRun = true;
  });
  expect(await inSlices(until(() => hasRun, "done"))).toBe("done");
});

test("a queue starts each piece after the one before it, also after one that fails", async () => {
  const [queue, seen] = [new WorkQueue(), []];
  function* piece(name) {
    seen.push(`${name} begins`);
    yield* until(() => seen.includes("go"));
    if (name === "a") throw new Error("broken");
    return name;
  }
  const results = Promise.allSettled([queue.add(piece("a")), queue.add(piece("b"))]);
  seen.push("go");
  expect((await results).map(({ value, reason }) => value ?? reason.message)).toEqual(["broken", "b"]);
  expect(seen).toEqual(["a begins", "go", "b begins"]);
});

test("a queue that is finished early has done all of its work, and takes more", async () => {
  const queue = new WorkQueue();
  let [mayEnd, ended] = [false, 0];
  function* piece() {
    yield* until(() => mayEnd);
    return ++ended;
  }
  const results = [queue.add(piece()), queue.add(piece())];
  mayEnd = true;
  queue.finish();
  expect(ended).toBe(2);
  expect(await Promise.all([...results, queue.add(piece())])).toEqual([1, 2, 3]);
  expect(atOnce(piece())).toBe(4);
});

test("a full cache keeps what is in use, and forgets the rest", () => {
  const cache = new RecentlyUsed(8, (value) => value.length);
  cache.set("used", "u");
  for (let count = 0; count < 20; count++) {
    cache.set(`other ${count}`, "o");
    expect(cache.get("used")).toBe("u");
  }
  cache.set("large", "too large");
  expect([cache.get("other 0"), cache.get("other 19"), cache.get("large")]).toEqual([undefined, "o", undefined]);
});
