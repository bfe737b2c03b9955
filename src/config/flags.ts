/** A configuration for one BMC, from command-line flags or from monitor-hw's files. */
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import type { IpmiSettings, Protocol } from "../collectors/collector.ts";
import { InputError } from "../input/errors.ts";
import { whereInJson } from "../input/json.ts";
import { readText } from "../input/text.ts";
import type { Place } from "../input/yaml.ts";
import { dig } from "../snapshot/json.ts";
import { originOf } from "./address.ts";
import { type Config, resolveConfig } from "./config.ts";
import type { AuthSpec, TargetSpec } from "./schema.ts";
import { type Environment, MAX_SECRET_BYTES } from "./sources.ts";
import { at, outside } from "./targets.ts";

export const PASSWORD_VARIABLE = "HW_EXPORTER_PASSWORD";
export const TOKEN_VARIABLE = "HW_EXPORTER_TOKEN";
export const ADMIN_TOKEN_VARIABLE = "HW_EXPORTER_ADMIN_TOKEN";

export interface TargetFlags {
  readonly protocol?: Protocol;
  readonly cipherSuite?: string;
  readonly privilege?: IpmiSettings["privilege"];
  readonly username?: string;
  readonly passwordFile?: string;
  readonly tokenFile?: string;
  readonly insecure?: boolean;
  readonly trustFirstUse?: boolean;
  readonly stateDir?: string;
  readonly caFile?: string;
  readonly fingerprint?: string;
  readonly legacyTls?: boolean;
  readonly timeout?: string;
  readonly interval?: string;
  readonly rules?: readonly string[];
}

const FLAG_NAMES: Readonly<Record<string, string>> = {
  tls: "--trust-first-use, --insecure, --ca-file, --fingerprint or --legacy-tls",
  ipmi: "--cipher-suite or --privilege",
  ca_file: "--ca-file",
  fingerprint: "--fingerprint",
  timeout: "--timeout",
  interval: "--interval",
};

/** Where --trust-first-use keeps its pins without --state-dir, by the XDG convention. */
export function defaultPinFolder({ XDG_STATE_HOME: base = "" }: Environment): string {
  return join(isAbsolute(base) ? base : join(homedir(), ".local", "state"), "hw-exporter");
}

function errorAt(place: Place, problem: string): InputError {
  const flag = FLAG_NAMES[String(place.at(-1))];
  return new InputError(flag ? `${flag}: ${problem}` : problem);
}

function authFrom({ username, passwordFile, tokenFile }: TargetFlags, environment: Environment): AuthSpec | undefined {
  if (tokenFile) return { token_file: tokenFile };
  if (!username) {
    if (passwordFile || environment[PASSWORD_VARIABLE])
      throw new InputError("there is a password but no user. Add --username.");
    return environment[TOKEN_VARIABLE] ? { token_env: TOKEN_VARIABLE } : undefined;
  }
  if (passwordFile) return { username, password_file: passwordFile };
  if (!environment[PASSWORD_VARIABLE])
    throw new InputError(`there is no password. Set ${PASSWORD_VARIABLE}, or give --password-file.`);
  return { username, password_env: PASSWORD_VARIABLE };
}

function singleTarget(
  address: string,
  auth: AuthSpec | undefined,
  flags: TargetFlags,
  environment: Environment,
): Config {
  const { protocol, cipherSuite, privilege, insecure, caFile, fingerprint, legacyTls, timeout, interval, rules } =
    flags;
  const { trustFirstUse, stateDir } = flags;
  const mode = trustFirstUse ? "first_use" : insecure ? "insecure" : "strict";
  const target: TargetSpec = {
    address,
    auth: auth ? "bmc" : "none",
    protocol,
    ...((cipherSuite || privilege) && {
      ipmi: { cipher_suite: cipherSuite ? Number(cipherSuite) : undefined, privilege },
    }),
    ...((mode !== "strict" || caFile || fingerprint || legacyTls) && {
      tls: { mode, ca_file: caFile, fingerprint, legacy: legacyTls },
    }),
    timeout,
    interval,
    rules,
  };
  const admin = environment[ADMIN_TOKEN_VARIABLE] ? { token_env: ADMIN_TOKEN_VARIABLE } : {};
  const pinFolder = trustFirstUse && !stateDir ? defaultPinFolder(environment) : undefined;
  return resolveConfig(
    { admin, state_dir: stateDir, pinFolder, auths: auth ? { bmc: auth } : {}, targets: [target] },
    { folder: "", errorAt },
    environment,
  );
}

export function configFromFlags(address: string, flags: TargetFlags, environment: Environment): Config {
  return singleTarget(address, authFrom(flags, environment), flags, environment);
}

function textInJson(file: string, ...keys: string[]): string {
  const source = readText(file, MAX_SECRET_BYTES);
  let found: unknown;
  try {
    found = dig(JSON.parse(source), ...keys);
  } catch (error) {
    throw new InputError(`${file}: this is not JSON, or it is cut short${whereInJson(source, error)}.`);
  }
  if (typeof found !== "string" || found === "")
    throw new InputError(`${file}: ${keys.join(".")} is missing, or is not text in quotes.`);
  return found;
}

/** Like monitor-hw, this checks no certificate, unless a flag says which to trust. */
export function configFromMonitorHw(folder: string, flags: TargetFlags, environment: Environment): Config {
  const addressFile = join(folder, "bmc-address.json");
  const address = textInJson(addressFile, "ipv4", "address");
  at(outside(addressFile), [], () => originOf(address));
  const userFile = join(folder, "bmc-user.json");
  const auth = { username: "support", password: textInJson(userFile, "support", "password", "raw") };
  const config = singleTarget(address, auth, { insecure: !flags.caFile && !flags.fingerprint, ...flags }, environment);
  for (const file of [addressFile, userFile]) config.watched.file(file);
  return { ...config, reread: (): Config => configFromMonitorHw(folder, flags, environment) };
}
