/** A collector on a simulated BMC, with a clock that the test moves. */
import { onTestFinished } from "vitest";
import { RedfishCollector } from "../../../src/collectors/redfish/collector.ts";
import { Secret } from "../../../src/collectors/secret.ts";
import { buildMachine } from "../../../src/machine/builder.ts";
import { documentAt } from "../../../src/snapshot/snapshot.ts";
import { bmcOf } from "../../support/daemon.ts";
import { BUILTIN_RULES, link, metricsOf, OK, parseSamples, ROOT, treeOf, valuesOf } from "../../support/trees.ts";

export const MINUTE = 60_000;
export const THERMAL = "/Chassis/1/Thermal";
export const POWER = "/Chassis/1/Power";
export const STORAGE = "/Systems/1/Storage/RAID1";

/** `options` holds settings, and `method`, `password`, `scope`, `seed` and `onChange`. */
export function collectorOn(bmc, options = {}) {
  const { method = "auto", password = "simulated", scope = BUILTIN_RULES, seed, onChange, tls, ...settings } = options;
  const rig = {
    bmc,
    password,
    time: Date.UTC(2026, 0, 1),
    lost: [],
    changes: [],
    snapshot: seed,
    discover: async (onProgress) => (rig.snapshot = await collector.discover(onProgress)),
    refresh: async (needs = buildMachine(rig.snapshot, BUILTIN_RULES).needs()) =>
      (rig.snapshot = await collector.refresh(needs)),
    async refreshes(count, needs) {
      for (let done = 0; done < count; done++) await rig.refresh(needs);
      return rig.snapshot;
    },
    close: () => collector.close(),
    values: (name) => valuesOf(parseSamples(metricsOf(rig.snapshot)), name),
    document: (path) => documentAt(rig.snapshot, ROOT + path),
    paths: (pattern = /^/) =>
      [...rig.snapshot.documents.keys()]
        .map(short)
        .filter((path) => pattern.test(path))
        .sort(),
    errors: () => Object.fromEntries(rig.snapshot.errors.map(({ path, reason }) => [short(path), reason])),
  };
  const collector = new RedfishCollector({
    settings: {
      origin: bmc.url,
      tls: { insecure: !tls, legacy: false, ...tls },
      timeoutMs: 30_000,
      concurrency: 4,
      maxDocuments: 10_000,
      maxAgeMs: 5 * MINUTE,
      expand: true,
      events: false,
      ...settings,
    },
    scope,
    seed,
    credentials: () =>
      [rig.password]
        .flat()
        .map((one, at) => ({ name: `auth${at}`, method, username: "monitor", secret: new Secret(one) })),
    now: () => rig.time,
    onError: (path, { reason }) => rig.lost.push([short(path), reason]),
    onChange: onChange ?? ((snapshot) => rig.changes.push(snapshot)),
  });
  onTestFinished(rig.close);
  return rig;
}

export const rigOf = async (machine, bmcOptions, options) => collectorOn(await bmcOf(machine, bmcOptions), options);

/** The same after its first discovery, with the BMC's log emptied. */
export async function discovered(machine, bmcOptions, options) {
  const rig = await rigOf(machine, bmcOptions, options);
  await rig.discover();
  rig.bmc.log.length = 0;
  return rig;
}

export const short = (path) => path.slice(ROOT.length);

export const failureOf = (crawl) =>
  crawl.then(
    () => Promise.reject(new Error("the crawl did not fail")),
    (error) => error,
  );

export const reasonOf = async (crawl) => (await failureOf(crawl)).reason;

/** An intercept for one path, or for those that match. */
export const on = (where, reply) => (exchange) => {
  const path = short(exchange.path);
  if (typeof where === "string" ? path !== where : !where.test(path)) return undefined;
  return typeof reply === "function" ? reply(exchange) : reply;
};

/** Holds requests back until `open()`, and then lets them go on as usual. */
export function gate() {
  const held = { count: 0 };
  const opened = new Promise((resolve) => {
    held.open = () => resolve(undefined);
  });
  held.wait = () => {
    held.count++;
    return opened;
  };
  return held;
}

export const requestsFor = (bmc, pattern) => bmc.log.filter(({ path }) => pattern.test(short(path)));

export const needs = (always, slow = []) => ({
  always: always.map((path) => ROOT + path),
  slow: slow.map((path) => ROOT + path),
});

export const collection = (paths) => ["Collection", { Members: paths.map(link) }];

/** A service with these chassis, as { id: properties }, and any further documents. */
export function chassisTree(chassis, more = {}) {
  const entries = Object.entries(chassis).map(([id, own]) => [`/Chassis/${id}`, ["Chassis", { Status: OK, ...own }]]);
  return treeOf({
    "": ["ServiceRoot", { Chassis: link("/Chassis") }],
    "/Chassis": collection(entries.map(([path]) => path)),
    ...Object.fromEntries(entries),
    ...more,
  });
}

export const range = (length, make = (at) => at) => Array.from({ length }, (_, at) => make(at));
