import { once } from "node:events";
import { appendFileSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import nock from "nock";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { backoffMs } from "../../src/fleet/forward/forwarder.ts";
import { Forwarding } from "../../src/fleet/forward/forwarding.ts";
import { LIMITS } from "../../src/fleet/history/contents.ts";
import { Journal } from "../../src/fleet/history/journal.ts";
import { selfSignedCertificate } from "../../src/simulator/certificate.ts";
import { configOf } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { logWith, note, notes, numbersOf } from "../support/journal.ts";

const NOW = Date.parse("2026-03-01T00:00:00Z");
const settingsOf = (forward) => configOf({ forward }).forward;

/** As a daemon starts it. Without `state`, the history is in memory. */
function started(forward, { state, ...limits } = {}) {
  const { log, logs } = logWith();
  const journal = new Journal(state, log, { ...LIMITS, ...limits });
  const forwarding = new Forwarding(journal, log, () => NOW);
  forwarding.apply(settingsOf(forward));
  const [forwarder] = forwarding.forwarders.values();
  async function idle() {
    await journal.flush();
    for (const each of forwarding.forwarders.values()) await each.idle();
  }
  const stop = () => forwarding.stop().then(() => journal.flush());
  onTestFinished(stop);
  return {
    logs,
    forwarder,
    idle,
    stop,
    add: (entries) => idle(journal.record("node1", entries, undefined)),
    after: (ms) => idle(vi.advanceTimersByTime(ms)),
    reload: (changed) => idle(forwarding.apply(settingsOf(changed))),
  };
}

// Importing nock turns it on. Only the OTLP tests want that.
nock.restore();
beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => void vi.useRealTimers());

test("the backoff doubles up to half a minute, and half of it is random", () => {
  expect([1, 2, 3, 6, 9999].map((failures) => backoffMs(failures, 1))).toEqual([1000, 2000, 4000, 30_000, 30_000]);
  expect(backoffMs(3, 0)).toBe(2000);
});

describe("forward.file", () => {
  const linesIn = (file) => readFileSync(file, "utf8").trimEnd().split("\n");
  const numbersIn = (file) => numbersOf(linesIn(file).map((line) => JSON.parse(line).message));

  test("starts with the next entry, and follows a rotation", async () => {
    const path = folderWith();
    const run = started({});
    await run.add([note(1)]);
    await run.reload({ file: path("logs", "events") });
    await run.add(notes(2, 1200));
    renameSync(path("logs", "events"), path("old"));
    await run.add([note(1201, { message: "two\nlines" })]);
    expect(numbersIn(path("old"))).toEqual(notes(2, 1200).map((_, at) => at + 2));
    expect(linesIn(path("logs", "events")).map(JSON.parse)).toEqual([
      { id: 1201, ...note(1201), message: "two\nlines" },
    ]);
  });

  test.each([0, 1, 30, 130])("a crash %i bytes before the end of a batch doubles nothing", async (missing) => {
    const path = folderWith();
    const start = () => started({ file: path("events") }, { state: path("state") });
    const first = start();
    await first.add(notes(1, 3, { name: "Lüfter" }));
    await first.stop();
    writeFileSync(path("state"), `${linesIn(path("state")).slice(0, -1).join("\n")}\n`);
    const bytes = readFileSync(path("events"));
    writeFileSync(path("events"), bytes.subarray(0, bytes.length - missing));
    const second = start();
    expect(second.forwarder.queued).toBe(3);
    await second.add([note(4)]);
    expect(numbersIn(path("events"))).toEqual([1, 2, 3, 4]);
  });

  test("another program's unfinished line is left apart", async () => {
    const file = folderWith()("events");
    appendFileSync(file, "other");
    await started({ file }).add([note(1)]);
    expect(linesIn(file)).toEqual(["other", JSON.stringify({ id: 1, ...note(1) })]);
  });

  test("entries wait for a file that cannot be written", async () => {
    const path = folderWith({ "events/in-the-way": "" });
    const run = started({ file: path("events") });
    await run.add([note(1)]);
    expect(run.logs).toEqual([expect.stringContaining("this is a folder")]);
    rmSync(path("events"), { recursive: true });
    await run.after(1000);
    expect(numbersIn(path("events"))).toEqual([1]);
  });
});

describe("forward.otlp", () => {
  const ORIGIN = "http://logs.invalid";
  const otlp = { url: ORIGIN };
  const recordsOf = (body) => body.resourceLogs[0].scopeLogs[0].logRecords;

  /** Gives these replies in turn, and then 200. Returns the numbers of the entries in each request. */
  function receiver(...replies) {
    const requests = [];
    nock(ORIGIN)
      .persist()
      .post("/v1/logs")
      .reply((_, body) => {
        requests.push(numbersOf(recordsOf(body).map((record) => record.body.stringValue)));
        return replies.shift() ?? [200, {}];
      });
    return requests;
  }

  beforeAll(() => {
    nock.activate();
    nock.disableNetConnect();
  });
  afterEach(() => nock.cleanAll());
  afterAll(() => {
    nock.enableNetConnect();
    nock.restore();
  });

  test("an entry is a log record: its message the body, and the rest attributes", async () => {
    const path = folderWith({ headers: "\ufeff# Loki\r\nAuthorization: Bearer a:b=c\r\n\r\nX-Other=1\r\n" });
    let sent = {};
    const reqheaders = {
      authorization: "Bearer a:b=c",
      "x-other": "1",
      "x-scope-orgid": "7",
      "content-type": "application/json",
    };
    nock(ORIGIN, { reqheaders })
      .post("/otlp/v1/logs", (body) => (sent = body))
      .reply(204);
    const run = started({
      otlp: { url: `${ORIGIN}/otlp/v1/logs`, headers: { "X-Scope-OrgID": "7" }, headers_file: path("headers") },
    });
    await run.add(["problem_began", "problem_ended"].map((type) => note(1, { type, severity: "critical" })));
    expect(sent.resourceLogs[0].resource.attributes).toEqual([
      { key: "service.name", value: { stringValue: "hw-exporter" } },
    ]);
    expect(recordsOf(sent)[0]).toEqual({
      timeUnixNano: "1700000001000000000",
      observedTimeUnixNano: "1700000001000000000",
      severityNumber: 17,
      severityText: "ERROR",
      body: { stringValue: "note 1" },
      attributes: [
        { key: "id", value: { intValue: "1" } },
        { key: "target", value: { stringValue: "node1" } },
        { key: "type", value: { stringValue: "problem_began" } },
        { key: "severity", value: { stringValue: "critical" } },
      ],
    });
    expect(recordsOf(sent)[1].severityText).toBe("INFO");
    expect(run.forwarder).toMatchObject({ forwarded: 2, queued: 0 });
  });

  test.each([429, 502, 503, 504])(
    "%i is tried again after a pause, which new entries do not shorten",
    async (status) => {
      const requests = receiver([status], [status]);
      const run = started({ otlp });
      await run.add([note(1)]);
      await run.add([note(2)]);
      expect(run.forwarder).toMatchObject({ isFailing: true, queued: 2 });
      await run.after(1000);
      await run.after(2000);
      expect(requests).toEqual([[1], [1, 2], [1, 2]]);
      expect(run.forwarder).toMatchObject({ isFailing: false, queued: 0, forwarded: 2 });
      expect(run.logs).toEqual([expect.stringContaining(`answered ${status}`), "entries are being forwarded again"]);
    },
  );

  test("a connection that fails is tried again", async () => {
    nock(ORIGIN).post("/v1/logs").replyWithError(new Error("socket hang up"));
    const requests = receiver();
    const run = started({ otlp });
    await run.add([note(1)]);
    await run.after(1000);
    expect([requests, run.logs[0]]).toEqual([[[1]], expect.stringContaining("socket hang up")]);
  });

  test.each(["120", "Sun, 01 Mar 2026 00:02:00 GMT"])(
    "Retry-After: %s is obeyed, through a reload too",
    async (header) => {
      const requests = receiver([429, "", { "retry-after": header }]);
      const run = started({ otlp });
      await run.add([note(1)]);
      await run.reload({ otlp });
      await run.after(119_999);
      expect(requests).toEqual([[1]]);
      await run.after(1);
      expect(requests).toEqual([[1], [1]]);
    },
  );

  test.each([301, 400, 401, 404, 413, 500])("after %i the batch is dropped and counted", async (status) => {
    const requests = receiver([status]);
    const run = started({ otlp });
    await run.add([note(1)]);
    await run.add([note(2)]);
    expect(requests).toEqual([[1]]);
    await run.after(1000);
    expect(requests).toEqual([[1], [2]]);
    expect(run.forwarder).toMatchObject({ forwarded: 1, dropped: { rejected: 1 } });
  });

  test("a batch that is too large is halved", async () => {
    const requests = receiver([413]);
    await started({ otlp }).add(notes(1, 4));
    expect(requests.map(String)).toEqual(["1,2,3,4", "1,2", "3,4"]);
  });

  test.each([
    [{ rejectedLogRecords: "2", errorMessage: "too old" }, 2, ['took 1 of 3: "too old"']],
    [{ rejectedLogRecords: 99 }, 3, ["took 0 of 3"]],
    [{ errorMessage: "deprecated" }, 0, ["a warning"]],
    [{}, 0, []],
  ])("the partial success %j is not tried again", async (partialSuccess, rejected, logs) => {
    const requests = receiver([200, { partialSuccess }]);
    const run = started({ otlp });
    await run.add(notes(1, 3));
    await run.after(60_000);
    expect(requests).toEqual([[1, 2, 3]]);
    expect(run.forwarder).toMatchObject({ forwarded: 3 - rejected, dropped: { rejected } });
    expect(run.logs).toEqual(logs.map((words) => expect.stringContaining(words)));
  });

  test("the queue survives a restart, and loses its oldest entries when it is full", async () => {
    const requests = receiver([503]);
    const start = (
      (state) => () =>
        started({ otlp }, { state, queue: 3, perTarget: 1 })
    )(folderWith()("state"));
    const first = start();
    await first.add(notes(1, 2));
    await first.add(notes(3, 5));
    await first.stop();
    const second = start();
    await second.stop();
    await start().idle();
    expect(requests.map(String)).toEqual(["1,2", "3,4,5"]);
    expect(second.forwarder.dropped).toEqual({ queue_full: 2, rejected: 0 });
  });

  test("a receiver that is down does not hold up the file, and new settings take over its queue", async () => {
    const file = folderWith()("events");
    const requests = receiver([503]);
    const run = started({ file, otlp });
    await run.add([note(1)]);
    expect(readFileSync(file, "utf8")).toContain("note 1");
    await run.reload({ file, otlp: { ...otlp, timeout: "5s" } });
    expect(requests).toEqual([[1], [1]]);
  });

  test("a destination that is removed loses its queue", async () => {
    const requests = receiver([503]);
    const run = started({ otlp });
    await run.add([note(1)]);
    await run.reload({});
    await run.reload({ otlp });
    await run.add([note(2)]);
    expect(requests).toEqual([[1], [2]]);
  });

  test("no secret is logged, though the receiver repeats it", async () => {
    nock(ORIGIN).post("/v1/logs").query(true).reply(401, { message: "bad: secret-1 secret-2 secret-3" });
    const url = "http://user:secret-1@logs.invalid/v1/logs?key=secret-2";
    const run = started({ otlp: { url, headers: { "X-Key": "Token secret-3" } } });
    await run.add([note(1)]);
    expect(run.logs).toEqual([expect.stringContaining("http://logs.invalid/v1/logs answered 401")]);
    expect(run.logs[0]).not.toContain("secret");
  });

  test.each([
    [{ url: "loki:3100" }, "must be a URL"],
    [{ ...otlp, tls: { mode: "insecure" } }, "has no TLS"],
    [{ ...otlp, headers: { "Content-Type": "text/plain" } }, "sets Content-Type itself"],
    [{ ...otlp, headers_file: "FILE" }, 'headers:1: write each header as "Name: value"'],
    [{ url: "https://logs.invalid", tls: { key_file: "FILE" } }, "both cert_file and key_file"],
  ])("%j is refused", (wrong, cure) => {
    const file = folderWith({ headers: "a-bare-token" })("headers");
    expect(() => settingsOf({ otlp: JSON.parse(JSON.stringify(wrong).replace("FILE", file)) })).toThrow(cure);
  });
});

describe("forward.otlp, on a real connection", () => {
  async function receiver(handle) {
    const pair = await selfSignedCertificate();
    const server = createServer({ ...pair, ca: pair.cert, requestCert: true }, handle);
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const path = folderWith(pair);
    const tls = { ca_file: path("cert"), cert_file: path("cert"), key_file: path("key") };
    return { url: `https://127.0.0.1:${server.address().port}`, tls };
  }

  test("the certificate is checked, and ours is shown", async () => {
    const otlp = await receiver((_, response) => response.end("{}"));
    const run = started({ otlp: { url: otlp.url } });
    await run.add([note(1)]);
    expect(run.logs).toEqual([expect.stringContaining("Check ca_file")]);
    await run.reload({ otlp });
    expect(run.forwarder.forwarded).toBe(1);
  });

  test("a receiver that never answers costs the timeout", async () => {
    const run = started({ otlp: await receiver(() => vi.advanceTimersByTime(30_000)) });
    await run.add([note(1)]);
    expect([run.forwarder.queued, run.logs]).toEqual([1, [expect.stringContaining("no reply within")]]);
  });
});
