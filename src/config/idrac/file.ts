/** idrac_exporter's configuration file, as its versions 1 and 2 write it. */
import { InputError } from "../../input/errors.ts";
import { checker, type Schema } from "../../input/schema.ts";
import type { Place, YamlFile } from "../../input/yaml.ts";
import { at } from "../targets.ts";

/** An entry of `hosts`, `auths` or `groups`. */
export interface IdracLogin {
  readonly username?: string;
  readonly password?: string;
  readonly encoded?: boolean;
  readonly scheme?: string;
  readonly port?: number;
  readonly use_basic_auth?: boolean;
  readonly http?: {
    readonly allow_legacy_rsa_kex?: boolean;
    readonly insecure_skip_verify?: boolean;
    readonly ca_file?: string;
  };
}

type Logins = Readonly<Record<string, IdracLogin>>;

export interface IdracConfig {
  readonly address?: string;
  readonly port?: number;
  readonly timeout?: number;
  readonly concurrency?: number;
  readonly https_proxy?: string;
  readonly default_target?: string;
  readonly tls?: { readonly enabled?: boolean; readonly cert_file?: string; readonly key_file?: string };
  readonly hosts?: Logins;
  readonly auths?: Logins;
  readonly groups?: Logins;
}

const TEXT: Schema = { type: "string" };
const FLAG: Schema = { type: "boolean" };
const COUNT: Schema = { type: "integer", minimum: 0 };
const PORT: Schema = { ...COUNT, maximum: 65_535 };

/** Further keys are allowed, since each is named as left out. */
function keys(properties: Readonly<Record<string, Schema>>): Schema {
  return { type: "object", properties };
}

const LOGINS: Schema = {
  type: "object",
  additionalProperties: keys({
    username: TEXT,
    password: TEXT,
    encoded: FLAG,
    scheme: { enum: ["", "http", "https"] },
    port: PORT,
    use_basic_auth: FLAG,
    http: keys({ allow_legacy_rsa_kex: FLAG, insecure_skip_verify: FLAG, ca_file: TEXT }),
  }),
};

const SCHEMA: Schema = keys({
  address: TEXT,
  port: PORT,
  timeout: COUNT,
  concurrency: COUNT,
  https_proxy: TEXT,
  default_target: TEXT,
  tls: keys({ enabled: FLAG, cert_file: TEXT, key_file: TEXT }),
  hosts: LOGINS,
  auths: LOGINS,
  groups: LOGINS,
});

const check = checker<IdracConfig>(SCHEMA);

export interface Variables {
  readonly values: Readonly<Record<string, string | undefined>>;
  /** Whether `$NAME` is a reference too. `${NAME}` always is. */
  readonly bare: boolean;
}

function references({ bare }: Variables): RegExp {
  return bare ? /\$\{(\w+)\}|\$(\w+)/g : /\$\{(\w+)\}/g;
}

/** The variable that the whole text refers to. */
export function variableIn(text: string, variables: Variables): string | undefined {
  const [first] = text.matchAll(references(variables));
  return first?.[0] === text ? (first[1] ?? first[2]) : undefined;
}

/** The error does not name the variable, since it may be a piece of a password. */
export function expand(text: string, variables: Variables): string {
  return text.replace(references(variables), (_, braced?: string, bare?: string) => {
    const value = variables.values[braced ?? bare ?? ""];
    if (typeof value !== "string")
      throw new InputError("refers to an environment variable that is not set. Set it for this command.");
    return value;
  });
}

function isMapping(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export interface IdracFile {
  /** References to variables are filled in, but for those in passwords. */
  readonly config: IdracConfig;
  /** The keys that `config` does not describe. */
  readonly otherKeys: readonly Place[];
}

export function readIdracFile(file: YamlFile, variables: Variables): IdracFile {
  const otherKeys: Place[] = [];
  function known(value: unknown, schema: Schema, place: Place): unknown {
    if (typeof value === "string" && place.at(-1) !== "password")
      return at({ folder: "", errorAt: file.errorAt }, place, () => expand(value, variables));
    if (!isMapping(value) || schema.type !== "object") return value;
    const { properties = {}, additionalProperties } = schema;
    const entries = Object.entries(value).flatMap(([key, item]) => {
      const inner: Schema | undefined = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
      if (!inner) otherKeys.push([...place, key]);
      return inner ? [[key, known(item, inner, [...place, key])]] : [];
    });
    return Object.fromEntries(entries);
  }
  const config = check({ ...file, value: known(file.value, SCHEMA, []) });
  if (Object.keys(config).length === 0)
    throw new InputError(
      `${file.name}: this is not idrac_exporter's configuration, which has keys such as hosts and port.`,
    );
  return { config, otherKeys };
}
