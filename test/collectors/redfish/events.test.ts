import { afterEach, describe, expect, test, vi } from "vitest";
import { Coalescer, MAX_BATCH } from "../../../src/collectors/redfish/crawl/coalesce.ts";
import { MAX_EVENT_BYTES, originsIn, waitBefore } from "../../../src/collectors/redfish/crawl/events.ts";
import { bmcOf, daemonOn, eventually } from "../../support/daemon.ts";
import { ROOT, valuesOf } from "../../support/trees.ts";

async function following(options) {
  const bmc = await bmcOf("gpu-node", options);
  const daemon = await daemonOn({ node: bmc }, { defaults: { events: true } });
  const drive = Object.keys(bmc.tree).find((path) => /\/Drives\/[^/]+$/.test(path));
  const fail = () => Object.assign(bmc.tree, { [drive]: { ...bmc.tree[drive], Status: { Health: "Critical" } } });
  const shows = () =>
    eventually(async () => expect(valuesOf(await daemon.scrape("node"), "hw_drive_health")).toContain(2));
  const connected = () => eventually(() => expect(bmc.emit(`${ROOT}/TaskService/Tasks/1`)).toBe(1));
  return { bmc, daemon, drive, fail, shows, connected };
}

test("an event brings the failure that it names, with one request and no refresh", async () => {
  const { bmc, daemon, drive, fail, shows, connected } = await following();
  await connected();
  const before = valuesOf(await daemon.scrape("node"), "hw_snapshot_timestamp_seconds");
  bmc.log.length = 0;
  fail();
  bmc.emit(drive);
  await shows();
  expect(bmc.log.map(({ path }) => path)).toEqual([drive]);
  expect(valuesOf(await daemon.scrape("node"), "hw_snapshot_timestamp_seconds")).toEqual(before);
});

test("an event that names only the system brings a refresh", async () => {
  const { bmc, fail, shows, connected } = await following();
  await connected();
  fail();
  bmc.emit(`${ROOT}/Systems/Node`);
  await shows();
});

const streamPath = (bmc) => bmc.tree[`${ROOT}/EventService`].ServerSentEventUri;

test.each([
  ["ends", (response) => response.end("id: 41\ndata: {}\n\n"), "41"],
  [
    "sends an event past the limit",
    (response) => response.write(`id: 41\ndata: {}\n\ndata: ${"x".repeat(MAX_EVENT_BYTES + 1)}`),
    undefined,
  ],
])("a stream that %s is opened again, and replayed only if that can succeed", async (_, misbehave, lastId) => {
  const asked = [];
  const { connected } = await following({
    intercept({ request, response }) {
      if (request.headers.accept !== "text/event-stream" || asked.push(request.headers["last-event-id"]) > 1)
        return undefined;
      misbehave(response.writeHead(200, { "content-type": "text/event-stream" }));
      return "handled";
    },
  });
  await connected();
  expect(asked).toEqual([undefined, lastId]);
});

test("metric reports are filtered out where the BMC offers it, until it refuses the filter", async () => {
  const asked = [];
  const { connected } = await following({
    intercept({ request }) {
      if (request.url === `${ROOT}/EventService`) {
        const SSEFilterPropertiesSupported = { EventFormatType: true };
        return { body: { ServerSentEventUri: `${ROOT}/EventService/SSE`, SSEFilterPropertiesSupported } };
      }
      if (request.headers.accept !== "text/event-stream") return undefined;
      asked.push(decodeURIComponent(request.url.split("?")[1] ?? ""));
      return asked.length === 1 ? { status: 400, body: {} } : undefined;
    },
  });
  await connected();
  expect(asked).toEqual(["$filter=EventFormatType eq Event", ""]);
});

test("a stream that is refused with 401 is opened again under a new session", async () => {
  let isFirst = true;
  const rig = {};
  const bmc = await bmcOf("gpu-node", {
    intercept({ request }) {
      if (request.headers.accept !== "text/event-stream" || !isFirst) return;
      isFirst = false;
      rig.bmc.expireSessions();
    },
  });
  rig.bmc = bmc;
  await daemonOn({ node: bmc }, { defaults: { events: true } });
  await eventually(() => expect(bmc.emit(`${ROOT}/TaskService`)).toBe(1));
  expect(bmc.stats).toMatchObject({ logins: 2, badLogins: 0 });
});

test("events are off by default, and a stop closes the stream", async () => {
  const quiet = await bmcOf("gpu-node");
  await (await daemonOn({ node: quiet })).crawl("node");
  expect(quiet.log.map(({ path }) => path)).not.toContain(streamPath(quiet));

  const { bmc, daemon, connected } = await following();
  await connected();
  await daemon.stop();
  await eventually(() => expect(bmc.emit(ROOT)).toBe(0));
});

test("a BMC with no stream is polled, and says so once", async () => {
  const daemon = await daemonOn({ node: await bmcOf("rack-classic") }, { defaults: { events: true } });
  await eventually(() =>
    expect(daemon.logs.filter(({ msg }) => msg.includes("offers no event stream"))).toHaveLength(1),
  );
  expect(valuesOf(await daemon.scrape("node"), "hw_up")).toEqual([1]);
});

test.each([
  [
    {
      Events: [
        { OriginOfCondition: { "@odata.id": `${ROOT}/Chassis/1/Thermal#/Fans/0` } },
        { OriginOfCondition: `${ROOT}/Systems/1/` },
      ],
    },
    [`${ROOT}/Chassis/1/Thermal`, `${ROOT}/Systems/1`],
  ],
  [{ Events: [{ OriginOfCondition: { "@odata.id": `https://other.invalid${ROOT}` } }] }, [undefined]],
  [{ Events: [{ MessageId: "HeartbeatEvent.1.0.RedfishServiceFunctional" }] }, []],
  [{ MetricValues: [] }, []],
])("%j names %j", (event, paths) => {
  expect(originsIn(JSON.stringify(event), "https://bmc.example.com")).toEqual(paths);
});

test("the wait before a new connection doubles, up to five minutes", () => {
  expect([0, 1, 4, 50].map(waitBefore)).toEqual([1000, 2000, 16_000, 300_000]);
});

describe("a storm", () => {
  afterEach(() => vi.useRealTimers());

  async function storm(pathAt) {
    vi.useFakeTimers();
    const reads = { some: vi.fn(async () => {}), all: vi.fn() };
    const coalescer = new Coalescer(reads);
    for (let ms = 0; ms < 10_000; ms += 10) {
      coalescer.add(pathAt(ms));
      await vi.advanceTimersByTimeAsync(10);
    }
    coalescer.close();
    expect(vi.getTimerCount()).toBe(0);
    return { documents: reads.some.mock.calls.flat(2).length, refreshes: reads.all.mock.calls.length };
  }

  test("about one part costs a request a second", async () => {
    expect(await storm(() => "/a")).toEqual({ documents: 10, refreshes: 0 });
  });

  test("about every part costs a batch a second, and one refresh", async () => {
    expect(await storm((ms) => `/${ms}`)).toEqual({ documents: 10 * MAX_BATCH, refreshes: 1 });
  });
});
