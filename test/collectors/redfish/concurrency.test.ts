import { expect, onTestFinished, test, vi } from "vitest";
import { RedfishCollector } from "../../../src/collectors/redfish/collector.ts";
import { concurrencyFor, runWithConcurrency } from "../../../src/collectors/redfish/crawl/concurrency.ts";
import { Secret } from "../../../src/collectors/secret.ts";
import { buildMachine } from "../../../src/machine/builder.ts";
import { bmcOf, configOf, eventually, specFor } from "../../support/daemon.ts";
import { BUILTIN_RULES } from "../../support/trees.ts";

test.each([
  [[100, 100], 6000, 1],
  [[2500, 2500, 2500], 6000, 2],
  [[2980, 2980], 6000, 2],
  [[980, 980], 2000, 1],
  [[100, 100], 0, Infinity],
  [[100, 11_000], 60_000, Infinity],
])("jobs of %j ms with a budget of %i ms run %d at a time", (times, timeBudgetMs, concurrency) => {
  expect(
    concurrencyFor(
      times.map((ms) => ({ ms })),
      timeBudgetMs,
    ),
  ).toBe(concurrency);
});

test("an overloaded process runs two requests at once however late they are, until the overload ends", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  let [started, isOverloaded] = [0, true];
  const hanging = Array.from({ length: 5 }, () => () => new Promise(() => started++));
  void runWithConcurrency({ queued: 0 }, hanging, Infinity, 1000, () => isOverloaded);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(started).toBe(2);
  isOverloaded = false;
  await vi.advanceTimersByTimeAsync(2000);
  expect(started).toBe(5);
});

async function discovered(timeBudgetMs) {
  const bmc = await bmcOf("failed-drive", { requestMs: 2 });
  const [{ settings }] = configOf(specFor({ bmc })).targets;
  const credentials = { method: "auto", username: bmc.username, secret: new Secret(bmc.password) };
  const collector = new RedfishCollector({
    settings,
    scope: BUILTIN_RULES,
    credentials: () => [credentials],
    timeBudgetMs: () => timeBudgetMs,
  });
  const needs = buildMachine(await collector.discover(), BUILTIN_RULES).needs();
  return { bmc, refresh: () => collector.refresh(needs), close: () => collector.close() };
}

test("a refresh with time to spare keeps to one connection", async () => {
  const { bmc, refresh, close } = await discovered(3_600_000);
  const { handshakes, requests } = Object.assign(bmc.stats, { peak: 0 });
  await refresh();
  expect(bmc.stats).toMatchObject({ peak: 1, handshakes });
  expect(bmc.stats.requests).toBeGreaterThan(requests + 4);
  await close();
});

test("a request that hangs holds up the others only until that time is over", async () => {
  const { bmc, refresh, close } = await discovered(1500);
  const asked = [];
  bmc.intercept = ({ path }) => (asked.push(path) === 1 ? "handled" : undefined);
  const refreshed = refresh();
  await eventually(() => expect(asked.length).toBeGreaterThan(4));
  await refreshed;
  await close();
});
