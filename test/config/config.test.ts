import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { configFromFlags, configFromMonitorHw } from "../../src/config/flags.ts";
import { CONFIG_SCHEMA } from "../../src/config/schema.ts";
import { scopeOf } from "../../src/config/targets.ts";
import { parseDuration, parseFingerprint, parseListen } from "../../src/config/values.ts";
import { configOf } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";

const address = "192.0.2.5";
const PIN = `${"AB:".repeat(31)}AB`;
const targetOf = (own, defaults = {}) => configOf({ defaults, targets: [{ address, ...own }] }).targets[0];

describe("a configuration file", () => {
  test("with an address alone gets the defaults", () => {
    expect(configOf({ targets: [{ address }] })).toMatchObject({
      listen: { host: undefined, port: 9105 },
      adminToken: undefined,
      maxDiscoveries: 32,
      targets: [
        {
          name: address,
          intervalMs: 60_000,
          discoveryIntervalMs: 3_600_000,
          credentials: [{ method: "none" }],
          settings: {
            origin: `https://${address}`,
            tls: { insecure: false, legacy: false },
            timeoutMs: 30_000,
            maxAgeMs: 300_000,
            concurrency: 4,
            maxDocuments: 10_000,
          },
        },
      ],
    });
  });

  test("lays a target's settings and labels over the defaults", () => {
    const target = targetOf(
      { concurrency: 1, labels: { rack: "b" } },
      { concurrency: 8, timeout: 5, labels: { rack: "a", site: "x" } },
    );
    expect(target).toMatchObject({ labels: { rack: "b", site: "x" }, settings: { concurrency: 1, timeoutMs: 5000 } });
  });

  test.each([
    [{ interval: "1s" }, 300_000],
    [{ interval: "10m" }, 3_000_000],
    [{ interval: "10m", max_age: "15m" }, 900_000],
  ])("with %j has a max_age of %i ms", (own, ms) => {
    expect(targetOf(own).settings.maxAgeMs).toBe(ms);
  });

  test.each([
    [{ mode: "insecure" }, { fingerprint: PIN }, { insecure: false, fingerprint: PIN }],
    [{ fingerprint: PIN }, { mode: "insecure" }, { insecure: true, fingerprint: undefined }],
    [{ fingerprint: PIN }, { legacy: true }, { insecure: false, fingerprint: PIN, legacy: true }],
  ])("with TLS defaults %j and a target's %j trusts %j", (base, own, expected) => {
    expect(targetOf({ tls: own }, { tls: base }).settings.tls).toMatchObject(expected);
  });

  test("adds its excludes to those of the rules", () => {
    const paths = ["/redfish/v1/Systems/1", "/redfish/v1/Systems/1/Memory", "/redfish/v1/JsonSchemas"];
    expect(paths.map(scopeOf(targetOf({ excludes: "/Memory$" })).wants)).toEqual([true, false, false]);
  });

  test.each([
    ["password: 0123", "0123"],
    ["password: 1e5", "1e5"],
    ["password: 2026-01-01", "2026-01-01"],
    ["password_file: ../secrets/bmc", " from a file "],
    ["password_env: BMC", "from the environment"],
  ])("reads %s as typed, and cannot print it", (line, secret) => {
    const path = folderWith({
      "etc/config.yml": `auths:\n  a:\n    username: u\n    ${line}\ntargets: [{ address: ${address}, auth: a }]`,
      "secrets/bmc": " from a file \r\n",
    });
    const { credentials } = loadConfig(path("etc/config.yml"), { BMC: "from the environment" }).targets[0];
    expect(credentials[0].secret.reveal()).toBe(secret);
    expect(JSON.stringify(credentials) + inspect(credentials)).not.toContain(secret);
  });

  test("takes --interval in place of the default one, but not of a target's own", () => {
    const targets = [{ address }, { address, name: "own", interval: "7s" }];
    const file = folderWith({ "config.yml": { defaults: { interval: "1h" }, targets } })("config.yml");
    expect(loadConfig(file, {}, "30").targets.map(({ intervalMs }) => intervalMs)).toEqual([30_000, 7000]);
    expect(() => loadConfig(file, {}, "soon")).toThrow(/^--interval: "soon" is not a duration/);
  });
});

describe("docs/configuration.md", () => {
  const page = () => readFileSync(inProject("docs/configuration.md"), "utf8");
  const keysOf = ({ properties = {}, items, additionalProperties }) => [
    ...Object.keys(properties),
    ...[...Object.values(properties), items, additionalProperties].filter(Boolean).flatMap(keysOf),
  ];

  test("names every key", () => {
    expect(keysOf(CONFIG_SCHEMA).filter((key) => !new RegExp(`[\`.]${key}\``).test(page()))).toEqual([]);
  });

  test("starts with an example that is valid", () => {
    const [, example] = /```yaml\n(.*?)```/s.exec(page());
    const path = folderWith({ "config.yml": example, "admin-token": "token", "bmc-password": "password" });
    expect(loadConfig(path("config.yml"), {}).targets.map(({ name }) => name)).toEqual(["node1", "node2"]);
  });
});

describe("flags", () => {
  test.each([
    [{}, {}, "none"],
    [{ username: "u" }, { HW_EXPORTER_PASSWORD: "p" }, "auto"],
    [{}, { HW_EXPORTER_TOKEN: "t" }, "token"],
  ])("%j with %j give the method %s", (flags, environment, method) => {
    expect(configFromFlags(address, flags, environment).targets[0].credentials[0].method).toBe(method);
  });

  test.each([
    [{ username: "u" }, {}, "Set HW_EXPORTER_PASSWORD, or give --password-file."],
    [{}, { HW_EXPORTER_PASSWORD: "p" }, "Add --username."],
    [{ timeout: "soon" }, {}, "--timeout: "],
    [{ fingerprint: "AB" }, {}, "--fingerprint: "],
  ])("%j with %j are refused", (flags, environment, message) => {
    expect(() => configFromFlags(address, flags, environment)).toThrow(message);
  });
});

describe("monitor-hw's files", () => {
  const files = {
    "bmc-address.json": { ipv4: { address } },
    "bmc-user.json": { support: { password: { raw: "hunter2" } } },
  };

  test("check no certificate, unless a flag names one", () => {
    const tlsOf = (flags) => configFromMonitorHw(folderWith(files)(), flags, {}).targets[0].settings.tls;
    expect(tlsOf({}).insecure).toBe(true);
    expect(tlsOf({ fingerprint: PIN })).toMatchObject({ insecure: false, fingerprint: PIN });
  });

  test.each([
    ["bmc-address.json", { ipv4: {} }, "ipv4.address is missing"],
    ["bmc-address.json", { ipv4: { address: "192.0.2.5/24" } }, '"192.0.2.5/24" is not a BMC\'s address'],
    ["bmc-user.json", { root: { password: { raw: "x" } } }, "support.password.raw is missing"],
    ["bmc-user.json", '{"support": hunter2', "this is not JSON"],
  ])("are refused when %s holds %j", (name, content, problem) => {
    expect(() => configFromMonitorHw(folderWith({ ...files, [name]: content })(), {}, {})).toThrow(
      `${name}: ${problem}`,
    );
  });
});

describe("values", () => {
  test.each([
    [parseDuration, "200ms", 200],
    [parseDuration, "1.5", 1500],
    [parseDuration, "1h 30M", 5_400_000],
    [parseListen, "9105", { host: undefined, port: 9105 }],
    [parseListen, "[::1]:0", { host: "::1", port: 0 }],
    [parseFingerprint, "ab".repeat(32), PIN],
    [parseFingerprint, `sha256 Fingerprint=${PIN}`, PIN],
  ])("%o reads %j", (parse, typed, value) => {
    expect(parse(typed)).toEqual(value);
  });

  test.each(["", "0", "-1s", "25d", "1.2.3", "5x", "1m30"])("%j is no duration", (typed) => {
    expect(() => parseDuration(typed)).toThrow("is not a duration");
  });

  test.each(["", ":65536", "::1:80", "[x]:80", "http://localhost:80"])("%j is nothing to listen on", (typed) => {
    expect(() => parseListen(typed)).toThrow("is not an address to listen on");
  });
});
