import { readFileSync } from "node:fs";
import { Agent } from "node:https";
import { gunzipSync } from "node:zlib";
import { expect, it, vi } from "vitest";
import type { Simulator } from "../../src/simulator/bmc.ts";
import { PLANTED_SECRET } from "../../src/simulator/faults/content.ts";
import { FAULT_NAMES, FAULTS, type FaultName } from "../../src/simulator/faults.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { dig, text } from "../../src/snapshot/json.ts";
import { call, login, memberPaths, open, pages, ROOT, read, SESSIONS, start, status } from "./support.ts";

const SYSTEMS = `${ROOT}/Systems`;
const SYSTEM = `${SYSTEMS}/1`;
const EXPANDED = `${SYSTEMS}?$expand=.($levels=1)`;

async function body(bmc: Simulator, path: string): Promise<string> {
  return (await call(bmc, path)).body.toString();
}

/** Keyed by name, so that a fault cannot be added without a check. */
const CHECKS: Record<FaultName, (bmc: Simulator) => Promise<void>> = {
  "old-tls": async (bmc) => {
    await expect(call(bmc, ROOT)).rejects.toThrow(/protocol version/i);
    expect(await status(bmc, ROOT, { minVersion: "TLSv1", ciphers: "DEFAULT@SECLEVEL=0" })).toBe(200);
  },
  hang: async (bmc) => {
    const failed = expect(call(bmc, ROOT)).rejects.toThrow();
    await vi.waitUntil(() => bmc.stats.requests === 1, { timeout: 30_000 });
    await bmc.close();
    await failed;
    expect(bmc.log[0]?.status).toBe(0);
  },
  drip: async (bmc) => {
    let received = "";
    for await (const chunk of await open(bmc, ROOT)) {
      received += chunk;
      if (received.length > 2) break;
    }
    expect(received).toMatch(/^\{ +$/);
  },
  reset: (bmc) => expect(call(bmc, ROOT)).rejects.toMatchObject({ code: "ECONNRESET" }),
  garbage: (bmc) => expect(call(bmc, ROOT)).rejects.toThrow(/Parse Error/),
  "drop-kept-sockets": async (bmc) => {
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const results = [];
    for (let i = 0; i < 6; i++) results.push(await status(bmc, ROOT, { agent }).catch(() => "dropped"));
    expect(results).toEqual([200, 200, 200, 200, "dropped", 200]);
  },
  rebooting: async (bmc) => {
    bmc.sessions.set("token", { path: `${SESSIONS}/1`, lastUsed: Date.now() });
    expect([await status(bmc, ROOT), bmc.sessions.size]).toEqual([503, 0]);
  },
  busy: async (bmc) => expect(await call(bmc, ROOT)).toMatchObject({ status: 503, headers: { "retry-after": "1" } }),
  "reject-host-name": async (bmc) => {
    expect([await status(bmc, ROOT), await status(bmc, ROOT, { headers: { host: "localhost" } })]).toEqual([200, 400]);
  },
  "redirect-to-slash": async (bmc) => {
    expect(await login(bmc)).toMatchObject({ status: 308, headers: { location: `${SESSIONS}/` } });
    expect((await call(bmc, `${SYSTEMS}?$top=1`)).headers.location).toBe(`${SYSTEMS}/?$top=1`);
    expect(await status(bmc, `${SYSTEMS}/?$top=1`)).toBe(200);
  },
  "no-sessions": async (bmc) => {
    expect((await read(bmc, ROOT)).Links).toEqual({});
    expect([(await login(bmc)).status, await status(bmc, SYSTEM)]).toEqual([404, 200]);
  },
  "sessions-full": async (bmc) => expect([(await login(bmc)).status, await status(bmc, SYSTEM)]).toEqual([503, 200]),
  "absolute-location": async (bmc) =>
    expect((await login(bmc)).headers.location).toBe(`https://bmc.invalid${SESSIONS}/1`),
  "stray-401": async (bmc) => {
    const results = await Promise.all(Array.from({ length: 11 }, () => status(bmc, SYSTEM)));
    expect(results.filter((code) => code !== 200)).toEqual([401]);
  },
  "lock-out": async (bmc) => {
    const results = [];
    for (const password of ["a", "b", "simulated", "a", "b", "c", "simulated"])
      results.push((await login(bmc, password)).status);
    expect(results).toEqual([401, 401, 201, 401, 401, 401, 401]);
    bmc.faults.clear();
    expect((await login(bmc)).status).toBe(201);
  },
  "hidden-drives": async (bmc) => {
    const [backplane] = memberPaths(await read(bmc, `${ROOT}/Chassis`));
    expect(memberPaths(await read(bmc, `${backplane}/Drives`))).toEqual([]);
    const bays = [0, 1, 2, 3].map((bay) => status(bmc, `${backplane}/Drives/Disk.Bay.${bay}`));
    expect(await Promise.all(bays)).toEqual([200, 200, 404, 200]);
  },
  "secrets-in-attributes": async (bmc) => expect(await body(bmc, `${ROOT}/Managers/1`)).toContain(PLANTED_SECRET),
  "inline-members": async (bmc) => expect((await read(bmc, SYSTEMS)).Members).toEqual([bmc.tree[SYSTEM]]),
  "duplicate-members": async (bmc) => expect(memberPaths(await read(bmc, SYSTEMS))).toEqual([SYSTEM, SYSTEM]),
  "self-listing-collection": async (bmc) => expect(memberPaths(await read(bmc, SYSTEMS))).toEqual([SYSTEMS, SYSTEM]),
  "foreign-links": async (bmc) => {
    const hosts = memberPaths(await read(bmc, SYSTEMS)).map((path) => new URL(path, bmc.url).hostname);
    expect(hosts).toEqual(["127.0.0.1", "other.invalid", "other.invalid"]);
  },
  "trailing-slash-links": async (bmc) => {
    expect(memberPaths(await read(bmc, SYSTEMS))).toEqual([`${SYSTEM}/`]);
    expect(await body(bmc, `${ROOT}/Chassis/1/Thermal`)).toContain("/Thermal/#/Fans/0");
  },
  "numbers-as-text": async (bmc) => expect(dig(await read(bmc, SYSTEM), "ProcessorSummary", "Count")).toBe("1"),
  "odd-health": async (bmc) => {
    expect(await body(bmc, `${ROOT}/Chassis/1/Thermal`)).not.toContain('"Health":"OK"');
    expect(text(await read(bmc, SYSTEM), "Status", "Health")).toBe("Warning");
  },
  "endless-paging": async (bmc) => {
    const found = await pages(bmc, SYSTEMS, 5);
    expect(new Set(found.map((page) => page["Members@odata.nextLink"])).size).toBe(5);
    expect(found.flatMap(memberPaths)).toEqual([SYSTEM]);
  },
  "endless-members": async (bmc) => {
    const found = await pages(bmc, `${ROOT}/UpdateService/FirmwareInventory`, 5);
    expect(new Set(found.flatMap(memberPaths)).size).toBe(4 + 4);
  },
  "looping-paging": async (bmc) =>
    expect((await pages(bmc, SYSTEMS, 3)).flatMap(memberPaths)).toEqual([SYSTEM, SYSTEM, SYSTEM]),
  "expand-error": async (bmc) => expect([await status(bmc, EXPANDED), await status(bmc, SYSTEMS)]).toEqual([500, 200]),
  "expand-garbage": (bmc) => expect(read(bmc, EXPANDED)).rejects.toThrow(SyntaxError),
  "expand-hollow": async (bmc) => {
    expect(Object.keys(dig(await read(bmc, EXPANDED), "Members", "0") ?? {})).toEqual([
      "@odata.id",
      "@odata.type",
      "Id",
      "Name",
    ]);
  },
  "html-page": async (bmc) => {
    expect(await body(bmc, `${SYSTEM}/Processors`)).toContain("<html>");
    expect(await read(bmc, SYSTEM)).toEqual(bmc.tree[SYSTEM]);
  },
  "error-with-200": async (bmc) => {
    expect(await status(bmc, `${ROOT}/Managers`)).toBe(200);
    expect(await read(bmc, `${ROOT}/Managers`)).toHaveProperty("error");
  },
  "control-characters": async (bmc) => expect(await body(bmc, SYSTEM)).toContain("\u0001"),
  latin1: async (bmc) => expect((await call(bmc, SYSTEM)).body.includes(0xe9)).toBe(true),
  "trailing-commas": async (bmc) => expect(await body(bmc, SYSTEMS)).toContain("},]"),
  "document-with-500": async (bmc) => {
    expect(await status(bmc, SYSTEM)).toBe(500);
    expect(JSON.parse(await body(bmc, SYSTEM))).toMatchObject({ Id: "1", error: {} });
  },
  bom: async (bmc) => expect(await body(bmc, SYSTEM)).toMatch(/^\uFEFF\{/),
  gzip: async (bmc) =>
    expect(JSON.parse(gunzipSync((await call(bmc, SYSTEM)).body).toString())).toEqual(bmc.tree[SYSTEM]),
};

it.each(FAULT_NAMES)("shows %s, and leaves the tree as it was", async (name) => {
  const bmc = await start({ faults: [name] }, "failed-drive");
  await CHECKS[name](bmc);
  expect(bmc.tree).toEqual(loadMachine("failed-drive"));
});

it("switches a fault at run time, and confines it to faultPaths", async () => {
  const bmc = await start({ faultPaths: /Thermal$/ });
  const thermal = `${ROOT}/Chassis/1/Thermal`;
  bmc.faults.add("busy");
  expect([await status(bmc, thermal), await status(bmc, SYSTEM)]).toEqual([503, 200]);
  bmc.faults.delete("busy");
  expect(await status(bmc, thermal)).toBe(200);
});

it("combines encodings in a fixed order", async () => {
  const bmc = await start({ faults: ["gzip", "bom", "latin1", "control-characters"] });
  const plain = gunzipSync((await call(bmc, SYSTEM)).body);
  expect([plain[0], plain.includes(0xe9), plain.includes(1)]).toEqual([0xef, true, true]);
});

it("has every fault in the manual", () => {
  const manual = readFileSync(new URL("../../docs/simulator.md", import.meta.url), "utf8");
  for (const name of FAULT_NAMES) expect(manual).toContain(`| \`${name}\` | ${FAULTS[name].description} |`);
});
