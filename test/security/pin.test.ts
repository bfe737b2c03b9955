/** test/collectors/redfish/transport.test.ts has the kinds of certificate. This has each way in which a credential can leave. */
import { expect, test } from "vitest";
import { apiOn } from "../api/support.ts";
import { bmcOf } from "../support/daemon.ts";

const OTHER = `${"AB:".repeat(31)}AB`;
const LOGIN = { username: "monitor", password: "simulated" };

test.each([
  ["session", { ...LOGIN, method: "session" }],
  ["basic", { ...LOGIN, method: "basic" }],
  ["token", { token: "a-fixed-token" }],
])("a target with method %s sends nothing until the certificate fits its pin", async (_, auth) => {
  const bmc = await bmcOf("power8", { token: "a-fixed-token" });
  const pinned = (fingerprint) => apiOn({ bmc }, { auths: { test: auth }, defaults: { tls: { fingerprint } } });
  expect((await pinned(OTHER)).fleet.get("bmc").lastError.reason).toBe("tls");
  expect(bmc.stats.requests).toBe(0);
  expect((await pinned(bmc.fingerprint)).fleet.get("bmc").up).toBe(true);
});

test("a target's pin holds though the defaults are insecure", async () => {
  const bmc = await bmcOf("power8");
  const daemon = await apiOn({}, { targets: [{ name: "bmc", address: bmc.url, tls: { fingerprint: OTHER } }] });
  expect([daemon.fleet.get("bmc").lastError.reason, bmc.stats.requests]).toEqual(["tls", 0]);
});

test("a job sends nothing to a certificate that does not fit its pin", async () => {
  const bmc = await bmcOf("power8");
  const api = await apiOn({});
  const { body } = await api.post("/collect", { host: bmc.url, ...LOGIN, tls_fingerprint: OTHER });
  expect(JSON.stringify(await api.jobWhen(body.id, "failed"))).toContain("does not match");
  expect(bmc.stats.requests).toBe(0);
});
