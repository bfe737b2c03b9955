import { readdirSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { convertIdrac } from "../../src/config/idrac/convert.ts";
import { parseYaml } from "../../src/input/yaml.ts";
import { folderWith, inProject } from "../support/files.ts";
import { cli } from "../support/process.ts";

const convert = (yaml, values = {}, bare = false) =>
  convertIdrac(parseYaml("/etc/idrac.yml", yaml), { values, bare }, []);
const host = (keys) => `hosts: { bmc1: { username: root, password: calvin, ${keys} } }`;

const SITE = `
address: 0.0.0.0
timeout: 20
retries: 3
https_proxy: http://me:s3cret-proxy@proxy.example.com:3128
hosts:
  default: { username: root, password: s3cret-default }
  192.0.2.5: { username: root, password: s3cret-default }
  192.0.2.6: { username: b3Bz, password: czNjcmV0LXNpeA==, encoded: true, port: 8443, use_basic_auth: true }
  bmc7.example.com: { username: ops, password: 0123, scheme: http }
metrics: { all: true }
`;

test("the command's files load as the same hosts and logins, and it prints no secret", async () => {
  const path = folderWith({ "idrac.yml": SITE });
  const command = ["convert-idrac", path("idrac.yml"), path("site"), "--allow", "192.0.2.0/24"];
  const { code, stdout, stderr } = await cli(command);
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).not.toMatch(/s3cret|czNj/);
  expect(stdout.match(/(?<=^ {2})\w+(?=:)/gm)).toEqual(["retries", "metrics"]);
  const rows = loadConfig(path("site/config.yml"), {}).targets.map(({ name, settings, credentials: [credentials] }) =>
    [
      name,
      settings.origin,
      settings.timeoutMs,
      credentials.username,
      credentials.secret.reveal(),
      credentials.method,
    ].join(" "),
  );
  expect(rows).toEqual([
    "192.0.2.5 https://192.0.2.5 20000 root s3cret-default auto",
    "192.0.2.6 https://192.0.2.6:8443 20000 ops s3cret-six basic",
    "bmc7.example.com http://bmc7.example.com 20000 ops 0123 auto",
  ]);
  expect(readdirSync(path("site/passwords"))).toHaveLength(3);
  for (const file of ["config.yml", "passwords/default"]) expect(statSync(path("site", file)).mode & 0o777).toBe(0o600);
  const again = await cli(command);
  expect([again.code, again.stderr]).toEqual([2, expect.stringContaining("nothing was written")]);
});

test.each([
  ["port: 9000", { listen: ":9000" }],
  ["address: '::1'", { listen: "[::1]:9348" }],
  ["concurrency: 99", { defaults: { concurrency: 32 } }],
  ["https_proxy: proxy:3128", { defaults: { proxy: "http://proxy:3128" } }],
  [host(""), { defaults: { tls: { mode: "first_use" } }, targets: [{ address: "bmc1", auth: "bmc1" }] }],
  [host("http: { insecure_skip_verify: true }"), { targets: [{ tls: { mode: "insecure" } }] }],
  [
    host("http: { insecure_skip_verify: false, ca_file: ca.pem, allow_legacy_rsa_kex: true }"),
    { targets: [{ tls: { mode: "strict", ca_file: "/etc/ca.pem", legacy: true } }] },
  ],
  [
    "{ default_target: bmc2, hosts: { default: { username: a, password: b, port: 8443 } } }",
    { targets: [{ name: "bmc2", address: "bmc2:8443" }] },
  ],
  ["auths: { ../x: { username: a, password: b } }", { auths: { "../x": { password_file: "passwords/_._x" } } }],
])("%s", (yaml, expected) => {
  expect(convert(yaml).config).toMatchObject(expected);
});

test("the exporter's own TLS becomes a web configuration", () => {
  expect(convert("tls: { enabled: true, cert_file: a.pem, key_file: /k.pem }").webConfig).toEqual({
    tls_server_config: { cert_file: "/etc/a.pem", key_file: "/k.pem" },
  });
});

test("a password that is a variable stays one, and a dollar sign alone is text", () => {
  const yaml = `hosts: { a: { username: "\${WHO}", password: "\${PW}" }, b: { username: x, password: $PW } }`;
  const { config, passwords } = convert(yaml, { WHO: "root" });
  expect(config.auths.a).toEqual({ username: "root", password_env: "PW" });
  expect([...passwords.values()]).toEqual(["$PW"]);
  expect(convert(yaml, { WHO: "root" }, true).config.auths.b.password_env).toBe("PW");
});

test("each key that is not carried over is named", () => {
  const { leftOut } = convert(`
metrics_prefix: bmc
colour: red
hosts:
  default: { username: a, password: b, port: 8443, scheme: http, http: { disable_keepalive: true } }
  bmc1: { username: a, password: b, metrics: { all: true } }
groups: { dell: { username: a, password: b } }`);
  expect(leftOut.map((line) => line.split(": ")[0])).toEqual([
    "metrics_prefix",
    "colour",
    "hosts.default.http.disable_keepalive",
    "hosts.bmc1.metrics",
    "groups.dell",
    "hosts.default.scheme",
    "hosts.default.port",
    "hosts.default",
  ]);
});

test.each([
  ["hosts: { a: { username: root } }", /:1: hosts\.a\.password: is missing/],
  ["hosts: { a: { username: cm9vdA==, password: s3cret!, encoded: true } }", /password: is not text in base64/],
  [`hosts: { a: { username: root, password: "x\${s3cret}" } }`, /password: refers to an environment variable/],
  ["hosts: { 192.0.2.010: { username: a, password: s3cret } }", /leading zeros/],
  ["hosts: { a: s3cret }", /must be a mapping/],
  ["listen: ':9105'", /not idrac_exporter's configuration/],
])("%s is refused", (yaml, message) => {
  expect(() => convert(yaml)).toThrow(message);
  expect(() => convert(yaml)).not.toThrow(/s3cret/);
});

test("the page maps only to metrics that exist", () => {
  const names = (page) => readFileSync(inProject("docs", page), "utf8").match(/(?<=`)hw_\w+/g);
  expect(names("metrics.md")).toEqual(expect.arrayContaining(names("migrating.md")));
});
