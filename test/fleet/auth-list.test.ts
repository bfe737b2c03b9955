import { expect, test } from "vitest";
import { collectorOf, fakeIpmitool, login } from "../collectors/ipmi/support.ts";
import { bmcOf, configOf, daemonOn, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";

/** Each auth is named as its password. */
const listOf = (passwords, more = {}) => ({
  auths: Object.fromEntries(passwords.map((password) => [password, { username: "monitor", password, ...more }])),
  defaults: { auth: passwords },
});
const inUse = async (daemon) =>
  (await daemon.scrape("bmc")).filter(({ name }) => name === "hw_crawl_auth_info").map(({ labels }) => labels.auth);

test.each([
  ["session", 1],
  ["basic", 2],
])("with method %s, a rotation costs no crawl", async (method, costOfOldPassword) => {
  const bmc = await bmcOf("power8", { password: "current" });
  const daemon = await daemonOn({ bmc }, listOf(["next", "current"], { method }));
  bmc.expireSessions();
  await daemon.crawl("bmc");
  expect([await inUse(daemon), bmc.stats.badLogins]).toEqual([["current"], 1]);
  bmc.password = "next";
  bmc.expireSessions();
  await daemon.crawl("bmc");
  expect([await inUse(daemon), bmc.stats.badLogins]).toEqual([["next"], 1 + costOfOldPassword]);
  expect([...daemon.fleet.get("bmc").record.errors.keys()]).not.toContain("auth");
});

test("an account gets two wrong passwords in five minutes, and each entry gets its turn", async () => {
  const bmc = await bmcOf("power8", { password: "e" });
  const daemon = await daemonOn({ bmc }, listOf(["a", "b", "c", "d", "e"]));
  expect(daemon.fleet.get("bmc").lastError.advice).toMatch(/tried: a, b\).*turn: c, d, e\./);
  const seen = [];
  for (const minutes of [4, 1, 4, 1]) {
    daemon.clock.skip(minutes * 60_000);
    await daemon.crawl("bmc");
    seen.push([bmc.stats.badLogins, ...(await inUse(daemon))]);
  }
  expect(seen).toEqual([[2], [4], [4], [4, "e"]]);
});

test("entries for other accounts are tried at once", async () => {
  const auths = Object.fromEntries(
    ["root", "admin", "monitor"].map((username) => [username, { username, password: "simulated" }]),
  );
  const daemon = await daemonOn({ bmc: await bmcOf("power8") }, { auths, defaults: { auth: Object.keys(auths) } });
  expect(await inUse(daemon)).toEqual(["monitor"]);
});

test("the entry that works is tried first after a restart", async () => {
  const bmc = await bmcOf("power8", { password: "current" });
  const settings = { ...listOf(["next", "current"]), state_dir: folderWith({})() };
  await (await daemonOn({ bmc }, settings)).stop();
  expect([await inUse(await daemonOn({ bmc }, settings)), bmc.stats.badLogins]).toEqual([["current"], 1]);
});

test("IPMI passes over entries that it cannot use, and tries the others within the guard", async () => {
  const bmc = fakeIpmitool({ refusesLogin: "> RAKP 2 HMAC is invalid" });
  const entries = [{ ...login(), method: "token" }, login("a"), login("b"), login("c")];
  const collector = collectorOf({ credentials: () => entries });
  for (const _ of [1, 2]) await expect(collector.discover()).rejects.toMatchObject({ reason: "auth" });
  expect(bmc.calls().map(({ env }) => env.IPMI_PASSWORD)).toEqual(["a", "b"]);
});

test.each([
  [[], "auth"],
  [["test", "tset"], 'no "tset" under auths'],
])("the list %j is refused", (auth, words) => {
  expect(() => configOf(specFor({}, { defaults: { auth } }))).toThrow(words);
});
