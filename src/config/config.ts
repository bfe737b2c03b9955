/** A configuration, from its file to one validated value. */
import { dirname, resolve } from "node:path";
import type { Credentials } from "../collectors/credentials.ts";
import type { Secret } from "../collectors/secret.ts";
import type { Matcher } from "../input/pattern.ts";
import { checker } from "../input/schema.ts";
import { readYaml, type YamlFile } from "../input/yaml.ts";
import { allowList } from "./allow.ts";
import { type ForwardSettings, resolveForward } from "./forward.ts";
import { CONFIG_SCHEMA, type ConfigSpec, MAX_TARGETS, type OnDemandSpec, TOO_MANY_TARGETS } from "./schema.ts";
import { type Environment, Sources } from "./sources.ts";
import { readTargetFile, type WrittenTarget } from "./target-files.ts";
import {
  at,
  baseProfile,
  type Context,
  type Origin,
  outside,
  overlay,
  type Profile,
  resolveAuth,
  resolveTarget,
  type TargetConfig,
  within,
} from "./targets.ts";
import { type ListenAddress, parseDuration, parseListen } from "./values.ts";
import type { Watched } from "./watched.ts";

export interface OnDemand {
  readonly allows: Matcher;
  readonly maxTargets: number;
  readonly idleMs: number;
  readonly profile: Profile;
  readonly auths: ReadonlyMap<string, Credentials>;
}

export interface Config {
  readonly listen: ListenAddress;
  /** Without either token, the API is off. */
  readonly adminToken: Secret | undefined;
  readonly viewerToken: Secret | undefined;
  readonly stateDir: string | undefined;
  readonly maxDiscoveries: number;
  /** Those of every shard. */
  readonly targets: readonly TargetConfig[];
  readonly onDemand: OnDemand | undefined;
  readonly forward: ForwardSettings;
  readonly watched: Watched;
  /** The same configuration text, with the files that it names read again. */
  reread(): Config;
}

const DEFAULT_LISTEN = ":9105";
const DEFAULT_MAX_DISCOVERIES = 32;
const DEFAULT_MAX_ON_DEMAND = 1000;

const checkConfig = checker<ConfigSpec>(CONFIG_SCHEMA);

function resolveTargets(spec: ConfigSpec, defaults: Profile, context: Context, origin: Origin): TargetConfig[] {
  const files = new Set(
    (spec.target_files ?? []).flatMap((pattern) => context.sources.watched.glob(pattern, origin.folder)),
  );
  const inline = (spec.targets ?? []).map(
    (one, index): WrittenTarget => ({ spec: one, origin: within(origin, "targets", index) }),
  );
  const targets = new Map<string, TargetConfig>();
  function add({ spec: one, origin: place }: WrittenTarget): void {
    if (targets.size === MAX_TARGETS) throw place.errorAt([], TOO_MANY_TARGETS);
    const target = resolveTarget(one, defaults, context, place);
    if (targets.has(target.name))
      throw place.errorAt([], `another target is named "${target.name}" too. Give each its own name.`);
    targets.set(target.name, target);
  }
  for (const written of inline) add(written);
  for (const file of files) for (const written of readTargetFile(file)) add(written);
  return [...targets.values()];
}

function resolveOnDemand(spec: OnDemandSpec, profile: Profile, { auths }: Context, origin: Origin): OnDemand {
  return {
    allows: at(origin, ["allow"], () => allowList(spec.allow)),
    maxTargets: spec.max_targets ?? DEFAULT_MAX_ON_DEMAND,
    idleMs: at(origin, ["idle_timeout"], () => parseDuration(spec.idle_timeout ?? "15m")),
    profile,
    auths,
  };
}

function resolveTokens(spec: ConfigSpec, sources: Sources, origin: Origin): Pick<Config, "adminToken" | "viewerToken"> {
  const [adminToken, viewerToken] = (["admin", "viewer"] as const).map((key) =>
    at(origin, [key], () => sources.secret(spec[key] ?? {}, "token", origin.folder)),
  );
  if (adminToken && viewerToken?.matches(adminToken.reveal()))
    throw origin.errorAt(["viewer"], "has the same token as admin. Give it one of its own.");
  return { adminToken, viewerToken };
}

export function resolveConfig(spec: ConfigSpec, origin: Origin, environment: Environment): Config {
  const sources = new Sources(environment);
  const auths = new Map(
    Object.entries(spec.auths ?? {}).map(([name, auth]) => [
      name,
      { ...at(origin, ["auths", name], () => resolveAuth(auth, sources, origin.folder)), name },
    ]),
  );
  const stateDir = spec.state_dir && resolve(origin.folder, spec.state_dir);
  const context = { sources, auths, pinFolder: stateDir ?? spec.pinFolder };
  const defaults = overlay(baseProfile(sources), spec.defaults ?? {}, context, within(origin, "defaults"));
  return {
    targets: resolveTargets(spec, defaults, context, origin),
    listen: at(origin, ["listen"], () => parseListen(spec.listen ?? DEFAULT_LISTEN)),
    ...resolveTokens(spec, sources, origin),
    stateDir,
    maxDiscoveries: spec.max_discoveries ?? DEFAULT_MAX_DISCOVERIES,
    onDemand: spec.on_demand && resolveOnDemand(spec.on_demand, defaults, context, within(origin, "on_demand")),
    forward: resolveForward(spec.forward ?? {}, sources, within(origin, "forward")),
    watched: sources.watched,
    reread: (): Config => resolveConfig(spec, origin, environment),
  };
}

/** `interval` replaces the one under `defaults`. */
export function configFrom(file: YamlFile, environment: Environment, interval?: string): Config {
  const written = checkConfig(file);
  if (interval !== undefined) at(outside("--interval"), [], () => parseDuration(interval));
  const spec = interval === undefined ? written : { ...written, defaults: { ...written.defaults, interval } };
  return resolveConfig(spec, { folder: dirname(resolve(file.name)), errorAt: file.errorAt }, environment);
}

export function loadConfig(file: string, environment: Environment, interval?: string): Config {
  return configFrom(readYaml(file), environment, interval);
}
