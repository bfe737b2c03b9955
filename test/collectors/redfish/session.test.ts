import { describe, expect, test } from "vitest";
import { failure } from "../../../src/simulator/reply.ts";
import { eventually } from "../../support/daemon.ts";
import { link, ROOT } from "../../support/trees.ts";
import { discovered, failureOf, gate, MINUTE, on, POWER, reasonOf, rigOf, THERMAL } from "./support.ts";

const SESSIONS = "/SessionService/Sessions";
const sent = (bmc, method) => bmc.log.filter((request) => request.method === method);

describe("a session", () => {
  test("is kept, renewed once when it is lost, and ended on close", async () => {
    const rig = await discovered("rack-classic");
    await rig.refreshes(3);
    expect(rig.bmc.stats.logins).toBe(1);
    rig.bmc.expireSessions();
    await rig.refreshes(2);
    expect([rig.bmc.stats.logins, rig.lost]).toEqual([2, []]);
    await Promise.all([rig.close(), rig.close()]);
    expect(rig.bmc.sessions.size).toBe(0);
    expect(await reasonOf(rig.refresh())).toBe("canceled");
  });

  test("is made where Links.Sessions says", async () => {
    const rig = await rigOf("rack-classic");
    rig.bmc.tree[ROOT].Links.Sessions = link("/Sessions");
    await rig.discover();
    expect(sent(rig.bmc, "POST")).toMatchObject([{ path: `${ROOT}/Sessions`, status: 201 }]);
  });

  test("is ended though its login was under way at close", async () => {
    const login = gate();
    const rig = await rigOf("rack-classic", { intercept: on(SESSIONS, login.wait) });
    const crawl = reasonOf(rig.discover());
    await eventually(() => expect(login.count).toBe(1));
    const closing = rig.close();
    login.open();
    await closing;
    expect([await crawl, rig.bmc.stats.logins, rig.bmc.sessions.size]).toEqual(["canceled", 1, 0]);
  });

  test("is ended though requests hang at close", async () => {
    const rig = await discovered("rack-classic");
    const hung = gate();
    rig.bmc.intercept = on(THERMAL, hung.wait);
    const crawl = reasonOf(rig.refresh());
    await eventually(() => expect(hung.count).toBe(1));
    await rig.close();
    expect([await crawl, rig.bmc.sessions.size]).toEqual(["canceled", 0]);
  });

  test("is asked for once in a crawl, however many requests wait for it", async () => {
    const rig = await discovered("rack-classic");
    rig.bmc.expireSessions();
    rig.bmc.intercept = on(SESSIONS, ({ request }) => request.socket.destroy() && "handled");
    expect(await reasonOf(rig.refresh())).toBe("connect");
    expect([sent(rig.bmc, "POST").length, rig.lost]).toEqual([1, []]);
  });

  test("is renewed after a 401 whose body never ends", async () => {
    const rig = await discovered("rack-classic");
    const [old] = rig.bmc.sessions.keys();
    rig.bmc.intercept = ({ request, response, method }) => {
      if (method !== "GET" || request.headers["x-auth-token"] !== old) return undefined;
      response.writeHead(401).write("{");
      return "handled";
    };
    await rig.refresh();
    expect([rig.bmc.stats.logins, rig.lost]).toEqual([2, []]);
  });

  test("is kept when one document always answers 401", async () => {
    const rig = await discovered("rack-classic", { intercept: on(POWER, { status: 401 }) });
    await rig.refreshes(2);
    expect([rig.bmc.stats.logins, rig.errors()]).toEqual([1, { [POWER]: "forbidden" }]);
  });

  test("gives way to Basic where the BMC does not honour it", async () => {
    const intercept = ({ request, method }) =>
      method === "GET" && request.headers["x-auth-token"] ? { status: 401 } : undefined;
    const rig = await discovered("rack-classic", { intercept });
    expect([rig.bmc.stats.logins, rig.bmc.sessions.size, rig.errors()]).toEqual([2, 0, {}]);
  });

  test("is tried again ten minutes after the table was full", async () => {
    const rig = await discovered("rack-classic", { maxSessions: 0 });
    rig.bmc.maxSessions = 1;
    await rig.refresh();
    expect(rig.bmc.stats.logins).toBe(0);
    rig.time += 10 * MINUTE;
    await rig.refresh();
    expect(rig.bmc.stats.logins).toBe(1);
  });
});

test.each([
  ["basic", "simulated"],
  ["token", "fixed-token"],
])("method %s makes no session", async (method, password) => {
  const rig = await rigOf("rack-classic", { token: "fixed-token" }, { method, password });
  await rig.discover();
  expect(rig.values("hw_drive_health")).toEqual([0, 0, 0]);
  expect(sent(rig.bmc, "POST")).toEqual([]);
});

const MUST_CHANGE = failure(403, "PasswordChangeRequired", "Change it.");

test.each([
  ["no auth", { method: "none" }, {}, "auth", /--username/],
  ["a wrong token", { method: "token", password: "wrong" }, {}, "auth", /rejected the token/],
  ["a token of two lines", { method: "token", password: "a\nb" }, {}, "auth", /line breaks/],
  ["a full table, with method session", { method: "session" }, { maxSessions: 0 }, "auth", /table is full/],
  ["a busy login", { method: "session" }, { intercept: on(SESSIONS, { status: 503 }) }, "busy", /starting/],
  ["an expired password, at login", {}, { intercept: on(SESSIONS, MUST_CHANGE) }, "auth", /Change it on the BMC/],
  ["an expired password, after it", {}, { intercept: on(/^\/(?!Sess)./, MUST_CHANGE) }, "auth", /Change it on the BMC/],
  ["an account with no role", {}, { intercept: on(/^\/(?!SessionService\/)./, { status: 403 }) }, "forbidden", /role/],
])("%s is named, with its cure", async (_, options, bmcOptions, reason, advice) => {
  const error = await failureOf((await rigOf("rack-classic", bmcOptions, options)).discover());
  expect(error.reason).toBe(reason);
  expect(error.advice).toMatch(advice);
});

describe.each([
  ["sessions", "auto", []],
  ["Basic", "basic", []],
  ["Basic as a fallback", "auto", ["no-sessions"]],
])("lock-out with %s", (_, method, faults) => {
  test("a wrong password is sent once, and again after a wait that doubles", async () => {
    const rig = await rigOf("rack-classic", { faults }, { method, password: "wrong" });
    const badLogins = [];
    for (const minutes of [0, 4, 1, 9, 1]) {
      rig.time += minutes * MINUTE;
      expect(await reasonOf(rig.discover())).toBe("auth");
      badLogins.push(rig.bmc.stats.badLogins);
    }
    expect(badLogins).toEqual([1, 1, 2, 2, 3]);
  });

  test("a changed password costs two bad logins at most, then silence until the secret follows", async () => {
    const rig = await discovered("rack-classic", { faults: [...faults, "lock-out"] }, { method });
    rig.bmc.password = "rotated";
    rig.bmc.expireSessions();
    expect(await reasonOf(rig.refresh())).toBe("auth");
    expect(rig.bmc.stats.badLogins).toBeLessThanOrEqual(2);
    rig.bmc.log.length = 0;
    rig.time += 4 * MINUTE;
    expect([await reasonOf(rig.refresh()), await reasonOf(rig.discover()), rig.bmc.log]).toEqual(["auth", "auth", []]);
    rig.password = "rotated";
    await rig.refresh();
    expect(rig.errors()).toEqual({});
  });
});

test("a login that is refused with a bare 400 is not repeated either", async () => {
  const rig = await rigOf("rack-classic", { intercept: on(SESSIONS, { status: 400 }) }, { method: "session" });
  expect([await reasonOf(rig.discover()), await reasonOf(rig.discover())]).toEqual(["auth", "auth"]);
  expect(sent(rig.bmc, "POST")).toHaveLength(1);
});

test("a slow reply to the old password does not end the silence", async () => {
  const rig = await discovered("rack-classic", {}, { method: "basic" });
  const slow = gate();
  rig.bmc.intercept = on(
    "/Systems/1/Memory/A1",
    async ({ path }) => (await slow.wait()) ?? { body: rig.bmc.tree[path] },
  );
  const first = rig.refresh();
  await eventually(() => expect(slow.count).toBe(1));
  await first;
  rig.bmc.password = "rotated";
  expect(await reasonOf(rig.refresh())).toBe("auth");
  slow.open();
  await eventually(() => expect(rig.changes).toHaveLength(1));
  rig.bmc.log.length = 0;
  expect([await reasonOf(rig.refresh()), rig.bmc.log]).toEqual(["auth", []]);
});

test("a new secret ends the old session", async () => {
  const rig = await discovered("rack-classic");
  rig.password = rig.bmc.password = "rotated";
  await rig.refresh();
  expect([rig.bmc.stats.logins, rig.bmc.sessions.size]).toEqual([2, 1]);
});
