/** A list of targets as it was read, whatever its form. */
import { isIPv4, isIPv6 } from "node:net";
import { InputError } from "../input/errors.ts";
import { LABEL_NAME } from "../input/schema.ts";
import { visible } from "../input/text.ts";
import type { Place } from "../input/yaml.ts";
import { isSecretName } from "../snapshot/redact.ts";
import { withPort } from "./address.ts";
import { parseProtocol } from "./protocol.ts";
import type { TargetSpec } from "./schema.ts";
import { at, type Origin } from "./targets.ts";

export type Fields = Readonly<Record<string, string>>;

export interface Entry {
  readonly address: string;
  /** From a column of its own. */
  readonly port?: string | undefined;
  /** A few are settings, and the others are labels. */
  readonly fields: Fields;
  /** Such as assets.csv:7. */
  where(): string;
  errorAt(place: Place, problem: string): InputError;
}

export interface TargetList {
  /** In the order in which they were written, with an error in place of each row that could not be read. */
  readonly rows: readonly (Entry | InputError)[];
  /** Rows that name no BMC, such as a patch panel in NetBox. */
  readonly skipped: number;
  /** Whether a list without rows says so, as `[]` does. An empty file may be a mistake. */
  readonly isExplicit: boolean;
}

export const BLANK_LIST: TargetList = { rows: [], skipped: 0, isExplicit: false };

const VALID_LABEL = new RegExp(LABEL_NAME.pattern);

/** For a row whose place is known when it is read. */
export function placed(where: string): Pick<Entry, "where" | "errorAt"> {
  return {
    where: (): string => where,
    errorAt: (place: Place, problem: string): InputError =>
      new InputError(`${where}: ${place.length > 0 ? `${place.at(-1)}: ` : ""}${problem}`),
  };
}

/** A target that is listed twice in the same way is one target. */
export function withoutRepeats(rows: TargetList["rows"]): TargetList["rows"] {
  const seen = new Set<string>();
  return rows.filter((row) => {
    if (row instanceof InputError) return true;
    const key = JSON.stringify([row.address, row.fields]);
    return !seen.has(key) && seen.add(key);
  });
}

/** Address managers write an interface's address with its prefix length: 192.0.2.5/24. */
export function withoutMask(address: string): string {
  const [, host = "", length] = /^([^/]+)\/(\d{1,3})$/.exec(visible(address)) ?? [];
  const hostBits = (isIPv4(host) ? 32 : isIPv6(host) ? 128 : -1) - Number(length);
  if (!(hostBits >= 0)) return address;
  const isZero = isIPv4(host)
    ? host.split(".").reduce((sum, byte) => sum * 256 + Number(byte), 0) % 2 ** hostBits === 0
    : host.endsWith("::");
  if (isZero && hostBits > 1)
    throw new InputError(`"${address}" is a network. List each BMC in it, or put it under on_demand.allow.`);
  return host;
}

export function specOf({ address, port, fields }: Entry, origin: Origin): TargetSpec {
  const { name, auth, fingerprint, protocol, ...labels } = fields;
  for (const label of Object.keys(labels)) {
    if (isSecretName(label) || /^(pass|pw)$/i.test(label)) {
      throw origin.errorAt(
        [],
        `"${label}" would become a label, for all to see. Remove it, put the secret under auths, and name that in "auth".`,
      );
    }
    if (!VALID_LABEL.test(label)) throw origin.errorAt([], `"${label}" must be ${LABEL_NAME.title}.`);
  }
  const host = at(origin, ["address"], () => withoutMask(address));
  return {
    address: port ? at(origin, ["port"], () => withPort(host, port)) : host,
    name,
    auth,
    protocol: protocol ? at(origin, [], () => parseProtocol(protocol)) : undefined,
    tls: fingerprint ? { fingerprint } : undefined,
    labels,
  };
}
