/** A configuration, from its file to one validated value. */
import { dirname, resolve } from "node:path";
import type { Secret } from "../collect/secret.ts";
import { checker } from "../input/schema.ts";
import { readYaml, type YamlFile } from "../input/yaml.ts";
import { CONFIG_SCHEMA, type ConfigSpec } from "./schema.ts";
import { type Environment, Sources } from "./sources.ts";
import {
  at,
  baseProfile,
  type Origin,
  outside,
  overlay,
  resolveAuth,
  resolveTarget,
  type TargetConfig,
  within,
} from "./targets.ts";
import { type ListenAddress, parseDuration, parseListen } from "./values.ts";

export interface Config {
  readonly listen: ListenAddress;
  /** Without one, the admin API is off. */
  readonly adminToken: Secret | undefined;
  readonly maxDiscoveries: number;
  readonly targets: readonly TargetConfig[];
}

export const DEFAULT_LISTEN = ":9105";
const DEFAULT_MAX_DISCOVERIES = 32;

const checkConfig = checker<ConfigSpec>(CONFIG_SCHEMA);

export function resolveConfig(spec: ConfigSpec, origin: Origin, environment: Environment): Config {
  const sources = new Sources(environment);
  const auths = new Map(
    Object.entries(spec.auths ?? {}).map(([name, auth]) => [
      name,
      at(origin, ["auths", name], () => resolveAuth(auth, sources, origin.folder)),
    ]),
  );
  const context = { sources, auths };
  const defaults = overlay(baseProfile(sources), spec.defaults ?? {}, context, within(origin, "defaults"));

  const targets = new Map<string, TargetConfig>();
  for (const [index, written] of (spec.targets ?? []).entries()) {
    const here = within(origin, "targets", index);
    const target = resolveTarget(written, defaults, context, here);
    if (targets.has(target.name))
      throw here.errorAt([], `another target is named "${target.name}" too. Give each its own name.`);
    targets.set(target.name, target);
  }
  return {
    listen: at(origin, ["listen"], () => parseListen(spec.listen ?? DEFAULT_LISTEN)),
    adminToken: at(origin, ["admin"], () => sources.secret(spec.admin ?? {}, "token", origin.folder)),
    maxDiscoveries: spec.max_discoveries ?? DEFAULT_MAX_DISCOVERIES,
    targets: [...targets.values()],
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
