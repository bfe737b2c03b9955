import { Agent } from "node:https";
import { inspect } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadWebConfig, OPEN_WEB } from "../../src/config/web-config.ts";
import { CIPHER_SUITES } from "../../src/config/web-tls.ts";
import { ADMIN_TOKEN, bmcOf, eventually } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { cli, startCli } from "../support/process.ts";
import { ask, CA, certificate, daemonWith, FILES, hashOf, SERVER, serverCertificate, TLS } from "./web-support.ts";

const OWN = "/metrics/exporter";
const HASH = hashOf("right");
const USERS = { basic_auth_users: { alice: HASH } };
const ADMIN = { token: ADMIN_TOKEN };
const withTls = (more = {}) => ({ tls_server_config: { ...TLS, ...more } });
const VERIFY = { client_auth_type: "RequireAndVerifyClientCert", client_ca_file: "ca.crt" };

const OTHER_CA = await certificate("Other CA");
const INTERMEDIATE = await certificate("Intermediate", { ca: CA });
const altNames = [
  { type: 2, value: "prometheus.example.com" },
  { type: 1, value: "ops@example.com" },
  { type: 6, value: "spiffe://example.com/a, DNS:smuggled.example.com" },
  { type: 7, ip: "192.0.2.1" },
  { type: 7, ip: "2001:db8::1" },
];
const TRUSTED = await certificate("trusted", { ca: CA, altNames });
const FOREIGN = await certificate("foreign", { ca: OTHER_CA, altNames });
const EXPIRED = await certificate("expired", { ca: CA, altNames, days: -1 });
const RSA_SERVER = await serverCertificate("rsa", { keyType: "rsa", ca: undefined });

function agentWith(options) {
  const agent = new Agent(options);
  onTestFinished(() => agent.destroy());
  return agent;
}

describe("the file", () => {
  const load = (spec) => loadWebConfig(folderWith({ ...FILES, "web.yml": spec })("web.yml"));

  test.each(["", "# nothing\n", "{}", "http_server_config: { http2: true }", "rate_limit: { interval: 0s }"])(
    "%j changes nothing",
    (spec) => expect(load(spec)).toEqual(OPEN_WEB),
  );

  test.each([
    [{ basic_auth_user: {} }, 'Did you mean "basic_auth_users"?'],
    ["basic_auth_users:\n  alice:\n", "no user has a hash"],
    [{ basic_auth_users: { alice: "hunter2" } }, "basic_auth_users.alice: must be a bcrypt hash"],
    [{ basic_auth_users: { alice: HASH.slice(0, -1) } }, "must be a bcrypt hash"],
    [{ basic_auth_users: { alice: HASH.replace("$04$", "$17$") } }, "cost from 4 to 16"],
    [{ basic_auth_users: { "alice:hunter2": HASH } }, "cannot hold a colon"],
    [{ tls_server_config: {} }, "there is no certificate"],
    [{ tls_server_config: { cert_file: "tls.crt" } }, "there is no private key"],
    [withTls({ cert_file: "gone.crt" }), "gone.crt: no such file"],
    [withTls({ cert_file: "tls.key" }), "cert_file: is cut short, or is not certificates"],
    [withTls({ cert_file: "", cert: `${SERVER.cert}\n${CA.cert.slice(0, 200)}` }), "cert: is cut short"],
    [withTls({ key_file: "", key: "hunter2" }), "key: is not a private key"],
    [withTls({ cert_file: "ca.crt" }), "is not the certificate's key"],
    [withTls({ client_ca_file: "ca.crt" }), "no client is asked"],
    [withTls({ client_auth_type: "RequireAndVerifyClientCert" }), "Add client_ca_file"],
    [withTls({ ...VERIFY, client_ca_file: "", client_ca: INTERMEDIATE.cert }), "holds no root certificate"],
    [withTls({ ...VERIFY, client_auth_type: "VerifyClientCertIfGiven", client_allowed_sans: ["a"] }), "every client"],
    [withTls({ ...VERIFY, client_allowed_sans: [] }), "is empty"],
    [withTls({ client_auth_type: "requireanyclientcert" }), 'Did you mean "RequireAnyClientCert"?'],
    [withTls({ max_version: "TLS11" }), "min_version (TLS12) is above"],
    [withTls({ cipher_suites: ["TLS_RSA_WITH_RC4_128_SHA"] }), "is not known"],
    [withTls({ cipher_suites: ["TLS_AES_128_GCM_SHA256"], max_version: "TLS12" }), "only those of TLS 1.3"],
    [withTls({ curve_preferences: ["P256"] }), "is not known"],
    [{ http_server_config: { headers: { Server: "x" } } }, "unknown key"],
    [{ http_server_config: { headers: { "X-Frame-Options": "allow" } } }, "is not known"],
    [{ http_server_config: { headers: { "X-XSS-Protection": "0\r\nSet-Cookie: a" } } }, "one line"],
    [{ rate_limit: { interval: "1s" } }, "Set burst"],
    [{ rate_limit: { interval: "soon", burst: 1 } }, "not a duration"],
  ])("mistake %#: $1", (spec, cure) => {
    expect(() => load(spec)).toThrow(/web\.yml:\d+: /);
    expect(() => load(spec)).toThrow(cure);
    expect(() => load(spec)).not.toThrow("hunter2");
  });

  test("a hash cannot be printed", () => expect(inspect(load(USERS))).not.toContain(HASH.slice(7)));
});

describe("TLS", () => {
  test("serves from files or from text, and /sd says https", async () => {
    const bmcs = { node: await bmcOf("power8") };
    for (const spec of [withTls(), { tls_server_config: SERVER }]) {
      const daemon = await daemonWith(spec, { bmcs });
      const { body, protocol } = await daemon.ask("/sd");
      expect([protocol, JSON.parse(body)[0].labels.__scheme__]).toEqual(["TLSv1.3", "https"]);
      await expect(ask(`${daemon.url.replace("https", "http")}/sd`)).rejects.toThrow();
    }
  });

  const OLD = { minVersion: "TLSv1", maxVersion: "TLSv1", ciphers: "DEFAULT@SECLEVEL=0" };
  const [AES128, AES256] = ["128_GCM_SHA256", "256_GCM_SHA384"].map((end) => `TLS_ECDHE_ECDSA_WITH_AES_${end}`);
  const LIKES_128 = { maxVersion: "TLSv1.2", ciphers: `${CIPHER_SUITES[AES128]}:${CIPHER_SUITES[AES256]}` };
  test.each([
    [{}, OLD, "refused"],
    [{}, { maxVersion: "TLSv1.2" }, { protocol: "TLSv1.2" }],
    [{ min_version: "TLS10" }, OLD, { protocol: "TLSv1" }],
    [{ min_version: "TLS13" }, { maxVersion: "TLSv1.2" }, "refused"],
    [{ max_version: "TLS12" }, {}, { protocol: "TLSv1.2" }],
    [{ cipher_suites: [AES256] }, {}, { protocol: "TLSv1.3" }],
    [{ cipher_suites: [AES256] }, { ...LIKES_128, ciphers: CIPHER_SUITES[AES128] }, "refused"],
    [{ cipher_suites: ["TLS_AES_128_GCM_SHA256"] }, LIKES_128, "refused"],
    [{ cipher_suites: [AES256, AES128] }, LIKES_128, { cipher: AES256 }],
    [{ cipher_suites: [AES256, AES128], prefer_server_cipher_suites: false }, LIKES_128, { cipher: AES128 }],
    [{ curve_preferences: ["CurveP384", "CurveP521"] }, { ecdhCurve: "P-384" }, { status: 200 }],
    [{ curve_preferences: ["CurveP384", "CurveP256"] }, { ecdhCurve: "X25519" }, "refused"],
  ])("%j with a client of %j gives %j", async (settings, client, expected) => {
    const reply = (await daemonWith(withTls(settings))).ask("/-/healthy", client);
    if (expected === "refused") await expect(reply).rejects.toThrow(/alert/);
    else expect(await reply).toMatchObject(expected);
  });

  test("each suite's name gives that suite", async () => {
    const daemon = await daemonWith(withTls());
    for (const suite of Object.keys(CIPHER_SUITES).filter((name) => name.includes("_WITH_"))) {
      const pair = suite.includes("ECDSA") ? SERVER : RSA_SERVER;
      daemon.write("web.yml", { tls_server_config: { ...pair, max_version: "TLS12", cipher_suites: [suite] } });
      expect(daemon.reloader.reload()).toBeUndefined();
      expect((await daemon.ask("/-/healthy", { ca: [CA.cert, RSA_SERVER.cert] })).cipher).toBe(suite);
    }
  });
});

describe("client certificates", () => {
  test.each([
    // No certificate, a trusted one, another issuer's, an expired one.
    ["NoClientCert", [200, 200, 200, 200]],
    ["RequestClientCert", [200, 200, 200, 200]],
    ["RequireAnyClientCert", [403, 200, 200, 200]],
    ["RequireClientCert", [403, 200, 200, 200]],
    ["VerifyClientCertIfGiven", [200, 200, 403, 403]],
    ["RequireAndVerifyClientCert", [403, 200, 403, 403]],
  ])("%s gives %j, also in a resumed session, and lets probes in", async (type, expected) => {
    const daemon = await daemonWith(withTls(type === "NoClientCert" ? {} : { ...VERIFY, client_auth_type: type }));
    for (const [at, client] of [{}, TRUSTED, FOREIGN, EXPIRED].entries()) {
      for (const maxVersion of ["TLSv1.2", "TLSv1.3"]) {
        const agent = agentWith({ ...client, maxVersion });
        expect(await daemon.status("/sd", { agent })).toBe(expected[at]);
        expect(await daemon.ask("/sd", { agent })).toMatchObject({ status: expected[at], isResumed: true });
      }
      expect(await daemon.status("/api/targets", { ...client, ...ADMIN })).toBe(expected[at]);
      expect(await daemon.status("/-/ready", client)).toBe(200);
    }
  });

  test.each([
    ["prometheus.example.com", 200],
    ["ops@example.com", 200],
    ["192.0.2.1", 200],
    ["2001:db8::1", 200],
    ["spiffe://example.com/a, DNS:smuggled.example.com", 200],
    ["smuggled.example.com", 403],
    ["example.com", 403],
    ["trusted", 403],
  ])("client_allowed_sans of %s gives %i", async (san, status) => {
    const daemon = await daemonWith(withTls({ ...VERIFY, client_allowed_sans: ["other.example.com", san] }));
    expect([await daemon.status("/sd", TRUSTED), await daemon.status("/sd", FOREIGN)]).toEqual([status, 403]);
  });
});

describe("users", () => {
  test.each([
    // Nothing, a wrong password, another's name, the user, a wrong token, the token.
    ["GET", "/metrics", [401, 401, 401, 200, 401, 200]],
    ["GET", "/sd", [401, 401, 401, 200, 401, 200]],
    ["GET", "/unknown", [401, 401, 401, 404, 401, 404]],
    ["GET", "/api/targets", [401, 401, 401, 401, 401, 200]],
    ["GET", "/%61pi/targets", [401, 401, 401, 401, 401, 200]],
    ["POST", "/-/reload", [401, 401, 401, 401, 401, 200]],
    ["GET", "/-/healthy", [200, 200, 200, 200, 200, 200]],
    ["HEAD", "/-/ready", [200, 200, 200, 200, 200, 200]],
  ])("%s %s gives %j", async (method, route, expected) => {
    const daemon = await daemonWith(USERS);
    const logins = [{}, { auth: "alice:no" }, { auth: "bob:right" }, { auth: "alice:right" }, { token: "no" }, ADMIN];
    expect(await Promise.all(logins.map((login) => daemon.status(route, { method, ...login })))).toEqual(expected);
  });

  test("each route names the login that it takes", async () => {
    const daemon = await daemonWith(USERS);
    expect((await daemon.ask("/sd")).headers["www-authenticate"]).toMatch(/^Basic realm=/);
    expect((await daemon.ask("/api/targets")).headers["www-authenticate"]).toBe("Bearer");
  });

  test.each(["$2a$", "$2y$"])("a hash of %s works, with a password of any letters", async (version) => {
    const daemon = await daemonWith({ basic_auth_users: { zoë: hashOf("pä:ß €").replace("$2b$", () => version) } });
    expect(await daemon.status("/sd", { auth: "zoë:pä:ß €" })).toBe(200);
  });

  test.each([
    ["/api/targets", { token: "no" }, ADMIN],
    ["/sd", { token: "no" }, ADMIN],
    ["/sd", { auth: "alice:no" }, { auth: "alice:right" }],
  ])("%s with %j gets 429 after 20 tries, and the right login still passes", async (route, wrong, right) => {
    const daemon = await daemonWith(USERS, { now: () => 0 });
    expect(await daemon.status(route, right)).toBe(200);
    for (let tries = 0; tries < 20; tries++) expect(await daemon.status(route, wrong)).toBe(401);
    expect(await daemon.ask(route, wrong)).toMatchObject({ status: 429, headers: { "retry-after": "60" } });
    expect([await daemon.status(route, right), await daemon.status(route)]).toEqual([200, 401]);
    expect(daemon.logs.filter(({ client }) => client === "127.0.0.1")).toHaveLength(1);
  });
});

test("headers are on every answer", async () => {
  const spec =
    "http_server_config:\n  headers:\n    X-Frame-Options: deny\n    Content-Security-Policy: >\n      a;\n      b\n";
  const daemon = await daemonWith(spec);
  for (const route of ["/metrics", OWN, "/-/healthy", "/api/targets", "/unknown"])
    expect((await daemon.ask(route)).headers).toMatchObject({
      "x-frame-options": "deny",
      "content-security-policy": "a; b",
    });
});

test("rate_limit counts users' requests, and spares probes and the token", async () => {
  let time = 0;
  const daemon = await daemonWith({ ...USERS, rate_limit: { interval: "10s", burst: 2 } }, { now: () => time });
  const scrapes = async () =>
    (await Promise.all([1, 2, 3].map(() => daemon.status("/sd", { auth: "alice:right" })))).sort();
  expect(await daemon.status("/sd")).toBe(401);
  expect(await scrapes()).toEqual([200, 200, 429]);
  expect([await daemon.status("/-/healthy"), await daemon.status("/sd", ADMIN)]).toEqual([200, 200]);
  time += 10_000;
  expect(await scrapes()).toEqual([200, 429, 429]);
  time += 3_600_000;
  expect(await scrapes()).toEqual([200, 200, 429]);
});

describe("changes", () => {
  test("a renewed certificate is served once its key is there too", async () => {
    const [daemon, renewed] = [await daemonWith(withTls()), await serverCertificate("renewed")];
    const state = async () => {
      daemon.notice();
      const { server, body } = await daemon.ask(OWN);
      return [server, /^hw_exporter_config_last_reload_successful (.)/m.exec(body)[1]];
    };
    daemon.write("tls.crt", renewed.cert);
    expect(await state()).toEqual(["server", "0"]);
    daemon.write("tls.key", renewed.key);
    expect(await state()).toEqual(["renewed", "1"]);
  });

  test("a changed password takes effect by itself, though the old one was remembered", async () => {
    const daemon = await daemonWith(USERS);
    expect(await daemon.status("/sd", { auth: "alice:right" })).toBe(200);
    daemon.write("web.yml", { basic_auth_users: { alice: hashOf("new") } });
    await eventually(async () => expect(await daemon.status("/sd", { auth: "alice:right" })).toBe(401));
    expect(await daemon.status("/sd", { auth: "alice:new" })).toBe(200);
  });

  test.each([
    ["basic_auth_users: [", "not valid YAML"],
    ["", "the file is empty"],
    [withTls(), "Restart for this"],
  ])("%j leaves the old settings in force", async (spec, cure) => {
    const daemon = await daemonWith(USERS);
    daemon.write("web.yml", spec);
    const reply = await daemon.ask("/-/reload", { method: "POST", ...ADMIN });
    expect(reply).toMatchObject({ status: 500, body: expect.stringContaining(cure) });
    expect([await daemon.status("/sd"), await daemon.status("/sd", { auth: "alice:right" })]).toEqual([401, 200]);
  });

  test("client certificates can be turned on, and a new CA ends kept connections and sessions", async () => {
    const daemon = await daemonWith(withTls());
    const agent = agentWith({ ...TRUSTED, keepAlive: true });
    const reload = () => daemon.status("/-/reload", { method: "POST", ...TRUSTED, ...ADMIN });
    const keptGets = (status) => eventually(async () => expect(await daemon.status("/sd", { agent })).toBe(status));
    await keptGets(200);
    daemon.write("web.yml", withTls(VERIFY));
    expect([await reload(), await daemon.status("/sd")]).toEqual([200, 403]);
    await keptGets(200);
    daemon.write("ca.crt", OTHER_CA.cert);
    daemon.notice();
    await keptGets(403);
    expect(await daemon.status("/sd", FOREIGN)).toBe(200);
  });
});

describe("the commands", () => {
  const files = (web) => folderWith({ ...FILES, "config.yml": { listen: "127.0.0.1:0" }, "web.yml": web })();
  const SERVE = ["serve", "--config=config.yml", "--web.config.file=web.yml"];
  const CHECK = ["check-config", "config.yml", "--web.config.file=web.yml"];

  test("serve listens on every address given", async () => {
    const addresses = ["--listen=127.0.0.1:0", "--web.listen-address=127.0.0.1:0", "--web.listen-address=127.0.0.1:0"];
    const serve = startCli([...SERVE, ...addresses], { cwd: files({ ...withTls(), ...USERS }) });
    const urls = (await serve.printed(/((?:.*serving https.*\n){3})/)).match(/https:[^"]+/g);
    expect(new Set(urls).size).toBe(3);
    for (const url of urls)
      expect([(await ask(url)).status, (await ask(url, { auth: "alice:right" })).status]).toEqual([401, 200]);
    const taken = await cli([...SERVE, addresses[0], `--web.listen-address=${new URL(urls[0]).host}`], {
      cwd: files(""),
    });
    expect(taken).toMatchObject({ code: 1, stderr: expect.stringContaining("the port is in use") });
    expect((await serve.stop()).code).toBe(0);
  });

  test("check-config checks the file, and serve does not start on a bad one", async () => {
    expect((await cli(CHECK, { cwd: files({ ...withTls(), ...USERS }) })).stdout).toContain("TLS on, 1 user.");
    for (const args of [CHECK, SERVE]) {
      const ended = await cli(args, { cwd: files({ basic_auth_users: { alice: "x" } }) });
      expect(ended).toMatchObject({ code: 2, stderr: expect.stringContaining("web.yml:1: basic_auth_users.alice") });
    }
  });
});
