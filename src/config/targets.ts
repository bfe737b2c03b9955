/** One target's settings, laid over the defaults and checked. */
import type { CollectorSettings, IpmiSettings, Protocol, Scope, TlsSettings } from "../collectors/collector.ts";
import type { Credentials } from "../collectors/credentials.ts";
import { ipmiListProblem } from "../collectors/ipmi-login.ts";
import { Secret } from "../collectors/secret.ts";
import { InputError } from "../input/errors.ts";
import { matchAny } from "../input/pattern.ts";
import { suggest } from "../input/schema.ts";
import { visible } from "../input/text.ts";
import type { Place } from "../input/yaml.ts";
import { MAX_LABEL_LENGTH } from "../rules/labels.ts";
import { BUILTIN } from "../rules/load.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import { memoize } from "../snapshot/memo.ts";
import { originOf } from "./address.ts";
import { misfitIn, overlayIpmi } from "./protocol.ts";
import type { AuthSpec, SettingsSpec, TargetSpec } from "./schema.ts";
import type { Sources } from "./sources.ts";
import { parseDuration, parseFingerprint } from "./values.ts";

/** All that a target has, but for its name and address. */
export interface Profile {
  readonly protocol: Protocol;
  readonly ipmi: IpmiSettings;
  readonly labels: Readonly<Record<string, string>>;
  /** Undefined if no auth has been named. */
  readonly credentials: readonly Credentials[] | undefined;
  readonly connection: Omit<CollectorSettings, "origin" | "maxAgeMs" | "ipmi">;
  readonly intervalMs: number;
  readonly discoveryIntervalMs: number;
  /** Undefined to follow the interval. */
  readonly maxAgeMs: number | undefined;
  readonly rules: RuleSet;
  readonly excludes: readonly string[];
}

export interface TargetConfig {
  readonly name: string;
  readonly labels: Readonly<Record<string, string>>;
  /** One or more, in the order to try them. */
  readonly credentials: readonly Credentials[];
  readonly settings: CollectorSettings;
  readonly intervalMs: number;
  readonly discoveryIntervalMs: number;
  readonly rules: RuleSet;
  readonly excludes: readonly string[];
}

/** Where settings were written. */
export interface Origin {
  /** Relative paths start here. */
  readonly folder: string;
  errorAt(place: Place, problem: string): InputError;
  /** The file and the line, if it is a file. */
  where?(place: Place): string;
}

export interface Context {
  readonly sources: Sources;
  readonly auths: ReadonlyMap<string, Credentials>;
  /** Where certificates that are trusted at first use are kept. */
  readonly pinFolder?: string | undefined;
}

const NO_CREDENTIALS: Credentials = { name: "none", method: "none", username: "", secret: new Secret("") };
const RESERVED_LABELS = ["target", "resource", "name"];
/** Names and values together. Every series repeats them. */
const MAX_TARGET_LABELS_LENGTH = 2048;
const SHORTEST_DEFAULT_MAX_AGE_MS = 5 * 60_000;

/** Runs `read`, and gives its complaint a place. */
export function at<T>(origin: Origin, place: Place, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? origin.errorAt(place, error.message) : error;
  }
}

/** For a value from a flag, or from a file that is not YAML. */
export function outside(source: string): Origin {
  return { folder: "", errorAt: (_: Place, problem: string): InputError => new InputError(`${source}: ${problem}`) };
}

export function within(origin: Origin, ...start: Place): Origin {
  return {
    folder: origin.folder,
    errorAt: (place: Place, problem: string): InputError => origin.errorAt([...start, ...place], problem),
  };
}

export function resolveAuth(spec: AuthSpec, sources: Sources, folder: string): Credentials {
  const password = sources.secret(spec, "password", folder);
  const token = sources.secret(spec, "token", folder);
  if (token && (password || spec.method)) throw new InputError("give either a token, or a password and its method.");
  if (token && !/^[\x20-\x7e]+$/.test(token.reveal())) throw new InputError("a token must be plain ASCII text.");
  if (token) return { method: "token", username: "", secret: token };
  if (!spec.username || !password)
    throw new InputError(
      "needs a username with one of password, password_file and password_env, or else a token. Quote a password that starts with # or is null.",
    );
  return { method: spec.method ?? "auto", username: spec.username, secret: password };
}

export function baseProfile(sources: Sources): Profile {
  return {
    protocol: "redfish",
    ipmi: { privilege: "user" },
    labels: {},
    credentials: undefined,
    connection: {
      tls: { insecure: false, legacy: false },
      timeoutMs: 30_000,
      concurrency: 4,
      maxDocuments: 10_000,
      expand: true,
      events: false,
    },
    intervalMs: 60_000,
    discoveryIntervalMs: 3_600_000,
    maxAgeMs: undefined,
    rules: sources.rules([BUILTIN], ""),
    excludes: [],
  };
}

function namedAuth(name: string, { auths }: Context): Credentials {
  const found = auths.get(name) ?? (name === "none" ? NO_CREDENTIALS : undefined);
  if (!found) throw new InputError(`there is no "${name}" under auths. ${suggest(name, [...auths.keys(), "none"])}`);
  return found;
}

function parseProxy(typed: string): Secret | undefined {
  if (typed === "none") return undefined;
  if (!URL.canParse(typed) || !/^https?:\/\//i.test(typed) || /%(?![0-9a-f]{2})/i.test(typed))
    throw new InputError("must be a URL such as http://proxy.example.com:3128, or none.");
  return new Secret(typed);
}

function overlayTls(
  base: TlsSettings,
  spec: SettingsSpec["tls"],
  { sources, pinFolder }: Context,
  origin: Origin,
): TlsSettings {
  if (!spec) return base;
  const { mode, ca_file, fingerprint, server_name, legacy } = spec;
  if (mode === "insecure" && (ca_file || fingerprint))
    throw origin.errorAt(
      ["tls"],
      "mode insecure checks nothing, so it cannot go with ca_file or fingerprint. Remove one.",
    );
  if (mode === "first_use" && (ca_file || fingerprint))
    throw origin.errorAt(
      ["tls"],
      "mode first_use finds its own pin, so it cannot go with ca_file or fingerprint. Remove one.",
    );
  if (mode === "first_use" && !pinFolder)
    throw origin.errorAt(["tls", "mode"], "first_use needs a folder to keep the certificates in. Set state_dir.");
  // A target that says whom to trust does so in place of the defaults.
  const trust =
    mode || ca_file || fingerprint
      ? {
          insecure: mode === "insecure",
          ca: mode === "insecure" ? undefined : base.ca,
          fingerprint: undefined,
          pinFolder: mode === "first_use" ? pinFolder : undefined,
        }
      : {};
  return {
    ...base,
    ...trust,
    ...(ca_file && { ca: at(origin, ["tls", "ca_file"], () => sources.certificates(ca_file, origin.folder)) }),
    ...(fingerprint && { fingerprint: at(origin, ["tls", "fingerprint"], () => parseFingerprint(fingerprint)) }),
    serverName: server_name ?? base.serverName,
    legacy: legacy ?? base.legacy,
  };
}

function overlayLabels(base: Profile["labels"], own: Profile["labels"]): Profile["labels"] {
  const pairs = Object.entries({ ...base, ...own }).map(([name, value]) => [name, visible(value)] as const);
  const length = pairs.reduce((sum, [name, value]) => sum + name.length + Math.min(value.length, MAX_LABEL_LENGTH), 0);
  if (length > MAX_TARGET_LABELS_LENGTH)
    throw new InputError(
      `names and values together pass the limit of ${MAX_TARGET_LABELS_LENGTH} characters. Remove some.`,
    );
  return Object.fromEntries(pairs);
}

const excluder = memoize((patterns) => memoize(matchAny(JSON.parse(patterns) as string[])), 1000);

export function overlay(base: Profile, spec: SettingsSpec, context: Context, origin: Origin): Profile {
  function read<Key extends keyof SettingsSpec, T>(
    key: Key,
    parse: (value: NonNullable<SettingsSpec[Key]>) => T,
    otherwise: T,
  ): T {
    const value = spec[key];
    return value === undefined ? otherwise : at(origin, [key], () => parse(value));
  }
  const reserved = RESERVED_LABELS.find((label) => label in (spec.labels ?? {}));
  if (reserved) throw origin.errorAt(["labels", reserved], "the exporter sets this label itself. Choose another name.");
  read("excludes", (patterns) => excluder(JSON.stringify(patterns)), undefined);
  const { connection } = base;
  return {
    protocol: spec.protocol ?? base.protocol,
    ipmi: overlayIpmi(base.ipmi, spec.ipmi),
    labels: read("labels", (own) => overlayLabels(base.labels, own), base.labels),
    credentials: read(
      "auth",
      (names) => [...new Set([names].flat())].map((name) => namedAuth(name, context)),
      base.credentials,
    ),
    connection: {
      tls: overlayTls(connection.tls, spec.tls, context, origin),
      proxy: read("proxy", parseProxy, connection.proxy),
      timeoutMs: read("timeout", parseDuration, connection.timeoutMs),
      concurrency: spec.concurrency ?? connection.concurrency,
      maxDocuments: spec.max_documents ?? connection.maxDocuments,
      expand: spec.expand ?? connection.expand,
      events: spec.events ?? connection.events,
    },
    intervalMs: read("interval", parseDuration, base.intervalMs),
    discoveryIntervalMs: read("discovery_interval", parseDuration, base.discoveryIntervalMs),
    maxAgeMs: read("max_age", parseDuration, base.maxAgeMs),
    rules: read("rules", (names) => context.sources.rules(names, origin.folder), base.rules),
    excludes: spec.excludes ?? base.excludes,
  };
}

export function targetFrom(profile: Profile, address: string, name: string = visible(address)): TargetConfig {
  const { protocol, ipmi, connection, maxAgeMs, credentials = [NO_CREDENTIALS], ...rest } = profile;
  const origin = originOf(address, protocol);
  if (name === "" || name.length > MAX_LABEL_LENGTH || /\p{Cc}/u.test(name) || !name.isWellFormed())
    throw new InputError(`a name must be one line of 1 to ${MAX_LABEL_LENGTH} characters.`);
  return {
    ...rest,
    name,
    credentials,
    settings: {
      ...connection,
      ...(protocol === "ipmi" && { ipmi }),
      origin,
      maxAgeMs: maxAgeMs ?? Math.max(5 * profile.intervalMs, SHORTEST_DEFAULT_MAX_AGE_MS),
    },
  };
}

export function resolveTarget(spec: TargetSpec, defaults: Profile, context: Context, origin: Origin): TargetConfig {
  const profile = overlay(defaults, spec, context, origin);
  at(origin, ["address"], () => originOf(spec.address, profile.protocol));
  const misfit = misfitIn(spec, profile.protocol);
  if (misfit) throw origin.errorAt([misfit[0]], misfit[1]);
  if (!profile.credentials && context.auths.size > 0) {
    throw origin.errorAt(
      [],
      `has no auth. Set auth here or under defaults. ${suggest("", [...context.auths.keys(), "none"])}`,
    );
  }
  const problem = profile.protocol === "ipmi" && ipmiListProblem(profile.credentials ?? [NO_CREDENTIALS]);
  if (problem) throw origin.errorAt([], `${problem}.`);
  return at(origin, ["name"], () => targetFrom(profile, spec.address, spec.name && visible(spec.name)));
}

export function scopeOf({ rules, excludes }: Pick<TargetConfig, "rules" | "excludes">): Scope {
  if (excludes.length === 0) return rules;
  const isExcluded = excluder(JSON.stringify(excludes));
  return { roots: rules.roots, wants: (path: string): boolean => rules.wants(path) && !isExcluded(path) };
}
