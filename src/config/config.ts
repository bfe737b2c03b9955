/** A configuration, from its file to one validated value. */
import { dirname, resolve } from "node:path";
import type { Credentials } from "../collectors/credentials.ts";
import type { Secret } from "../collectors/secret.ts";
import type { Matcher } from "../input/pattern.ts";
import { checker } from "../input/schema.ts";
import { type Place, readYaml, type YamlFile } from "../input/yaml.ts";
import { allowList } from "./allow.ts";
import { type ForwardSettings, resolveForward } from "./forward.ts";
import { CONFIG_SCHEMA, type ConfigSpec, type OnDemandSpec } from "./schema.ts";
import { type Environment, Sources } from "./sources.ts";
import { type KnownLists, resolveTargets, type TargetSet } from "./target-set.ts";
import { resolveTargetUrls, type TargetUrl } from "./target-urls.ts";
import {
  at,
  baseProfile,
  type Context,
  type Origin,
  outside,
  overlay,
  type Profile,
  resolveAuth,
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

export interface Config extends TargetSet {
  readonly listen: ListenAddress;
  /** Without either token, the API is off. */
  readonly adminToken: Secret | undefined;
  readonly viewerToken: Secret | undefined;
  readonly stateDir: string | undefined;
  readonly maxDiscoveries: number;
  readonly targetUrls: readonly TargetUrl[];
  readonly onDemand: OnDemand | undefined;
  readonly forward: ForwardSettings;
  readonly watched: Watched;
  /** The same configuration text, with the files that it names read again. */
  reread(known?: KnownLists): Config;
}

const DEFAULT_LISTEN = ":9105";
const DEFAULT_MAX_DISCOVERIES = 32;
const DEFAULT_MAX_ON_DEMAND = 1000;

const checkConfig = checker<ConfigSpec>(CONFIG_SCHEMA);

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

export function resolveConfig(
  spec: ConfigSpec,
  origin: Origin,
  environment: Environment,
  known: KnownLists = {},
): Config {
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
  const urls = resolveTargetUrls(spec.target_urls ?? [], sources, within(origin, "target_urls"));
  return {
    ...resolveTargets(spec, { defaults, context, origin, urls, stateDir, known }),
    targetUrls: urls,
    listen: at(origin, ["listen"], () => parseListen(spec.listen ?? DEFAULT_LISTEN)),
    ...resolveTokens(spec, sources, origin),
    stateDir,
    maxDiscoveries: spec.max_discoveries ?? DEFAULT_MAX_DISCOVERIES,
    onDemand: spec.on_demand && resolveOnDemand(spec.on_demand, defaults, context, within(origin, "on_demand")),
    forward: resolveForward(spec.forward ?? {}, sources, within(origin, "forward")),
    watched: sources.watched,
    reread: (lists?: KnownLists): Config => resolveConfig(spec, origin, environment, lists),
  };
}

/** `interval` replaces the one under `defaults`. */
export function configFrom(file: YamlFile, environment: Environment, interval?: string, known?: KnownLists): Config {
  const written = checkConfig(file);
  if (interval !== undefined) at(outside("--interval"), [], () => parseDuration(interval));
  const spec = interval === undefined ? written : { ...written, defaults: { ...written.defaults, interval } };
  const where = (place: Place): string => `${file.name}:${file.lineOf(place)}`;
  return resolveConfig(spec, { folder: dirname(resolve(file.name)), errorAt: file.errorAt, where }, environment, known);
}

export function loadConfig(file: string, environment: Environment, interval?: string, known?: KnownLists): Config {
  return configFrom(readYaml(file), environment, interval, known);
}
