/** The `forward` key: where the entries of the history are sent. */
import { hash } from "node:crypto";
import { resolve } from "node:path";
import { createSecureContext } from "node:tls";
import { Secret } from "../collectors/secret.ts";
import { InputError } from "../input/errors.ts";
import { readText } from "../input/text.ts";
import type { ForwardSpec, OtlpSpec } from "./schema.ts";
import { MAX_SECRET_BYTES, type Sources } from "./sources.ts";
import { at, type Origin, within } from "./targets.ts";
import { parseDuration } from "./values.ts";

export const STANDARD_OUTPUT = "-";

export interface ClientTls {
  readonly insecure: boolean;
  readonly ca: string | undefined;
  readonly serverName: string | undefined;
  readonly client: { readonly cert: string; readonly key: Secret } | undefined;
}

export interface OtlpSettings {
  /** It may hold a password. */
  readonly url: Secret;
  /** By their names in lower case. */
  readonly headers: ReadonlyMap<string, Secret>;
  readonly tls: ClientTls;
  readonly timeoutMs: number;
  /** Changes whenever a setting does, secrets included. */
  readonly digest: string;
}

export interface ForwardSettings {
  readonly file?: string | undefined;
  readonly otlp?: OtlpSettings | undefined;
}

const OWN_HEADERS = ["content-type", "content-length", "content-encoding", "transfer-encoding"];

function parseUrl(typed: string): Secret {
  if (!/^https?:\/\//i.test(typed) || !URL.canParse(typed))
    throw new InputError("must be a URL such as http://loki:3100/otlp/v1/logs or http://collector:4318/v1/logs.");
  const url = new URL(typed);
  try {
    decodeURIComponent(url.username + url.password);
  } catch {
    throw new InputError("a % in the user or the password must be written as %25.");
  }
  if (url.pathname === "/") url.pathname = "/v1/logs";
  return new Secret(url.href);
}

/** No message repeats what was written, which may be a secret. */
function header(name: string, value: string, place: string): [string, Secret] {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || !/^[\t\x20-\x7e]+$/.test(value))
    throw new InputError(`${place}write each header as "Name: value", in plain ASCII text.`);
  if (OWN_HEADERS.includes(name.toLowerCase()))
    throw new InputError(`${place}the exporter sets ${name} itself. Remove it.`);
  return [name.toLowerCase(), new Secret(value)];
}

function readHeaders(file: string): [string, Secret][] {
  const headers = readText(file, MAX_SECRET_BYTES)
    .split("\n")
    .flatMap((written, index) => {
      const line = written.trim();
      if (line === "" || line.startsWith("#")) return [];
      const [, name = "", value = ""] = /^([^:=]*)[:=](.*)$/.exec(line) ?? [];
      return [header(name.trim(), value.trim().replace(/^(["'])(.*)\1$/, "$2"), `${file}:${index + 1}: `)];
    });
  if (headers.length === 0) throw new InputError(`${file}: holds no header. Write each as "Name: value".`);
  return headers;
}

function watchedPath(file: string, sources: Sources, folder: string): string {
  const path = resolve(folder, file);
  sources.watched.file(path);
  return path;
}

export function resolveClientTls(spec: NonNullable<OtlpSpec["tls"]>, sources: Sources, folder: string): ClientTls {
  const { mode, ca_file, server_name, cert_file, key_file } = spec;
  if (mode === "insecure" && ca_file)
    throw new InputError("mode insecure checks nothing, so it cannot go with ca_file. Remove one.");
  const ca = ca_file && sources.certificates(ca_file, folder);
  const trust = { insecure: mode === "insecure", ca, serverName: server_name };
  if (!cert_file && !key_file) return { ...trust, client: undefined };
  if (!cert_file || !key_file) throw new InputError("a client certificate needs both cert_file and key_file.");
  const cert = sources.certificates(cert_file, folder);
  const key = readText(watchedPath(key_file, sources, folder), MAX_SECRET_BYTES);
  try {
    createSecureContext({ cert, key: key || " " });
  } catch {
    throw new InputError("key_file must hold the private key of cert_file, in PEM form and with no passphrase.");
  }
  return { ...trust, client: { cert, key: new Secret(key) } };
}

function resolveOtlp(spec: OtlpSpec, sources: Sources, origin: Origin): OtlpSettings {
  const url = at(origin, ["url"], () => parseUrl(spec.url));
  if (spec.tls && url.reveal().startsWith("http:"))
    throw origin.errorAt(["tls"], "the url starts with http://, which has no TLS. Write https://, or remove tls.");
  const inline = Object.entries(spec.headers ?? {}).map(([name, value]) =>
    at(origin, ["headers"], () => header(name, value.trim(), "")),
  );
  const fromFile = at(origin, ["headers_file"], () =>
    spec.headers_file ? readHeaders(watchedPath(spec.headers_file, sources, origin.folder)) : [],
  );
  const headers = new Map([...inline, ...fromFile]);
  const tls = at(origin, ["tls"], () => resolveClientTls(spec.tls ?? {}, sources, origin.folder));
  const timeoutMs = at(origin, ["timeout"], () => parseDuration(spec.timeout ?? "30s"));
  const secrets = [...headers.values()].map((value) => value.reveal());
  const digest = hash("sha256", JSON.stringify([spec, tls, [...headers.keys()], secrets]));
  return { url, headers, tls, timeoutMs, digest };
}

export function resolveForward({ file, otlp }: ForwardSpec, sources: Sources, origin: Origin): ForwardSettings {
  return {
    file: file === STANDARD_OUTPUT || file === "/dev/stdout" ? STANDARD_OUTPUT : file && resolve(origin.folder, file),
    otlp: otlp && resolveOtlp(otlp, sources, within(origin, "otlp")),
  };
}
