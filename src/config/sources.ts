/** What a configuration refers to: secrets, certificates and rule files. Each is read once for all targets. */
import { resolve } from "node:path";
import { Secret } from "../collectors/secret.ts";
import { InputError } from "../input/errors.ts";
import { readText } from "../input/text.ts";
import { BUILTIN, loadRules } from "../rules/load.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import { readCertificates } from "./certificates.ts";
import type { SecretKeys } from "./schema.ts";
import { Watched } from "./watched.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

export const MAX_SECRET_BYTES = 64 * 1024;

function checkedSecret(value: string, source: string): Secret {
  // Editors and `echo` add a line end. Spaces may be part of a password.
  const lineEnd = value.slice(value.trimEnd().length).search(/[\r\n]/);
  const end = lineEnd < 0 ? value.length : value.trimEnd().length + lineEnd;
  const line = value.slice(0, end);
  if (line === "") throw new InputError(`${source} is empty.`);
  if (/[\r\n]/.test(line)) throw new InputError(`${source} has more than one line. It must hold the secret alone.`);
  return new Secret(line);
}

export class Sources {
  readonly #environment: Environment;
  readonly #certificates = new Map<string, string>();
  readonly #ruleSets = new Map<string, RuleSet>();
  readonly watched: Watched = new Watched();

  constructor(environment: Environment) {
    this.#environment = environment;
  }

  /** Undefined if none of the secret's three keys is there. */
  secret<Name extends string>(spec: SecretKeys<Name>, name: Name, folder: string): Secret | undefined {
    const [value, file, variable] = [spec[name], spec[`${name}_file`], spec[`${name}_env`]];
    if ([value, file, variable].filter((given) => given !== undefined).length > 1)
      throw new InputError(`give only one of ${name}, ${name}_file and ${name}_env.`);
    if (file !== undefined) {
      const path = resolve(folder, file);
      this.watched.file(path);
      return checkedSecret(readText(path, MAX_SECRET_BYTES), path);
    }
    if (variable === undefined) return value === undefined ? undefined : checkedSecret(value, `the ${name}`);
    // A secret typed here by mistake must not be echoed.
    const shown = /^[A-Z][A-Z0-9_]*$/.test(variable)
      ? `the environment variable ${variable}`
      : `the environment variable that ${name}_env names`;
    const found = this.#environment[variable];
    if (found === undefined) throw new InputError(`${shown} is not set. Set it, or use ${name}_file.`);
    return checkedSecret(found, shown);
  }

  certificates(file: string, folder: string): string {
    const path = resolve(folder, file);
    this.watched.file(path);
    const pem = this.#certificates.get(path) ?? readCertificates(path);
    this.#certificates.set(path, pem);
    return pem;
  }

  rules(names: readonly string[], folder: string): RuleSet {
    const files = names.map((name) => (name === BUILTIN ? name : resolve(folder, name)));
    const rules = this.#ruleSets.get(files.join("\n")) ?? loadRules(files);
    this.#ruleSets.set(files.join("\n"), rules);
    return rules;
  }
}
