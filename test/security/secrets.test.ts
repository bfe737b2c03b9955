/** A daemon at its most talkative, behind a proxy, on a BMC that repeats what it is sent. Then all its output is searched. */
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { gunzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { parseBody } from "../../src/collectors/redfish/http/body.ts";
import { spellingsOf } from "../../src/collectors/redfish/http/redact-credentials.ts";
import { PATHS } from "../../src/server/api/openapi.ts";
import { bmcOf, eventually, specFor } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";
import { cli, METRICS_URL, startCli } from "../support/process.ts";
import { ROOT } from "../support/trees.ts";

/** Letters alone, as Supermicro's are, so that it fits where a message's key does. */
const PASSWORD = "QWXZKJVBNM";
const [ADMIN, PROXY, COMMUNITY] = ["admin-7c1f09e2", "proxy-55d1b7a0", "community-90ab3e"];
const SYSTEM = `${ROOT}/Systems/1`;

const encoded = (user, secret) => [secret, btoa(secret), btoa(`${user}:${secret}`)].map((s) => s.replace(/=+$/, ""));

async function proxyTo(bmc) {
  const server = createServer().on("connect", (_, socket) => {
    socket.on("error", () => {}).write("HTTP/1.1 200 OK\r\n\r\n");
    socket.pipe(connect(bmc.port, "127.0.0.1").on("error", () => socket.destroy())).pipe(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://ops:${PROXY}@127.0.0.1:${server.address().port}`;
}

function errorWith(status, echo) {
  const info = { MessageId: `Base.1.0.${PASSWORD}`, Message: echo, MessageArgs: [echo] };
  const body = { error: { code: `Base.1.0.${PASSWORD}`, message: echo, "@Message.ExtendedInfo": [info] } };
  return { status, headers: { "www-authenticate": echo, "retry-after": echo, etag: echo }, body };
}

/** `tokens` collects the session tokens that it has seen. With `refusal` set, every request fails with that status. */
async function echoingBmc() {
  const bmc = Object.assign(await bmcOf("failed-drive", { password: PASSWORD }), { tokens: new Set() });
  bmc.intercept = ({ path, request: { headers }, response }) => {
    const token = headers["x-auth-token"];
    if (token) bmc.tokens.add(token);
    const echo = `${PASSWORD} ${token ?? headers.authorization}`;
    response.setHeader("x-debug", echo);
    if (bmc.refusal) return errorWith(bmc.refusal, echo);
    if (path.endsWith("/Broken")) return errorWith(500, echo);
    if (path.endsWith("/Page")) return { body: `<html>${echo}</html>` };
    if (path.endsWith("/Moved")) return { status: 302, headers: { location: `${SYSTEM}/Broken?p=${PASSWORD}` } };
    if (path !== SYSTEM) return undefined;
    const links = ["Broken", "Page", "Moved", PASSWORD, token ?? "Page"].map((end) => ({
      "@odata.id": `${SYSTEM}/${end}`,
    }));
    const Oem = { Lab: { Note: `sent ${echo}`, [PASSWORD]: 1, SNMPCommunity: COMMUNITY, Parts: links } };
    return { body: { ...bmc.tree[SYSTEM], Name: echo, SerialNumber: btoa(PASSWORD), Oem } };
  };
  return bmc;
}

function textOf(bytes) {
  if (bytes[0] === 0x1f) return gunzipSync(bytes).toString();
  const isZip = bytes.toString("latin1", 0, 2) === "PK";
  return Buffer.concat(isZip ? Object.values(unzipSync(bytes)) : [bytes]).toString();
}

function leaksIn(outputs, bmc) {
  const secrets = [...encoded("monitor", PASSWORD), ...encoded("ops", PROXY), ADMIN, COMMUNITY, ...bmc.tokens];
  return outputs.flatMap(([place, text]) => secrets.filter((s) => text.includes(s)).map((s) => `${s} in ${place}`));
}

test.each(["session", "basic"])("no secret leaves a daemon that logs in by %s", async (method) => {
  const bmc = await echoingBmc();
  const spec = specFor(
    { bmc },
    {
      admin: { token: ADMIN },
      auths: { test: { username: "monitor", password: PASSWORD, method } },
      defaults: { proxy: await proxyTo(bmc) },
      state_dir: "state",
    },
  );
  const path = folderWith({ "config.yml": spec });
  const daemon = startCli(["serve", "--config", path("config.yml"), "--log-level", "debug"]);
  const url = await daemon.printed(METRICS_URL);
  const outputs = [];
  async function call(route, init, token = ADMIN) {
    const reply = await fetch(url + route, { ...init, headers: { authorization: `Bearer ${token}` } });
    const text = textOf(Buffer.from(await reply.arrayBuffer()));
    outputs.push([route, JSON.stringify([...reply.headers]) + text]);
    return text;
  }
  async function askEverything() {
    const job = { host: bmc.url, username: "monitor", password: PASSWORD, tls_mode: "insecure" };
    const { id } = JSON.parse(await call("/api/collect", { method: "POST", body: JSON.stringify(job) }));
    await eventually(async () => expect(JSON.parse(await call(`/api/collect/${id}`)).status).toMatch(/success|failed/));
    await call("/api/refresh?target=bmc", { method: "POST" });
    for (const [route, { get }] of Object.entries(PATHS))
      if (get) await call(get.parameters?.some(({ name }) => name === "target") ? `${route}?target=bmc` : route);
    for (const route of ["/metrics", "/sd", "/api/export/json?target=bmc&format=zip"]) await call(route);
  }

  await eventually(async () => expect(await call("/metrics")).toContain('hw_up{target="bmc"} 1'));
  await askEverything();
  bmc.expireSessions();
  await askEverything();
  for (bmc.refusal of [500, 401]) await askEverything();
  await call("/api/targets", {}, `${ADMIN}x`);
  await call("/-/reload", { method: "POST" });
  const { stdout, stderr } = await daemon.stop();
  for (const name of readdirSync(path("state"))) outputs.push([name, textOf(readFileSync(path("state", name)))]);
  outputs.push(["the log", stdout + stderr]);

  expect(leaksIn(outputs, bmc)).toEqual([]);
  // The echoes did get as far as each kind of output.
  for (const place of [/^\/metrics/, /format=zip/, /^\/api\/inventory/, /\.json\.gz$/])
    expect(
      outputs.find(([name, text]) => place.test(name) && text.includes("[redacted]")),
      String(place),
    ).toBeDefined();
  expect(stderr).toMatch(/"level":"debug".*cannot read/);
  expect(bmc.tokens.size).toBeGreaterThan(1);
});

test.each([
  [0, undefined],
  [1, 500],
])("no secret leaves a collect that exits %i", async (code, refusal) => {
  const bmc = Object.assign(await echoingBmc(), { refusal });
  const path = folderWith({ password: PASSWORD });
  const login = ["--username", "monitor", "--password-file", path("password"), "--insecure"];
  const ended = await cli(["collect", bmc.url, ...login, "-o", path("out.zip")]);
  const files = code === 0 ? [["the bundle", textOf(readFileSync(path("out.zip")))]] : [];
  expect([ended.code, leaksIn([["its output", ended.stdout + ended.stderr], ...files], bmc)]).toEqual([code, []]);
});

test.each([
  ["a stray quote", `password: "${PASSWORD}`],
  ["a misspelt key", `pasword: ${PASSWORD}`],
  ["a list", `password: [${PASSWORD}]`],
  ["a star", `password: *${PASSWORD}`],
  ["an exclamation mark", `password: !${PASSWORD}`],
  ["a repeated key", `password: ${PASSWORD}\n    password: ${PASSWORD}`],
  ["a bad proxy", `password: x\ndefaults: { proxy: "socks://ops:${PASSWORD}@192.0.2.1" }`],
  ["a password in an address", `password: x\ntargets: [{ address: "https://ops:${PASSWORD}@192.0.2.1" }]`],
])("the error for %s in the configuration does not quote the secret", async (_, line) => {
  const path = folderWith({ "config.yml": `auths:\n  a:\n    username: monitor\n    ${line}\n` });
  const { code, stdout, stderr } = await cli(["check-config", path("config.yml")]);
  expect([code > 0, stderr]).toEqual([true, expect.stringContaining("config.yml")]);
  expect(stdout + stderr).not.toContain(PASSWORD);
});

test.each([
  ["0penBmc!", '{"a":"is 0penBmc!."}', { a: "is [redacted]." }],
  ['a/b&c"d-1', '{"a":["a\\/b\\u0026c\\"d-1"]}', { a: ["[redacted]"] }],
  ['a/b&c"d-1', '{"a":"a/b&c\\"d-1"}', { a: "[redacted]" }],
  ['a/b&c"d-1', '{"a":"/x?p=a%2Fb%26c%22d-1"}', { a: "/x?p=[redacted]" }],
  ["correcthorsebattery", '{"correcthorsebattery":1}', { "[redacted]": 1 }],
  ["12345678", '{"Bytes":9123456780}', { Bytes: 9123456780 }],
  ["Critical", '{"Health":"Critical"}', { Health: "Critical" }],
  ["PowerEdge", '{"Model":"PowerEdge R650"}', { Model: "PowerEdge R650" }],
  ["1", '{"Id":"1"}', { Id: "1" }],
])("with the password %s, %s is read as %j", (password, json, document) => {
  expect(parseBody({ body: Buffer.from(json), secrets: spellingsOf(password) })).toEqual(document);
});
