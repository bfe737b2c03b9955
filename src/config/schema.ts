/** The configuration file as written, and its JSON Schema. docs/configuration.md explains each key. */
import { CIPHER_SUITES, type IpmiSettings, PRIVILEGES, PROTOCOLS, type Protocol } from "../collectors/collector.ts";
import { MAX_DOCUMENTS } from "../files/import-limits.ts";
import { LABEL_NAME, listOf, mapping, type Schema } from "../input/schema.ts";

/** A secret comes from one of three keys: NAME, NAME_file or NAME_env. */
export type SecretKeys<Name extends string> = { readonly [Key in Name | `${Name}_file` | `${Name}_env`]?: string };

export interface AuthSpec extends SecretKeys<"password">, SecretKeys<"token"> {
  readonly username?: string;
  readonly method?: "auto" | "session" | "basic";
}

export interface TlsSpec {
  readonly mode?: "strict" | "first_use" | "insecure";
  readonly ca_file?: string;
  readonly fingerprint?: string;
  readonly server_name?: string;
  readonly legacy?: boolean;
}

export interface IpmiSpec {
  readonly cipher_suite?: number;
  readonly privilege?: IpmiSettings["privilege"];
}

export interface SettingsSpec {
  readonly protocol?: Protocol;
  readonly ipmi?: IpmiSpec;
  readonly auth?: string | readonly string[];
  readonly tls?: TlsSpec;
  readonly labels?: Readonly<Record<string, string>>;
  readonly interval?: string;
  readonly discovery_interval?: string;
  readonly max_age?: string;
  readonly timeout?: string;
  readonly concurrency?: number;
  readonly max_documents?: number;
  readonly expand?: boolean;
  readonly events?: boolean;
  readonly proxy?: string;
  readonly rules?: readonly string[];
  readonly excludes?: readonly string[];
}

export interface TargetSpec extends SettingsSpec {
  readonly name?: string;
  readonly address: string;
}

export interface OnDemandSpec {
  readonly allow: readonly string[];
  readonly max_targets?: number;
  readonly idle_timeout?: string;
}

export interface OtlpSpec {
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly headers_file?: string;
  readonly timeout?: string;
  readonly tls?: {
    readonly mode?: "strict" | "insecure";
    readonly ca_file?: string;
    readonly server_name?: string;
    readonly cert_file?: string;
    readonly key_file?: string;
  };
}

export interface TargetUrlSpec {
  readonly url: string;
  readonly refresh_interval?: string;
  readonly timeout?: string;
  readonly address_label?: string;
  readonly authorization?: SecretKeys<"credentials"> & { readonly type?: string };
  readonly basic_auth?: SecretKeys<"password"> & { readonly username: string };
  readonly tls?: OtlpSpec["tls"];
}

export interface ForwardSpec {
  readonly file?: string;
  readonly otlp?: OtlpSpec;
}

export interface ConfigSpec {
  readonly listen?: string;
  readonly admin?: SecretKeys<"token">;
  readonly viewer?: SecretKeys<"token">;
  readonly state_dir?: string;
  /** Not a key of the file: with flags, pins are kept even where there is no state folder. */
  readonly pinFolder?: string;
  readonly max_discoveries?: number;
  readonly auths?: Readonly<Record<string, AuthSpec>>;
  readonly defaults?: SettingsSpec;
  readonly targets?: readonly TargetSpec[];
  readonly target_files?: readonly string[];
  readonly target_urls?: readonly TargetUrlSpec[];
  readonly on_demand?: OnDemandSpec;
  readonly forward?: ForwardSpec;
}

export const MAX_TARGETS = 100_000;
export const TOO_MANY_TARGETS: string = `there are more targets than the limit of ${MAX_TARGETS}. Split them among several configurations.`;
export const MAX_CONCURRENCY = 32;
const MAX_DISCOVERIES = 10_000;

/** A template that renders nothing must not turn a pin off, or exclude every path. */
const FILLED: Schema = { type: "string", minLength: 1 };

function words(description: string): Schema {
  return { ...FILLED, description };
}

function flag(description: string): Schema {
  return { type: "boolean", description };
}

function whole(description: string, maximum: number): Schema {
  return { type: "integer", minimum: 1, maximum, description };
}

function secretKeys(name: string): Record<string, Schema> {
  return {
    [name]: words(`The ${name} itself.`),
    [`${name}_file`]: words(`A file that holds the ${name}.`),
    [`${name}_env`]: words(`An environment variable that holds the ${name}.`),
  };
}

function duration(description: string): Schema {
  return {
    type: ["string", "number"],
    description: `${description} Such as 200ms, 30s, 5m or 1h; a bare number is seconds.`,
  };
}

export const CIPHER_SUITE: Schema = { type: "integer", enum: CIPHER_SUITES, description: "By default 3, then 17." };
export const PRIVILEGE: Schema = { enum: PRIVILEGES, description: "The IPMI session's level. By default user." };

export const SETTINGS: Readonly<Record<string, Schema>> = {
  protocol: { enum: PROTOCOLS, description: "By default redfish." },
  ipmi: mapping({ cipher_suite: CIPHER_SUITE, privilege: PRIVILEGE }),
  auth: {
    ...FILLED,
    type: ["string", "array"],
    items: FILLED,
    minItems: 1,
    description: "The name of an entry in auths, or none. Several in a list are tried in order.",
  },
  tls: mapping({
    mode: { enum: ["strict", "first_use", "insecure"] },
    ca_file: words("A PEM file with the issuers to trust."),
    fingerprint: words("The SHA-256 fingerprint of the one certificate to trust."),
    server_name: words("The name to expect in the certificate."),
    legacy: flag("Allows TLS 1.0 and weak ciphers."),
  }),
  labels: {
    type: "object",
    propertyNames: LABEL_NAME,
    additionalProperties: { type: "string" },
    description: "Added to every series of the target.",
  },
  interval: duration("Time between refreshes."),
  discovery_interval: duration("Time between discoveries."),
  max_age: duration("How long series are served after the last good crawl."),
  timeout: duration("The deadline of one whole request."),
  concurrency: whole("Requests to the BMC at once.", MAX_CONCURRENCY),
  max_documents: whole("The most documents that discovery reads.", MAX_DOCUMENTS),
  expand: flag("Uses $expand where the BMC offers it."),
  events: flag("Follows the BMC's event stream."),
  proxy: words("The URL of an HTTP proxy to reach the BMC through, or none."),
  rules: { ...listOf(FILLED, "Rule files, and builtin for the built-in pack."), minItems: 1 },
  excludes: listOf(FILLED, "Regular expressions for paths that are never read."),
};

const TARGET_SCHEMA: Schema = mapping(
  {
    name: words("The target label. The default is the address."),
    address: words("A host name or IP address, with a port or as a URL."),
    ...SETTINGS,
  },
  ["address"],
);

const CLIENT_TLS: Schema = mapping({
  mode: { enum: ["strict", "insecure"] },
  ca_file: words("A PEM file with the issuers to trust."),
  server_name: words("The name to expect in the certificate."),
  cert_file: words("A PEM file with a client certificate."),
  key_file: words("A PEM file with its private key."),
});

const TARGET_URL_SCHEMA: Schema = mapping(
  {
    url: words("A server of Prometheus's HTTP discovery."),
    refresh_interval: duration("Time between requests."),
    timeout: duration("The deadline of one whole request."),
    address_label: words("The label that holds the BMC's address. An entry without it is skipped."),
    authorization: {
      ...mapping({ type: words("By default Bearer. NetBox's is Token."), ...secretKeys("credentials") }),
      writeOnly: true,
    },
    basic_auth: {
      ...mapping({ username: words("The account."), ...secretKeys("password") }, ["username"]),
      writeOnly: true,
    },
    tls: CLIENT_TLS,
  },
  ["url"],
);

const FORWARD_SCHEMA: Schema = mapping({
  file: words('A file that gets each entry of the history as a line of JSON, or "-" for standard output.'),
  otlp: mapping(
    {
      url: words("Where to post OTLP logs, such as http://loki:3100/otlp/v1/logs."),
      headers: {
        type: "object",
        additionalProperties: { type: "string" },
        description: "Sent with each request.",
        writeOnly: true,
      },
      headers_file: words('A file with more headers, each on a line as "Name: value".'),
      timeout: duration("The deadline of one whole request."),
      tls: CLIENT_TLS,
    },
    ["url"],
  ),
});

export const CONFIG_SCHEMA: Schema = {
  title: "hw-exporter configuration",
  ...mapping({
    listen: words("The address to serve on, such as :9105."),
    admin: { ...mapping(secretKeys("token")), writeOnly: true },
    viewer: { ...mapping(secretKeys("token")), writeOnly: true },
    state_dir: words("A folder in which snapshots, pinned certificates and the history survive a restart."),
    max_discoveries: whole("Discoveries that run at once.", MAX_DISCOVERIES),
    auths: {
      type: "object",
      additionalProperties: {
        ...mapping({
          username: words("The BMC account."),
          ...secretKeys("password"),
          ...secretKeys("token"),
          method: { enum: ["auto", "session", "basic"] },
        }),
        writeOnly: true,
      },
    },
    defaults: mapping(SETTINGS),
    targets: listOf(TARGET_SCHEMA),
    target_files: listOf(
      FILLED,
      "Files of targets, or patterns for them: file_sd YAML or JSON, CSV, or a list of hosts.",
    ),
    target_urls: listOf(TARGET_URL_SCHEMA, "Servers that list targets."),
    on_demand: mapping(
      {
        allow: listOf(FILLED, "The networks and host names that a scrape may add as targets."),
        max_targets: whole("The most targets that scrapes may add.", MAX_TARGETS),
        idle_timeout: duration("How long such a target lasts after its last scrape."),
      },
      ["allow"],
    ),
    forward: FORWARD_SCHEMA,
  }),
};
