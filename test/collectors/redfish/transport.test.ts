import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { networkInterfaces } from "node:os";
import { gzipSync } from "node:zlib";
import { generate } from "selfsigned";
import { describe, expect, onTestFinished, test } from "vitest";
import { MAX_REPLY_BYTES } from "../../../src/collectors/redfish/http/body.ts";
import { Transport } from "../../../src/collectors/redfish/http/transport.ts";
import { Secret } from "../../../src/collectors/secret.ts";
import { selfSignedCertificate } from "../../../src/simulator/certificate.ts";
import { bmcOf, eventually } from "../../support/daemon.ts";
import { ROOT } from "../../support/trees.ts";
import {
  chassisTree,
  collectorOn,
  discovered,
  failureOf,
  MINUTE,
  on,
  POWER,
  reasonOf,
  requestsFor,
  rigOf,
} from "./support.ts";

const SMALL = chassisTree({ 1: {} });
const SMALL_PATHS = ["", "/Chassis", "/Chassis/1"];
const HAS_IPV6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === "::1");
const { cert: CA } = await selfSignedCertificate();

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

describe("TLS", () => {
  test.each([
    ["by default", () => ({}), /self-signed\. Set tls\.fingerprint to "[\dA-F:]{95}" to trust it, or tls\.mode/],
    ["with another fingerprint", () => ({ fingerprint: `${"AB:".repeat(31)}AB` }), /does not match tls\.fingerprint/],
    ["with a name that it lacks", () => ({ ca: CA, serverName: "bmc.example.com" }), /another name.*tls\.server_name/],
  ])("a certificate is refused %s, before anything is sent", async (_, tls, advice) => {
    const rig = await rigOf(SMALL, {}, { method: "basic", tls: tls() });
    for (const error of [await failureOf(rig.discover()), await failureOf(rig.discover())]) {
      expect(error.reason).toBe("tls");
      expect(error.advice).toMatch(advice);
      expect(error.advice).toContain(rig.bmc.fingerprint);
    }
    expect(rig.bmc.log).toEqual([]);
  });

  test.each([
    ["ca_file", [], () => ({ ca: CA })],
    ["server_name", [], () => ({ ca: CA, serverName: "localhost" })],
    ["fingerprint", [], ({ fingerprint }) => ({ fingerprint })],
    ["insecure", [], () => ({ insecure: true })],
    ["legacy", ["old-tls"], ({ fingerprint }) => ({ fingerprint, legacy: true })],
  ])("%s lets it in", async (_, faults, tls) => {
    const bmc = await bmcOf(SMALL, { faults });
    const rig = collectorOn(bmc, { tls: tls(bmc) });
    await rig.discover();
    expect(rig.paths()).toEqual(SMALL_PATHS);
  });

  test.each(["TLSv1.2", "TLSv1.3"])("a pin holds when %s sessions are resumed", async (maxVersion) => {
    let resumed = 0;
    const intercept = ({ request, response }) => {
      resumed += Number(request.socket.isSessionReused());
      response.setHeader("connection", "close");
    };
    const bmc = await bmcOf(SMALL, { tls: { maxVersion }, intercept });
    const rig = collectorOn(bmc, { tls: { fingerprint: bmc.fingerprint } });
    await rig.discover();
    expect(resumed).toBeGreaterThan(0);
    await bmc.close();
    const { private: key, cert } = await generate([{ name: "commonName", value: "Other" }], { keyType: "ec" });
    const replaced = await bmcOf(SMALL, { port: bmc.port, tls: { maxVersion, key, cert } });
    expect([await reasonOf(rig.discover()), await reasonOf(rig.discover())]).toEqual(["tls", "tls"]);
    expect(replaced.log).toEqual([]);
  });
});

describe("addresses", () => {
  test.runIf(HAS_IPV6)("IPv6 works, and its certificate is checked", async () => {
    const rig = await discovered(SMALL, { host: "::1" }, { tls: { ca: CA } });
    expect([rig.snapshot.host, rig.paths()]).toEqual([`[::1]:${rig.bmc.port}`, SMALL_PATHS]);
  });

  test("a closed port is named", async () => {
    const rig = await rigOf(SMALL);
    await rig.bmc.close();
    expect((await failureOf(rig.discover())).advice).toMatch(/refused the connection\. Check the address/);
  });

  test.each([
    ["https", /does not speak TLS/],
    ["http", /no Redfish service at \/redfish\/v1: the reply is a web page/],
  ])("a plain web server is named over %s", async (scheme, advice) => {
    const address = await listening(createServer((_, response) => response.end("<html></html>")));
    expect((await failureOf(collectorOn({ url: `${scheme}://${address}` }).discover())).advice).toMatch(advice);
  });
});

describe("a proxy", () => {
  async function proxyTo(bmc) {
    const asked = [];
    const server = createServer().on("connect", ({ url, headers }, socket) => {
      asked.push(url);
      socket.on("error", () => {});
      if (headers["proxy-authorization"] !== `Basic ${btoa("ops:p@ss%")}`) return socket.end("HTTP/1.1 407 No\r\n\r\n");
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(connect(bmc.port, "127.0.0.1").on("error", () => socket.destroy())).pipe(socket);
    });
    return { asked, address: await listening(server) };
  }

  test("carries every connection, and the BMC's certificate is still checked", async () => {
    const bmc = await bmcOf(SMALL);
    const { asked, address } = await proxyTo(bmc);
    const proxy = new Secret(`http://ops:p%40ss%@${address}`);
    const rig = collectorOn(bmc, { proxy, tls: { ca: CA } });
    await rig.discover();
    expect(rig.paths()).toEqual(SMALL_PATHS);
    expect(asked).toEqual(new Array(bmc.stats.handshakes).fill(`127.0.0.1:${bmc.port}`));
    expect(await reasonOf(collectorOn(bmc, { proxy, tls: {} }).discover())).toBe("tls");
  });

  test("that refuses is named, and its password is not", async () => {
    const bmc = await bmcOf(SMALL);
    const { address } = await proxyTo(bmc);
    const error = await failureOf(collectorOn(bmc, { proxy: new Secret(`http://ops:hunter2@${address}`) }).discover());
    expect([error.reason, error.message]).toEqual(["connect", `the proxy ${address} answered 407`]);
  });
});

test.each([
  ["past the size limit", { body: Buffer.alloc(MAX_REPLY_BYTES + 1, " ") }, "too_large"],
  ["that unpacks past it", { body: gzipSync(Buffer.alloc(MAX_REPLY_BYTES + 1, " ")) }, "too_large"],
  ["with damaged gzip", { body: gzipSync("{}").subarray(0, 12) }, "bad_reply"],
  ["that is empty", {}, "bad_reply"],
  ["that is a list", { body: "[]" }, "bad_reply"],
  ["nested without end", { body: `${'{"a":'.repeat(50_000)}1${"}".repeat(50_000)}` }, "bad_reply"],
  ["that redirects to itself", { status: 302, headers: { location: ROOT + POWER } }, "redirect"],
  ["that redirects nowhere", { status: 302 }, "redirect"],
  ["with status 500", { status: 500 }, "http"],
  ["with status 403", { status: 403 }, "forbidden"],
  ["with status 504", { status: 504 }, "busy"],
])("a reply %s costs one document", async (_, reply, reason) => {
  const rig = await discovered("rack-classic", { intercept: on(POWER, reply) });
  expect([rig.errors(), rig.lost]).toEqual([{ [POWER]: reason }, [[POWER, reason]]]);
  expect(rig.values("hw_drive_health")).toEqual([0, 0, 0]);
});

test.each([405, 501])("status %i is kept in the snapshot, quietly", async (status) => {
  const rig = await discovered("rack-classic", { intercept: on(POWER, { status }) });
  await rig.refreshes(10);
  expect(rig.snapshot.errors).toMatchObject([{ path: ROOT + POWER, reason: "missing", status }]);
  expect([rig.lost, requestsFor(rig.bmc, /Power$/)]).toEqual([[], []]);
});

test.each([404, 410])("status %i for listed hardware is a loss", async (status) => {
  const rig = await discovered("rack-classic", { intercept: on(POWER, { status }) });
  expect(rig.snapshot.errors).toMatchObject([{ path: ROOT + POWER, reason: "lost", status }]);
});

test.each(["hang", "drip"])("the deadline ends a request under %s, and its socket", async (fault) => {
  const sockets = [];
  const bmc = await bmcOf(SMALL, { faults: [fault], intercept: ({ request }) => void sockets.push(request.socket) });
  const transport = new Transport({ origin: bmc.url, tls: { insecure: true }, timeoutMs: 1500 }, () => {});
  expect(await reasonOf(transport.send({ method: "GET", url: ROOT }))).toBe("timeout");
  await eventually(() => expect(sockets.filter(({ destroyed }) => !destroyed)).toEqual([]));
  transport.close();
});

test.each([
  ["a document", POWER, (rig) => rig.discover().then(() => rig.errors()[POWER])],
  ["the login", "/SessionService/Sessions", (rig) => reasonOf(rig.discover())],
])("a redirect of %s to another origin is not followed", async (_, path, outcome) => {
  const other = await bmcOf(SMALL);
  const intercept = on(path, { status: 307, headers: { location: other.url + ROOT + path } });
  expect(await outcome(await rigOf("rack-classic", { intercept }))).toBe("redirect");
  expect(other.stats.handshakes).toBe(0);
});

test("connections are kept, and every request asks for Redfish's own form", async () => {
  const asked = new Set();
  const intercept = ({ request: { headers } }) => void asked.add(`${headers.accept} ${headers["odata-version"]}`);
  const rig = await discovered("rack-classic", { intercept });
  await rig.refreshes(3);
  // The root is read before the login, which takes a new socket.
  expect(rig.bmc.stats.handshakes).toBe(1 + 4);
  expect([...asked]).toEqual(["application/json 4.0"]);
});

describe("Retry-After", () => {
  const busy = (value, more) => ({ status: 503, headers: { "retry-after": value, ...more } });
  const BY_DATE = busy("Mon, 01 Jan 2001 00:02:00 GMT", { date: "Mon, 01 Jan 2001 00:00:00 GMT" });

  test.each([
    ["before the login", rigOf, /^/, busy("120"), "discover"],
    ["on the login", rigOf, /Sessions$/, { ...busy("120"), status: 429 }, "discover"],
    ["in a refresh", discovered, /^/, busy("120"), "refresh"],
    ["as a date on the BMC's clock", discovered, /^/, BY_DATE, "refresh"],
  ])("%s silences the whole target", async (_, start, where, reply, crawl) => {
    const rig = await start("rack-classic");
    rig.bmc.intercept = on(where, reply);
    expect(await reasonOf(rig[crawl]())).toBe("busy");
    rig.bmc.intercept = undefined;
    rig.bmc.log.length = 0;
    rig.time += 119_000;
    expect([await reasonOf(rig[crawl]()), rig.bmc.log]).toEqual(["busy", []]);
    rig.time += 1000;
    await rig[crawl]();
    expect(rig.errors()).toEqual({});
  });

  test("on one document spares that one alone", async () => {
    const rig = await discovered("rack-classic");
    rig.bmc.intercept = on(POWER, busy("120"));
    await rig.refreshes(3);
    expect(requestsFor(rig.bmc, /Power$/)).toHaveLength(1);
    expect(requestsFor(rig.bmc, /Thermal$/)).toHaveLength(3);
    rig.bmc.intercept = undefined;
    rig.time += 2 * MINUTE;
    await rig.refresh();
    expect(rig.errors()).toEqual({});
  });

  test("a busy reply halves the concurrency, which then creeps back", async () => {
    const rig = await discovered("rack-classic", { requestMs: 10 });
    let refusals = 1;
    rig.bmc.intercept = on(POWER, () => (refusals-- > 0 ? busy("0") : undefined));
    await rig.refresh();
    rig.bmc.stats.peak = 0;
    await rig.refresh();
    expect(rig.bmc.stats.peak).toBeLessThanOrEqual(2);
    expect(rig.lost).toEqual([]);
    await eventually(async () => (await rig.refresh()) && expect(rig.bmc.stats.peak).toBe(4));
  });
});
