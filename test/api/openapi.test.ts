import { pino } from "pino";
import { expect, test } from "vitest";
import { Fleet } from "../../src/fleet/fleet.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { OPENAPI, PATHS } from "../../src/server/api/openapi.ts";
import { apiRoutes } from "../../src/server/api/routes.ts";
import { createServices } from "../../src/server/api/services.ts";
import { configOf, specFor } from "../support/daemon.ts";
import { apiOn, refused } from "./support.ts";

const OPERATIONS = Object.entries(PATHS).flatMap(([path, methods]) =>
  Object.keys(methods).map((method) => [method.toUpperCase(), path]),
);

test("the document lists the routes that there are, and no others", () => {
  const log = pino({ level: "silent" });
  const { routes } = apiRoutes(createServices(new Fleet(configOf(specFor({})), log), log, BUILTIN_PCI_NAMES));
  const served = routes
    .filter(({ method }) => method !== "ALL")
    .map(({ method, path }) => [method, `/api${path.replace(":id", "{id}")}`]);
  expect(new Set(served.map(String))).toEqual(new Set(OPERATIONS.map(String)));
});

test("the document is served", async () => {
  expect(await (await apiOn({})).get("/openapi.json")).toEqual(OPENAPI);
});

test("every route needs the token", async () => {
  const { url } = await apiOn({});
  for (const [method, path] of OPERATIONS) expect((await fetch(url + path, { method })).status, path).toBe(401);
});

test("a wrong route, method or parameter gets its cure as JSON", async () => {
  const api = await apiOn({});
  for (const [path, status, cure] of [
    ["/api/nothing", 404, "/api/openapi.json"],
    ["/api/upload", 405, "Use POST."],
    ["/api/export/json?target=a&anonymise=true", 400, 'Did you mean "anonymize"?'],
    ["/api/export/json?target=a&anonymize=please", 400, "false, true"],
    ["/api/export/json?target=a&format=xml", 400, "json, zip"],
    ["/api/export/csv?anonymize", 400, "Add target=NAME."],
    ["/api/inventory?target=a&target=b", 400, "Give one value."],
    ["/api/inventory?target=a", 404, "GET /api/targets"],
    ["/api/export/csv?target=", 404, "?target=NAME"],
    ["/api/collect/a", 404, "GET /api/collect"],
  ]) {
    const reply = await api.admin(path);
    expect({ status: reply.status, body: await reply.json() }, path).toEqual(refused(status, cure));
    expect(reply.headers.get("cache-control")).toBe("no-store");
  }
});
