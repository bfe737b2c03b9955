import { timingSafeEqual } from "node:crypto";
import { pino } from "pino";
import { expect, test, vi } from "vitest";
import { Fleet } from "../../src/fleet/fleet.ts";
import { Reloader } from "../../src/fleet/reloader.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { WebSettings } from "../../src/server/access/web-settings.ts";
import { createServices } from "../../src/server/api/services.ts";
import { createApp } from "../../src/server/app.ts";
import { ADMIN_TOKEN, configOf, daemonOn, specFor } from "../support/daemon.ts";

vi.mock("node:crypto", async (original) => {
  const crypto = await original();
  return { ...crypto, timingSafeEqual: vi.fn(crypto.timingSafeEqual) };
});

/** Any route that is not named here must ask for the token, so a new one is closed until it is listed. */
const OPEN = /^GET \/(|metrics|metrics\/exporter|sd|-\/healthy|-\/ready|console\/[\w.]+)$/;

function adminRoutes() {
  const log = pino({ level: "silent" });
  const fleet = new Fleet(configOf(specFor({})), log);
  const reloader = new Reloader(fleet, log, () => fleet.config);
  const services = createServices(fleet, log, BUILTIN_PCI_NAMES);
  const { routes } = createApp({ fleet, services, reloader, web: new WebSettings(undefined, log), log });
  const all = routes
    .filter(({ path }) => path !== "/*")
    .map(({ method, path }) => `${method === "ALL" ? "GET" : method} ${path.replace(/:\w+|\*/, "x")}`);
  return [...new Set(all)].filter((route) => !OPEN.test(route)).map((route) => route.split(" "));
}

const ROUTES = adminRoutes();
const bearer = (token) => ({ authorization: `Bearer ${token}` });

async function statusOf(daemon, [method, path], headers, query = "") {
  // Past the limit on failed logins, the answer would be 429.
  daemon.clock.skip(60_000);
  const reply = await fetch(daemon.url + path + query, { method, headers });
  await reply.arrayBuffer();
  return reply.status;
}

test("the right token opens every admin route", async () => {
  expect(ROUTES.map(String)).toEqual(expect.arrayContaining(["PUT,/-/reload", "POST,/api/collect/x/cancel"]));
  const daemon = await daemonOn({});
  for (const route of ROUTES) expect(await statusOf(daemon, route, bearer(ADMIN_TOKEN)), String(route)).not.toBe(401);
});

test.each([
  ["no token", {}],
  ["an empty token", bearer("")],
  ["a token that is cut short", bearer(ADMIN_TOKEN.slice(0, -1))],
  ["a token with more after it", bearer(`${ADMIN_TOKEN}x`)],
  ["a token in other letter case", bearer(ADMIN_TOKEN.toUpperCase())],
  ["the token as a password", { authorization: `Basic ${btoa(`admin:${ADMIN_TOKEN}`)}` }],
  ["the token in a cookie and the URL", { cookie: `token=${ADMIN_TOKEN}` }, `?token=${ADMIN_TOKEN}`],
  ["any token, when none is configured", bearer("undefined"), "", { admin: undefined }],
])("every admin route refuses %s", async (_, headers, query = "", settings = {}) => {
  const daemon = await daemonOn({}, settings);
  for (const route of ROUTES) expect(await statusOf(daemon, route, headers, query), String(route)).toBe(401);
});

test("timingSafeEqual alone decides, on digests of one length", async () => {
  const daemon = await daemonOn({});
  timingSafeEqual.mockClear().mockReturnValue(false);
  for (const route of ROUTES) expect(await statusOf(daemon, route, bearer(ADMIN_TOKEN))).toBe(401);
  timingSafeEqual.mockReturnValue(true);
  for (const route of ROUTES) expect(await statusOf(daemon, route, bearer("x"))).not.toBe(401);
  expect(new Set(timingSafeEqual.mock.calls.flat().map(({ length }) => length))).toEqual(new Set([32]));
  timingSafeEqual.mockReset();
});
