/** The file of --web.config.file, in exporter-toolkit's format. docs/security.md explains each key. */
import { dirname, resolve } from "node:path";
import { Secret } from "../collectors/secret.ts";
import { checker, mapping, type Schema } from "../input/schema.ts";
import { MIB, readText } from "../input/text.ts";
import { parseYaml } from "../input/yaml.ts";
import { at, type Origin, within } from "./targets.ts";
import { parseDuration } from "./values.ts";
import { Watched } from "./watched.ts";
import { resolveWebTls, WEB_TLS_SCHEMA, type WebTls, type WebTlsSpec } from "./web-tls.ts";

interface WebSpec {
  readonly tls_server_config?: WebTlsSpec;
  readonly http_server_config?: { readonly headers?: Readonly<Record<string, string>> };
  readonly basic_auth_users?: Readonly<Record<string, string>>;
  readonly rate_limit?: { readonly interval?: string; readonly burst?: number };
}

export interface RateLimit {
  readonly intervalMs: number;
  readonly burst: number;
}

/** Each user's bcrypt hash. */
export type Users = ReadonlyMap<string, Secret>;

export interface WebConfig {
  readonly tls: WebTls | undefined;
  readonly headers: Readonly<Record<string, string>>;
  readonly users: Users;
  readonly rateLimit: RateLimit | undefined;
}

/** What an empty file means, and no file. */
export const OPEN_WEB: WebConfig = { tls: undefined, headers: {}, users: new Map(), rateLimit: undefined };

/** Each step doubles the time. This one takes seconds. */
const MAX_BCRYPT_COST = 16;

const HEADER_VALUE: Schema = { type: "string", pattern: "^[\\t -~]*\\n?$", title: "one line of ASCII text" };

const checkWebSpec = checker<WebSpec>(
  mapping({
    tls_server_config: WEB_TLS_SCHEMA,
    http_server_config: mapping({
      // Without effect: every client falls back to HTTP/1.1.
      http2: { type: "boolean" },
      headers: mapping({
        "Content-Security-Policy": HEADER_VALUE,
        "Strict-Transport-Security": HEADER_VALUE,
        "X-Content-Type-Options": { enum: ["nosniff"] },
        "X-Frame-Options": { enum: ["deny", "sameorigin"] },
        "X-XSS-Protection": HEADER_VALUE,
      }),
    }),
    basic_auth_users: { type: "object", additionalProperties: { type: "string" } },
    rate_limit: mapping({ interval: { type: "string" }, burst: { type: "integer", minimum: 0 } }),
  }),
);

function resolveUsers(spec: Readonly<Record<string, string>>, origin: Origin): Users {
  const written = Object.entries(spec);
  // A template that renders no hash must not open the door.
  if (written.length === 0)
    throw origin.errorAt([], "no user has a hash. Add one, or remove this section to let everyone in.");
  for (const [name, hash] of written) {
    // The name is not echoed: it is most likely htpasswd's NAME:HASH.
    if (name.includes(":")) throw origin.errorAt([], "a name cannot hold a colon. Write NAME: HASH, with a space.");
    const cost = Number(/^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$/.exec(hash)?.[1]);
    if (!(cost >= 4 && cost <= MAX_BCRYPT_COST)) {
      throw origin.errorAt(
        [name],
        `must be a bcrypt hash with a cost from 4 to ${MAX_BCRYPT_COST}. Make one with: htpasswd -nBC 10 NAME`,
      );
    }
  }
  return new Map(written.map(([name, hash]) => [name, new Secret(hash)]));
}

function resolveRateLimit(spec: WebSpec["rate_limit"], origin: Origin): RateLimit | undefined {
  const { interval = "0", burst = 0 } = spec ?? {};
  if (/^0[a-z]*$/.test(interval)) return undefined;
  if (burst === 0) throw origin.errorAt([], "with no burst, every request would be refused. Set burst to 1 or more.");
  return { intervalMs: at(origin, ["interval"], () => parseDuration(interval)), burst };
}

/** `watched` learns of each file that was tried, even if the configuration is then refused. */
export function loadWebConfig(file: string, watched: Watched = new Watched()): WebConfig {
  watched.file(file);
  const yaml = parseYaml(file, readText(file, MIB));
  if (yaml.value === undefined) return OPEN_WEB;
  const { tls_server_config: tls, http_server_config: http, basic_auth_users: users, rate_limit } = checkWebSpec(yaml);
  const origin = { folder: dirname(resolve(file)), errorAt: yaml.errorAt };
  return {
    tls: tls && resolveWebTls(tls, within(origin, "tls_server_config"), watched),
    headers: Object.fromEntries(Object.entries(http?.headers ?? {}).map(([name, value]) => [name, value.trim()])),
    users: users ? resolveUsers(users, within(origin, "basic_auth_users")) : new Map(),
    rateLimit: resolveRateLimit(rate_limit, within(origin, "rate_limit")),
  };
}
