/** idrac_exporter's logins as `auths`, with each password in a file of its own. */
import { isUtf8 } from "node:buffer";
import { InputError } from "../../input/errors.ts";
import type { AuthSpec } from "../schema.ts";
import { at, type Origin } from "../targets.ts";
import { expand, type IdracLogin, type Variables, variableIn } from "./file.ts";

function decoded(text: string): string {
  const bytes = Buffer.from(text, "base64");
  if (bytes.toString("base64") !== text.replace(/\s/g, "") || !isUtf8(bytes))
    throw new InputError("is not text in base64, although encoded is true.");
  return bytes.toString();
}

/** Adds a number to a name until it is free. */
function unused(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let number = 2; isTaken(free); number++) free = `${name}-${number}`;
  return free;
}

export class ConvertedAuths {
  readonly specs: Map<string, AuthSpec> = new Map();
  /** By the file's name. */
  readonly passwords: Map<string, string> = new Map();
  readonly #nameOfLogin = new Map<string, string>();
  readonly #variables: Variables;

  constructor(variables: Variables) {
    this.#variables = variables;
  }

  /** Gives the name of the entry in `auths`. Hosts with the same login share one, unless the name must be kept. */
  add(wanted: string, login: IdracLogin, origin: Origin, keepsName: boolean): string {
    const read = (key: "username" | "password", typed: () => string): string =>
      at(origin, [key], () => {
        const text = (login.encoded ? decoded(typed()) : typed()).replace(/[\r\n]+$/, "");
        if (text === "") throw new InputError("is missing. If a CONFIG_ variable gives it, write it into the file.");
        if (/[\r\n\0]/.test(text)) throw new InputError("must be one line of text.");
        return text;
      });
    const username = read("username", () => login.username ?? "");
    const variable = login.encoded ? undefined : variableIn(login.password ?? "", this.#variables);
    const password = variable ? "" : read("password", () => expand(login.password ?? "", this.#variables));
    const key = JSON.stringify([username, password, variable, login.use_basic_auth === true]);
    const shared = this.#nameOfLogin.get(key);
    if (shared !== undefined && !keepsName) return shared;

    const name = unused(wanted, (one) => one === "none" || this.specs.has(one));
    // In lower case, since some file systems take two names that differ only in case for one.
    const plainName = name
      .toLowerCase()
      .replace(/[^a-z0-9.-]+|^\./g, "_")
      .slice(0, 100);
    const file = unused(`passwords/${plainName || "_"}`, (one) => this.passwords.has(one));
    if (!variable) this.passwords.set(file, password);
    this.specs.set(name, {
      username,
      ...(variable ? { password_env: variable } : { password_file: file }),
      ...(login.use_basic_auth && { method: "basic" }),
    });
    if (shared === undefined) this.#nameOfLogin.set(key, name);
    return name;
  }
}
