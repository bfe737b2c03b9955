/** Turns idrac_exporter's configuration into ours. docs/migrating.md has the same mapping in words. */
import { isIPv6 } from "node:net";
import { dirname, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Place, YamlFile } from "../../input/yaml.ts";
import { originOf, withPort } from "../address.ts";
import { type ConfigSpec, MAX_CONCURRENCY, type TargetSpec, type TlsSpec } from "../schema.ts";
import { at, type Origin, within } from "../targets.ts";
import { parseListen } from "../values.ts";
import { ConvertedAuths } from "./auths.ts";
import { type IdracConfig, type IdracLogin, readIdracFile, type Variables } from "./file.ts";

export interface Conversion {
  readonly config: ConfigSpec;
  /** For `--web.config.file`, if the exporter itself served TLS. */
  readonly webConfig: object | undefined;
  /** By the name of the file that `config` expects each in. */
  readonly passwords: ReadonlyMap<string, string>;
  /** What was not carried over, and why. None holds a value of the file. */
  readonly leftOut: readonly string[];
}

type Leave = (place: Place, reason: string) => void;

const DEFAULT_PORT = 9348;

const REASONS: ReadonlyMap<string, string> = new Map([
  ["metrics", "every group of metrics is collected. To skip some of a BMC's paths, set excludes."],
  ["metrics_prefix", "every metric starts with hw_."],
  ["events", "log entries are no series. hw_log_entries counts them, and the history has their text."],
  ["retries", "a failed request is tried again by itself."],
  ["disable_keepalive", "connections are kept, and one that the BMC closes is opened again."],
]);

function listenOf({ address = "", port }: IdracConfig): string {
  const host = address.replace(/^\[(.*)\]$/, "$1");
  const listen = `${isIPv6(host) ? `[${host}]` : host === "0.0.0.0" ? "" : host}:${port || DEFAULT_PORT}`;
  parseListen(listen);
  return listen;
}

function addressOf(host: string, { scheme, port }: IdracLogin): string {
  const withItsPort = port ? withPort(host, String(port)) : isIPv6(host) ? `[${host}]` : host;
  const address = scheme === "http" ? `http://${withItsPort}` : withItsPort;
  originOf(address);
  return address;
}

/** idrac_exporter checks no certificate unless it is told to. Pinning the first one needs no more set-up than that. */
function tlsOf({ http = {} }: IdracLogin, folder: string): TlsSpec {
  const { insecure_skip_verify: skips, ca_file, allow_legacy_rsa_kex } = http;
  const isStrict = skips === false || (skips === undefined && Boolean(ca_file));
  return {
    mode: isStrict ? "strict" : skips ? "insecure" : "first_use",
    ...(isStrict && ca_file && { ca_file: resolve(folder, ca_file) }),
    ...(allow_legacy_rsa_kex && { legacy: true }),
  };
}

/** A host's entry inherits nothing from `default`, and a target does inherit from `defaults`. */
function ownTls(tls: TlsSpec, defaults: TlsSpec, leave: Leave): { tls?: TlsSpec } {
  if (isDeepStrictEqual(tls, defaults)) return {};
  if (tls.mode === "strict" && !tls.ca_file && defaults.ca_file)
    leave(["http"], "this host takes the default ca_file in place of the system's issuers. Give it a tls.ca_file.");
  return { tls: { ...(defaults.legacy && { legacy: false }), ...tls } };
}

/** `default` and the named logins serve hosts that a scrape names, and such a host is only given credentials. */
function leaveConnection(login: IdracLogin, leave: Leave): void {
  if (login.scheme === "http")
    leave(["scheme"], "a host that a scrape names is read over HTTPS. List such hosts under targets, with http://.");
  if (login.port && login.port !== 443) leave(["port"], "write the port into each target's address, as HOST:PORT.");
}

function webConfigOf({ tls }: IdracConfig, origin: Origin): object | undefined {
  if (!tls?.enabled) return undefined;
  if (!tls.cert_file || !tls.key_file) throw origin.errorAt(["tls"], "is enabled, and needs cert_file and key_file.");
  const [cert_file, key_file] = [tls.cert_file, tls.key_file].map((file) => resolve(origin.folder, file));
  return { tls_server_config: { cert_file, key_file } };
}

/** `allow` lists the networks and host names that a scrape may name, which idrac_exporter does not limit. */
export function convertIdrac(file: YamlFile, variables: Variables, allow: readonly string[]): Conversion {
  const { config: old, otherKeys } = readIdracFile(file, variables);
  const origin: Origin = { folder: dirname(file.name), errorAt: file.errorAt };
  const leftOut: string[] = [];
  const leaveAt =
    (...start: Place): Leave =>
    (place: Place, reason: string): void =>
      void leftOut.push(`${[...start, ...place].join(".")}: ${reason}`);
  const leave = leaveAt();
  for (const place of otherKeys) leave(place, REASONS.get(String(place.at(-1))) ?? "this key is not known.");

  const auths = new ConvertedAuths(variables);
  const { default: fallback, ...hosts } = old.hosts ?? {};
  const defaultTls = tlsOf(fallback ?? {}, origin.folder);
  for (const section of ["auths", "groups"] as const) {
    for (const [name, login] of Object.entries(old[section] ?? {})) {
      const given = auths.add(name, login, within(origin, section, name), true);
      if (given !== name || section === "groups")
        leave([section, name], `a scrape now asks for it with auth=${given}.`);
      leaveConnection(login, leaveAt(section, name));
      if (login.http && !isDeepStrictEqual(tlsOf(login, origin.folder), defaultTls))
        leave([section, name, "http"], "an auth holds only credentials. Set tls under defaults, or on each target.");
    }
  }
  const defaultAuth = fallback && auths.add("default", fallback, within(origin, "hosts", "default"), true);
  if (fallback) leaveConnection(fallback, leaveAt("hosts", "default"));
  if (allow.length === 0 && auths.specs.size > 0)
    leave(
      [fallback ? "hosts.default" : old.auths ? "auths" : "groups"],
      "a scrape may name only the hosts under targets. For others, list their networks in on_demand.allow, or convert with --allow.",
    );

  const targets = Object.entries(hosts).map(([name, login]): TargetSpec => {
    const place = within(origin, "hosts", name);
    const address = at(place, [], () => addressOf(name, login));
    const auth = auths.add(name, login, place, false);
    return {
      ...(address !== name && { name }),
      address,
      ...(auth !== defaultAuth && { auth }),
      ...ownTls(tlsOf(login, origin.folder), defaultTls, leaveAt("hosts", name)),
    };
  });
  const { default_target: name, https_proxy: proxy, timeout, concurrency } = old;
  if (name && fallback && !Object.hasOwn(hosts, name))
    targets.push({ name, address: at(origin, ["default_target"], () => addressOf(name, fallback)) });
  if (name) leave(["default_target"], "/metrics with no target serves every target.");
  if (auths.specs.size === 0) leave(["hosts"], "there is no login. If CONFIG_ variables give one, add it under auths.");
  if (concurrency && concurrency > MAX_CONCURRENCY) leave(["concurrency"], `it is lowered to ${MAX_CONCURRENCY}.`);

  const config: ConfigSpec = {
    listen: at(origin, ["address"], () => listenOf(old)),
    state_dir: "state",
    auths: Object.fromEntries(auths.specs),
    defaults: {
      ...(defaultAuth && { auth: defaultAuth }),
      tls: defaultTls,
      ...(timeout && { timeout: `${timeout}s` }),
      ...(concurrency && { concurrency: Math.min(concurrency, MAX_CONCURRENCY) }),
      ...(proxy && { proxy: proxy.includes("://") ? proxy : `http://${proxy}` }),
    },
    targets,
    ...(allow.length > 0 && { on_demand: { allow } }),
  };
  return { config, webConfig: webConfigOf(old, origin), passwords: auths.passwords, leftOut };
}
