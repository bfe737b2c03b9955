/** Certificates, and a daemon under a web configuration. */
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { hashSync } from "bcryptjs";
import { pino } from "pino";
import { generate } from "selfsigned";
import { WebSettings } from "../../src/server/access/web-settings.ts";
import { daemonOn } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";

const DAY_MS = 86_400_000;

export async function certificate(name, { ca, altNames, days = 1, keyType = "ec" } = {}) {
  const made = await generate([{ name: "commonName", value: name }], {
    keyType,
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() - 9 * DAY_MS),
    notAfterDate: new Date(Date.now() + days * DAY_MS),
    extensions: [altNames ? { name: "subjectAltName", altNames } : { name: "basicConstraints", cA: true }],
    ca,
  });
  return { key: made.private, cert: made.cert };
}

export const CA = await certificate("Test CA");
export const serverCertificate = (name, options) =>
  certificate(name, { ca: CA, altNames: [{ type: 7, ip: "127.0.0.1" }], ...options });
export const SERVER = await serverCertificate("server");

export const TLS = { cert_file: "tls.crt", key_file: "tls.key" };
export const FILES = { "tls.crt": SERVER.cert, "tls.key": SERVER.key, "ca.crt": CA.cert };

export const hashOf = (password, cost = 4) => hashSync(password, cost);

/** One request on a new connection, unless `agent` keeps one. `auth` is "NAME:PASSWORD". */
export async function ask(url, { token, ...options } = {}) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  const client = url.startsWith("https") ? https : http;
  const [reply] = await once(client.request(url, { ca: CA.cert, agent: false, headers, ...options }).end(), "response");
  const { socket } = reply;
  const tls = socket.encrypted && {
    server: socket.getPeerCertificate().subject?.CN,
    protocol: socket.getProtocol(),
    cipher: socket.getCipher().standardName,
    isResumed: socket.isSessionReused(),
  };
  return { status: reply.statusCode, headers: reply.headers, ...tls, body: await text(reply) };
}

export async function daemonWith(spec, { files, bmcs = {}, settings = {}, ...options } = {}) {
  const path = folderWith({ ...FILES, ...files, "web.yml": spec });
  const web = new WebSettings(path("web.yml"), pino({ enabled: false }));
  const daemon = await daemonOn(bmcs, settings, { web, ...options });
  return {
    ...daemon,
    ask: (route, request) => ask(daemon.url + route, request),
    status: async (route, request) => (await ask(daemon.url + route, request)).status,
    write: (name, content) =>
      writeFileSync(path(name), typeof content === "string" ? content : JSON.stringify(content)),
    /** What two seconds do. */
    notice: () => [daemon.reloader.poll(), daemon.reloader.poll()],
  };
}
