import { cpSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { apiOn, refused } from "../api/support.ts";
import { certificate } from "../server/web-support.ts";
import { ADMIN_TOKEN, bmcOf, configOf, eventually, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { cli } from "../support/process.ts";

const RENEWED = await certificate("Renewed");
const FIRST_USE = { tls: { mode: "first_use" } };

const pinning = (bmc, state_dir, defaults = {}) =>
  apiOn({ bmc }, { state_dir, defaults: { ...FIRST_USE, ...defaults } });
const pinFiles = (folder) =>
  readdirSync(join(folder, "certificates")).map((name) => join(folder, "certificates", name));

/** The same address, with another certificate. */
async function renewed(bmc, options) {
  await bmc.close();
  return bmcOf("power8", { port: bmc.port, tls: RENEWED, ...options });
}

test("the pin is on disk before the first request, and holds for the next process", async () => {
  const [folder, afterCrash] = [folderWith({})(), folderWith({})()];
  const first = await bmcOf("power8");
  first.intercept = () => {
    first.intercept = undefined;
    cpSync(folder, afterCrash, { recursive: true });
  };
  const before = await pinning(first, folder);
  expect(before.fleet.get("bmc").up).toBe(true);
  expect(pinFiles(folder).map((file) => statSync(file).mode & 0o777)).toEqual([0o600]);
  await before.stop();
  const second = await renewed(first);
  const { lastError } = (await pinning(second, afterCrash)).fleet.get("bmc");
  expect([lastError.reason, second.stats.requests]).toEqual(["tls", 0]);
  expect(lastError.advice).toContain(`--accept ${second.fingerprint}`);
});

test("no refresh, event stream or logout goes to a changed certificate, even if the pin's file is deleted", async () => {
  const [folder, first] = [folderWith({})(), await bmcOf("gpu-node")];
  const api = await pinning(first, folder, { events: true });
  await eventually(() => expect(first.emit("/redfish/v1/Nothing")).toBe(1));
  rmSync(join(folder, "certificates"), { recursive: true });
  const second = await renewed(first);
  await eventually(() => expect(api.fleet.get("bmc").record.errors.get("tls")).toBeGreaterThan(0));
  await api.crawl("bmc");
  expect(api.fleet.get("bmc").lastError.reason).toBe("tls");
  await api.stop();
  expect(second.stats.requests).toBe(0);
});

test("the API shows a changed certificate, and accepts it only by its fingerprint", async () => {
  const first = await bmcOf("power8");
  const api = await pinning(first, folderWith({})());
  const second = await renewed(first);
  await api.crawl("bmc");
  const offered = { fingerprint: second.fingerprint, subject: "CN=Renewed" };
  expect((await api.get("/certificates")).certificates).toMatchObject([
    { target: "bmc", trusted: { fingerprint: first.fingerprint }, offered },
  ]);
  const accept = (fingerprint) => api.post(`/certificates/accept?target=bmc&fingerprint=${fingerprint}`);
  expect(await accept("")).toMatchObject(refused(400, "SHA-256"));
  expect(await accept("ab".repeat(32))).toMatchObject(refused(409, "does not offer"));
  expect(second.stats.requests).toBe(0);
  const env = { HW_EXPORTER_ADMIN_TOKEN: ADMIN_TOKEN };
  expect((await cli(["certificates", "--changed", "--url", api.url], { env })).stdout).toMatch(/^bmc .*CHANGED/);
  expect((await accept(second.fingerprint)).body).toMatchObject({ trusted: offered, offered: null });
  await eventually(() => expect(api.fleet.get("bmc").up).toBe(true));
});

test("a damaged pin trusts nothing until a certificate is accepted, which a running daemon notices", async () => {
  const [folder, bmc] = [folderWith({})(), await bmcOf("power8")];
  await (await pinning(bmc, folder)).stop();
  writeFileSync(pinFiles(folder)[0], "");
  const api = await pinning(bmc, folder);
  expect(api.fleet.get("bmc").lastError.message).toContain("damaged");
  await cli(["certificates", bmc.url, "--state-dir", folder, "--accept", bmc.fingerprint]);
  await api.crawl("bmc");
  expect(api.fleet.get("bmc").up).toBe(true);
});

test("nothing is sent if the pin cannot be stored", async () => {
  const bmc = await bmcOf("power8");
  const api = await pinning(bmc, folderWith({ certificates: "not a folder" })());
  expect([api.fleet.get("bmc").lastError.advice, bmc.stats.requests]).toEqual([
    expect.stringContaining("stored pin"),
    0,
  ]);
});

test("--trust-first-use keeps its pin from run to run, and its advice is a command that works", async () => {
  const env = { XDG_STATE_HOME: folderWith({})(), HW_EXPORTER_PASSWORD: "simulated" };
  const first = await bmcOf("power8");
  const collect = () => cli(["collect", first.url, "--username", "monitor", "--trust-first-use", "-o", "-"], { env });
  expect((await collect()).code).toBe(0);
  const second = await renewed(first);
  const { code, stderr } = await collect();
  expect([code, second.stats.requests]).toEqual([1, 0]);
  expect((await cli(["certificates"], { env })).stdout).toContain(`offered  ${second.fingerprint}`);
  await cli(/hw-exporter (certificates .*)/.exec(stderr)[1].split(" "));
  expect((await collect()).code).toBe(0);
});

test("first_use needs a state folder, and gives way to a target's own trust", () => {
  expect(() => configOf(specFor({}, { defaults: FIRST_USE }))).toThrow("Set state_dir");
  const tlsOf = (tls) =>
    configOf(specFor({}, { state_dir: "/state", defaults: FIRST_USE, targets: [{ address: "bmc", tls }] })).targets[0]
      .settings.tls;
  const fingerprint = "ab".repeat(32);
  expect([{ legacy: true }, { mode: "strict" }, { fingerprint }].map((tls) => tlsOf(tls).pinFolder)).toEqual([
    "/state",
    undefined,
    undefined,
  ]);
  expect(() => tlsOf({ mode: "first_use", fingerprint })).toThrow("cannot go with");
});
