import { describe, expect, test } from "vitest";
import { addValues, rebuild } from "../../../src/collectors/redfish/crawl/report-values.ts";
import { link, ROOT, treeOf } from "../../support/trees.ts";
import { collection, discovered, MINUTE, needs, range, requestsFor } from "./support.ts";

const TIME = "2020-01-01T00:00:00Z";
const entry = (property, value, more) => ({ MetricProperty: ROOT + property, MetricValue: String(value), ...more });

describe("a document", () => {
  function rebuilt(document, entries) {
    const values = new Map();
    addValues(values, "/report", { Timestamp: TIME, MetricValues: entries }, "https://bmc");
    return rebuild(`${ROOT}/M`, document, values, "https://bmc");
  }

  test("takes each value in its own type, the latest of a history, and an excerpt's from its sensor", () => {
    const document = {
      Id: "M",
      Errors: { Count: 1 },
      Throttled: false,
      Power: { DataSourceUri: `${ROOT}/S`, Reading: 70 },
    };
    const older = entry("/M#/Errors/Count", 1, { Timestamp: "2019-01-01T00:00:00Z" });
    const entries = [entry("/M#/Errors/Count", 2), older, entry("/M#/Throttled", "True"), entry("/S", "71.500")];
    expect(rebuilt(document, entries).resource).toEqual({
      Id: "M",
      Errors: { Count: 2 },
      Throttled: true,
      Power: { DataSourceUri: `${ROOT}/S`, Reading: 71.5 },
    });
  });

  test.each([
    ["a value is not reported", { A: 1, B: 2 }, [entry("/M#/A", 1)]],
    ["a value is reported that it lacks", { A: 1 }, [entry("/M#/A", 1), entry("/M#/B", 1)]],
    ["a number is reported as none", { A: 1 }, [entry("/M#/A", "nan")]],
    ["a value is unknown", { A: null }, [entry("/M#/A", 1)]],
    ["it has a list", { A: 1, Causes: [] }, [entry("/M#/A", 1)]],
    ["it has a status", { Status: { Health: "OK" } }, [entry("/M#/Status/Health", "OK")]],
  ])("is not rebuilt if %s", (_, document, entries) => {
    expect(rebuilt(document, entries)).toBeUndefined();
  });
});

describe("a refresh", () => {
  const PORTS = range(60, (at) => `/Ports/${at}`);
  const REPORT = "/TelemetryService/MetricReports/Ports";

  /** Sixty counters that cost a request each, and a report of them. Its clock is years behind ours. */
  async function rigWith(toEntry = (path, count) => entry(`${path}#/Errors`, count), ports = PORTS) {
    const rig = await discovered(
      treeOf({
        "": ["ServiceRoot", { Ports: link("/Ports"), TelemetryService: link("/TelemetryService") }],
        "/Ports": collection(ports),
        ...Object.fromEntries(ports.map((path) => [path, ["PortMetrics", { Errors: 100 }]])),
        "/TelemetryService": ["TelemetryService", { MetricReports: link("/TelemetryService/MetricReports") }],
        "/TelemetryService/MetricReports": collection([REPORT]),
        [REPORT]: ["MetricReport", {}],
      }),
    );
    const { tree, log } = rig.bmc;
    let [count, time] = [100, Date.parse(TIME)];
    /** Gives the requests for reports and for ports, and whether every counter is new. */
    async function step(reportMovesMs = MINUTE) {
      rig.time += MINUTE;
      time += reportMovesMs;
      count++;
      for (const path of ports) tree[ROOT + path].Errors = count;
      const MetricValues = ports.map((path) => toEntry(path, count));
      if (reportMovesMs > 0)
        Object.assign(tree[ROOT + REPORT], { Timestamp: new Date(time).toISOString(), MetricValues });
      log.length = 0;
      await rig.refresh(needs(ports, ["/Ports"]));
      const isNew = ports.every((path) => rig.document(path).Errors === count);
      return [requestsFor(rig.bmc, /MetricReports\//).length, requestsFor(rig.bmc, /Ports\/\d/).length, isNew];
    }
    return { rig, step };
  }
  const [WITH_PLAIN, PLAIN] = [
    [1, 60, true],
    [0, 60, true],
  ];

  test("reads one report in place of sixty documents, after a survey and a trial", async () => {
    const { rig, step } = await rigWith();
    expect([await step(), await step()]).toEqual([WITH_PLAIN, WITH_PLAIN]);
    const rounds = [];
    for (const _ of range(10)) rounds.push(await step());
    expect(rounds.every(([reports, , isNew]) => reports === 1 && isNew)).toBe(true);
    expect(rounds.reduce((sum, [, ports]) => sum + ports, 0)).toBe(60);
    expect([rig.paths(/Telemetry/), rig.lost]).toEqual([[], []]);
  });

  test.each([
    ["stands still", 0],
    ["falls behind", 1000],
  ])("falls back at once when the report %s, and tries again after a discovery", async (_, movesMs) => {
    const { rig, step } = await rigWith();
    for (const _ of range(3)) await step();
    expect((await step(movesMs))[2]).toBe(true);
    expect(await step()).toEqual(PLAIN);
    await rig.discover();
    for (const _ of range(2)) await step();
    expect((await step())[1]).toBeLessThan(10);
  });

  test("falls back at once when the report fails, and counts no loss", async () => {
    const { rig, step } = await rigWith();
    for (const _ of range(3)) await step();
    rig.bmc.intercept = ({ path }) => (path === ROOT + REPORT ? { status: 500 } : undefined);
    expect([(await step())[2], await step(), rig.lost]).toEqual([true, PLAIN, []]);
  });

  test.each([
    ["has another unit", (path, count) => entry(`${path}#/Errors`, count * 1000)],
    [
      "marks its values as stale",
      (path, count) => entry(`${path}#/Errors`, count, { Oem: { Nvidia: { MetricValueStale: true } } }),
    ],
  ])("does not use a report that %s", async (_, toEntry) => {
    const { step } = await rigWith(toEntry);
    expect([await step(), await step(), await step()]).toEqual([WITH_PLAIN, PLAIN, PLAIN]);
  });

  test("asks for no report if it is cheap", async () => {
    const { rig, step } = await rigWith(undefined, PORTS.slice(0, 20));
    await step();
    expect(requestsFor(rig.bmc, /Telemetry/)).toEqual([]);
  });
});
