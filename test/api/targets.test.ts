import { request } from "node:http";
import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { MAX_SNAPSHOT_BYTES } from "../../src/files/import-limits.ts";
import { MAX_SAVED } from "../../src/fleet/one-off/saved.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { ADMIN_TOKEN, bmcOf } from "../support/daemon.ts";
import { link, OK, ROOT, treeOf, valuesOf } from "../support/trees.ts";
import { apiOn, refused } from "./support.ts";

vi.mock("../../src/inventory/analyze.ts", { spy: true });

const power = (watts) => ({ PowerControl: [{ PowerConsumedWatts: watts }] });
const small = () =>
  treeOf({
    "": ["ServiceRoot", { RedfishVersion: "1.9.0", System: link("/Systems/1"), Box: link("/Chassis/1") }],
    "/Systems/1": ["ComputerSystem", { Model: "M1", SerialNumber: "KQ7731X", Status: OK }],
    "/Chassis/1": ["Chassis", { Status: OK, Power: link("/Chassis/1/Power") }],
    "/Chassis/1/Power": ["Power", power(240)],
  });
const first = async (api) => (await api.get("/targets")).targets[0];

describe("GET /api/targets", () => {
  test.each(MACHINES)("agrees with the inventory and the series of %s", async (machine) => {
    const api = await apiOn({ bmc: await bmcOf(machine) });
    const { model, serial } = (await api.get("/inventory?target=bmc")).hardware.board;
    const samples = await api.scrape("bmc");
    const severities = samples.filter(({ name }) => name === "hw_problem").map(({ labels }) => labels.severity);
    const power_watts = valuesOf(samples, "hw_machine_power_watts")[0] ?? null;
    expect(model).not.toBe("");
    expect(await first(api)).toMatchObject({
      model,
      serial,
      power_watts,
      health: ["critical", "warning"].find((one) => severities.includes(one)) ?? "ok",
    });
  });

  test("follows a target through a refresh, an outage and old age", async () => {
    const bmc = await bmcOf(small());
    const api = await apiOn({ bmc }, { defaults: { labels: { rack: "a1" } } });
    expect(await first(api)).toMatchObject({
      ...{ name: "bmc", address: bmc.url, labels: { rack: "a1" }, state: "up", health: "ok", stale: false },
      ...{ model: "M1", serial: "KQ7731X", power_watts: 240, last_error: null, failing_documents: 0 },
      last_crawl: { requests: bmc.stats.requests },
    });

    vi.mocked(analyze).mockClear();
    Object.assign(bmc.tree[`${ROOT}/Chassis/1/Power`], power(310));
    expect((await api.post("/refresh?target=bmc")).body).toMatchObject({ power_watts: 310, model: "M1" });
    expect(analyze, "a new reading needs no new analysis").not.toHaveBeenCalled();

    Object.assign(bmc.tree[`${ROOT}/Systems/1`], { SerialNumber: "KQ9900Y", Status: { Health: "Critical" } });
    expect((await api.post("/refresh?target=bmc")).body).toMatchObject({ serial: "KQ9900Y", health: "critical" });

    bmc.intercept = () => ({ status: 503 });
    const last_error = { reason: "busy", cure: expect.stringContaining("concurrency") };
    expect((await api.post("/refresh?target=bmc")).body).toMatchObject({ state: "down", last_error, stale: false });

    api.clock.skip(600_000);
    const old = await first(api);
    expect(old).toMatchObject({ stale: true, health: "critical", power_watts: null, serial: "KQ9900Y" });
    expect(old.age_seconds).toBeGreaterThanOrEqual(600);
  });

  test("does not call a machine healthy once its snapshot is too old", async () => {
    const bmc = await bmcOf(small());
    const api = await apiOn({ bmc });
    bmc.intercept = () => ({ status: 503 });
    api.clock.skip(600_000);
    expect(await first(api)).toMatchObject({ stale: true, health: "unknown" });
  });

  test("shows a target whose first crawl has not ended", async () => {
    const api = await apiOn({ bmc: await bmcOf(small(), { intercept: () => "handled" }) }, {}, { wait: false });
    expect(await first(api)).toMatchObject({ state: "pending", stale: false, age_seconds: null, last_crawl: null });
  });
});

describe("POST /api/upload", () => {
  test("makes an entry for the inventory and the exports, outside /metrics, until it is deleted", async () => {
    const api = await apiOn({});
    const { status, body } = await api.post(
      "/upload?name=a%2Fb",
      gzipSync(JSON.stringify(loadMachine("failed-drive"))),
    );
    expect([status, body]).toMatchObject([201, { name: "a/b", origin: "uploaded", health: "critical" }]);
    expect(await api.get("/targets")).toEqual({ targets: [], saved: [body], shard: { index: 0, count: 1 } });
    for (const route of ["/inventory", "/export/json", "/export/csv"])
      expect((await api.call("GET", `${route}?target=a%2Fb`)).status).toBe(200);
    expect(await api.text()).not.toContain("a/b");
    expect(await api.post("/refresh?target=a%2Fb")).toMatchObject(refused(409, "Collect it again"));
    expect((await api.call("DELETE", "/saved?target=a%2Fb")).status).toBe(204);
    expect(await api.call("GET", "/inventory?target=a%2Fb")).toMatchObject(refused(404, "a/b"));
  });

  test("takes a form, and never overwrites an entry or hides a target", async () => {
    const api = await apiOn({ bmc: await bmcOf(small()) });
    const form = new FormData();
    expect(await api.post("/upload", form)).toMatchObject({ status: 400 });
    form.set("file", new File([JSON.stringify(small())], "bmc"));
    for (const name of ["bmc (2)", "bmc (3)"]) expect((await api.post("/upload", form)).body.name).toBe(name);
    expect(await api.call("DELETE", "/saved?target=bmc")).toMatchObject(refused(409, "configuration"));
  });

  test("changes nothing when the file is bad or there is no room", async () => {
    const api = await apiOn({});
    await api.post("/upload?name=a", small());
    const before = await api.get("/targets");
    expect(await api.post("/upload?name=a", '{"/redfish')).toMatchObject(refused(400, "cut short"));
    expect(await api.get("/targets")).toEqual(before);
    for (let count = 1; count < MAX_SAVED; count++) await api.post("/upload", small());
    expect(await api.post("/upload", small())).toMatchObject(refused(409, "Delete an entry"));
    expect((await api.get("/targets")).saved[0]).toEqual(before.saved[0]);
  });

  test("refuses a body past the limit before it is sent", async () => {
    const { url } = await apiOn({});
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, "content-length": MAX_SNAPSHOT_BYTES + 1 };
    const reply = await new Promise((resolve, reject) =>
      request(`${url}/api/upload`, { method: "POST", headers }, resolve).on("error", reject).flushHeaders(),
    );
    expect(reply.statusCode).toBe(413);
    reply.destroy();
  });
});
