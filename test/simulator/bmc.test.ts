import { X509Certificate } from "node:crypto";
import { describe, expect, it } from "vitest";
import type { FaultName } from "../../src/simulator/bmc.ts";
import { dig } from "../../src/snapshot/json.ts";
import { call, login, memberPaths, open, pages, ROOT, read, SESSIONS, start, status, withSession } from "./support.ts";

const SYSTEM = `${ROOT}/Systems/1`;

describe("documents", () => {
  it("serves the tree, and edits to it at once", async () => {
    const bmc = await start();
    expect(await read(bmc, `${SYSTEM}/`)).toEqual(bmc.tree[SYSTEM]);
    bmc.tree[SYSTEM] = { Name: "edited" };
    expect(await read(bmc, SYSTEM)).toEqual({ Name: "edited" });
    expect(bmc.stats).toMatchObject({ requests: 2, handshakes: 2, peak: 1 });
    expect(bmc.log[0]).toEqual({ method: "GET", path: SYSTEM, query: "", status: 200 });
  });

  it.each([
    [`${ROOT}/`, { auth: null }, 200],
    [`${ROOT}?$expand=.`, { auth: null }, 401],
    [SYSTEM, { auth: null }, 401],
    [SYSTEM, { auth: "monitor:wrong" }, 401],
    [SYSTEM, { auth: null, headers: { "x-auth-token": "fixed" } }, 200],
    [SYSTEM, { method: "PATCH" }, 405],
    [SYSTEM, { headers: { "odata-version": "5.0" } }, 412],
    [`${SYSTEM}?$select=Name`, {}, 501],
    [`${SYSTEM}?$expand=.`, {}, 501],
    [`${ROOT}/Systems?$top=0`, {}, 400],
    [`${ROOT}/Nothing%`, {}, 404],
  ])("answers %s with %j as %i", async (path, options, expected) => {
    expect(await status(await start({ token: "fixed" }), path, options)).toBe(expected);
  });

  it("finds an id whether or not the client escapes it", async () => {
    const bmc = await start({}, "power8");
    expect(await status(bmc, `${ROOT}/Managers/7042CR8*21FDB1C`)).toBe(200);
    expect(await status(bmc, `${ROOT}/Managers/7042CR8%2A21FDB1C`)).toBe(200);
  });

  it("gives 304 until the document changes", async () => {
    const bmc = await start();
    const headers = { "if-none-match": (await call(bmc, SYSTEM)).headers.etag };
    expect(await status(bmc, SYSTEM, { headers })).toBe(304);
    bmc.tree[SYSTEM] = { Name: "edited" };
    expect(await status(bmc, SYSTEM, { headers })).toBe(200);
  });

  it("pages a collection, and keeps $expand and $top across pages", async () => {
    const bmc = await start({ pageSize: 3 }, "gpu-node");
    const path = `${ROOT}/Chassis`;
    expect((await pages(bmc, path)).flatMap(memberPaths)).toEqual(memberPaths(bmc.tree[path] ?? {}));
    const [first, second, third] = await pages(bmc, `${path}?$expand=.&$top=4`);
    expect(first?.["Members@odata.count"]).toBe(5);
    expect(second?.Members).toEqual([bmc.tree[`${path}/GPU3`]]);
    expect(third).toBeUndefined();
  });

  it("expands as deep as asked and offered, and not under Links", async () => {
    const bmc = await start({}, "gpu-node");
    const system = dig(await read(bmc, `${ROOT}/Systems?$expand=.($levels=2)`), "Members", "0");
    expect(dig(system, "Memory")).toEqual(bmc.tree[`${ROOT}/Systems/Node/Memory`]);
    expect(dig(system, "Links", "Chassis")).toEqual([{ "@odata.id": `${ROOT}/Chassis/Node` }]);
    expect(await status(bmc, `${ROOT}/Systems?$expand=.($levels=3)`)).toBe(400);
    expect(await status(bmc, `${ROOT}/Systems?$expand=*`)).toBe(400);
  });
});

describe("sessions", () => {
  it("logs in and out, within the size of the table", async () => {
    const bmc = await start({ maxSessions: 1 });
    const session = await login(bmc);
    expect(await status(bmc, SYSTEM, withSession(session))).toBe(200);
    expect(memberPaths(await read(bmc, SESSIONS))).toEqual([session.headers.location]);
    expect((await login(bmc)).body.toString()).toContain("SessionLimitExceeded");
    expect(await status(bmc, session.headers.location ?? "", { ...withSession(session), method: "DELETE" })).toBe(204);
    expect(await status(bmc, SYSTEM, withSession(session))).toBe(401);
    expect(bmc.stats).toMatchObject({ logins: 1, badLogins: 0 });
  });

  it("follows a change of password", async () => {
    const bmc = await start();
    bmc.password = "new";
    expect([(await login(bmc)).status, (await login(bmc, "new")).status]).toEqual([401, 201]);
    expect(bmc.stats.badLogins).toBe(1);
  });

  it("ends sessions when idle, and on demand", async () => {
    const bmc = await start();
    const idle = await login(bmc);
    for (const session of bmc.sessions.values()) session.lastUsed = 0;
    expect(await status(bmc, SYSTEM, withSession(idle))).toBe(401);
    const fresh = await login(bmc);
    bmc.expireSessions();
    expect(await status(bmc, SYSTEM, withSession(fresh))).toBe(401);
  });
});

describe("the server", () => {
  it("has one certificate for the loopback names", async () => {
    const [one, two] = [await start(), await start()];
    const certificate = new X509Certificate(one.certificate);
    expect(certificate.checkHost("localhost")).toBe("localhost");
    expect(certificate.checkIP("::1")).toBe("::1");
    expect(two.fingerprint).toBe(certificate.fingerprint256);
  });

  it("answers every queued request", async () => {
    const bmc = await start({ slots: 1, requestMs: 5, documentMs: 1, keepLog: false });
    expect(await Promise.all([1, 2, 3].map(() => status(bmc, SYSTEM)))).toEqual([200, 200, 200]);
    expect(bmc.log).toEqual([]);
  });

  it("lets a test answer, take over, fail or pass", async () => {
    const bmc = await start({
      intercept: ({ query, response }) => {
        if (query === "reply") return { status: 418, body: { a: 1 } };
        if (query === "throw") throw new Error("broken hook");
        if (query !== "handle") return undefined;
        response.writeHead(202).end();
        return "handled";
      },
    });
    const queries = ["reply", "handle", "throw", "pass"];
    expect(await Promise.all(queries.map((query) => status(bmc, `${SYSTEM}?${query}`)))).toEqual([418, 202, 500, 200]);
  });

  it("streams events", async () => {
    const bmc = await start({}, "gpu-node");
    const stream = await open(bmc, `${ROOT}/EventService/SSE`);
    expect(bmc.emit(`${ROOT}/Chassis/GPU1`)).toBe(1);
    let received = "";
    for await (const chunk of stream) {
      received += chunk;
      if (received.endsWith("}\n\n")) break;
    }
    expect(received).toContain(`"OriginOfCondition":{"@odata.id":"${ROOT}/Chassis/GPU1"}`);
  });

  it("names an unknown fault", async () => {
    await expect(start({ faults: ["typo" as FaultName] })).rejects.toThrow('Unknown fault "typo"');
  });
});
