/** Simulated BMCs and daemons on loopback, which end with the test that started them. */
import { pino } from "pino";
import { onTestFinished, vi } from "vitest";
import { configFrom } from "../../src/config/config.ts";
import { parseYaml } from "../../src/input/yaml.ts";
import { startDaemon } from "../../src/server/daemon.ts";
import { startSimulator } from "../../src/simulator/bmc.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { parseSamples } from "./trees.ts";

export const ADMIN_TOKEN = "admin-token-for-tests";

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 });

/** `machine` is the name of one in testdata, or a tree. */
export async function bmcOf(machine, options = {}) {
  const bmc = await startSimulator(typeof machine === "string" ? loadMachine(machine) : machine, options);
  onTestFinished(() => bmc.close());
  return bmc;
}

/** A configuration as written, for { name: bmc }. Nothing refreshes by itself unless `defaults` sets an interval. */
export function specFor(bmcs, { defaults = {}, ...rest } = {}) {
  return {
    listen: "127.0.0.1:0",
    admin: { token: ADMIN_TOKEN },
    auths: { test: { username: "monitor", password: "simulated" } },
    defaults: {
      auth: "test",
      tls: { mode: "insecure" },
      interval: "24d",
      discovery_interval: "24d",
      max_age: "5m",
      ...defaults,
    },
    targets: Object.entries(bmcs).map(([name, bmc]) => ({ name, address: bmc.url })),
    ...rest,
  };
}

export const configOf = (spec, environment = {}) =>
  configFrom(parseYaml("test.yml", JSON.stringify(spec)), environment);

/**
 * A daemon in this process, once the first crawl of each target has ended, unless `wait` is false.
 * `clock.skip(ms)` moves its time on.
 */
export async function daemonOn(bmcs, settings = {}, { wait = true, ...options } = {}) {
  const logs = [];
  const log = pino({ level: "debug" }, { write: (line) => logs.push(JSON.parse(line)) });
  const clock = { ahead: 0, now: () => Date.now() + clock.ahead, skip: (ms) => (clock.ahead += ms) };
  const daemon = await startDaemon({ config: configOf(specFor(bmcs, settings)), log, now: clock.now, ...options });
  onTestFinished(daemon.stop);
  await eventually(() => {
    if (wait && daemon.fleet.all().some(({ up }) => up === undefined)) throw new Error("a first crawl has not ended");
  });
  const admin = (path, init = {}) =>
    fetch(daemon.url + path, { ...init, headers: { authorization: `Bearer ${ADMIN_TOKEN}`, ...init.headers } });
  const text = async (target) =>
    (await fetch(`${daemon.url}/metrics${target ? `?target=${encodeURIComponent(target)}` : ""}`)).text();
  return {
    ...daemon,
    logs,
    clock,
    admin,
    text,
    scrape: async (target) => parseSamples(await text(target)),
    crawl: (target) => daemon.fleet.get(target).crawlNow(),
  };
}
