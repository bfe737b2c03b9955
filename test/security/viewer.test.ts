import { expect, test } from "vitest";
import { PATHS } from "../../src/server/api/openapi.ts";
import { daemonWith, hashOf } from "../server/web-support.ts";
import { ADMIN_TOKEN, bmcOf, configOf, daemonOn, specFor } from "../support/daemon.ts";

const token = "viewer-token-for-tests";
const send = (daemon, method, path, bearer = token) =>
  fetch(daemon.url + path, { method, headers: { authorization: `Bearer ${bearer}` } });

test("the viewer token passes for every GET under /api, and for nothing else", async () => {
  const daemon = await daemonOn({ bmc: await bmcOf("power8") }, { viewer: { token } });
  const routes = Object.entries(PATHS).flatMap(([path, methods]) => Object.keys(methods).map((one) => [one, path]));
  for (const [method, path] of [...routes, ["post", "/-/reload"], ["put", "/-/reload"]]) {
    const { status } = await send(daemon, method, path);
    expect(method === "get" ? [200, 400, 404] : [403], `${method} ${path}`).toContain(status);
  }
  const roleOf = async (bearer) => (await (await send(daemon, "GET", "/api/role", bearer)).json()).role;
  expect([await roleOf(token), await roleOf(ADMIN_TOKEN), await roleOf("other")]).toEqual([
    "viewer",
    "admin",
    undefined,
  ]);
});

test("with no admin token, the API only reads", async () => {
  const daemon = await daemonOn({}, { admin: undefined, viewer: { token } });
  const replies = [
    send(daemon, "GET", "/api/targets"),
    send(daemon, "POST", "/-/reload"),
    send(daemon, "GET", "/api/targets", "other"),
  ];
  expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([200, 403, 401]);
});

test("where there are users, the viewer token does not stand in for one", async () => {
  const daemon = await daemonWith(
    { basic_auth_users: { alice: hashOf("secret") } },
    { settings: { viewer: { token } } },
  );
  expect([await daemon.status("/api/targets", { token }), await daemon.status("/metrics", { token })]).toEqual([
    200, 403,
  ]);
});

test("the viewer cannot share the admin's token", () => {
  expect(() => configOf(specFor({}, { viewer: { token: ADMIN_TOKEN } }))).toThrow("same token as admin");
});
