/** Targets from Prometheus file_sd files and from CSV. */
import { dirname } from "node:path";
import { InputError } from "../input/errors.ts";
import { checker, LABEL_NAME, listOf, mapping } from "../input/schema.ts";
import { readText } from "../input/text.ts";
import { type Place, readYaml } from "../input/yaml.ts";
import { isSecretName } from "../snapshot/redact.ts";
import { withPort } from "./address.ts";
import { parseProtocol } from "./protocol.ts";
import type { TargetSpec } from "./schema.ts";
import { parseTargetCsv } from "./target-csv.ts";
import { at, type Origin } from "./targets.ts";

export interface WrittenTarget {
  readonly spec: TargetSpec;
  readonly origin: Origin;
}

type Fields = Readonly<Record<string, string>>;

const checkGroups = checker<{ targets?: string[]; labels?: Fields }[]>(
  listOf(
    mapping({
      targets: listOf({ type: "string" }),
      labels: { type: "object", additionalProperties: { type: "string" } },
    }),
  ),
);
const VALID_LABEL = new RegExp(LABEL_NAME.pattern);

/** A few fields are settings. The others are labels, less those that Prometheus would drop too. */
function writtenTarget(address: string, fields: Fields, origin: Origin): WrittenTarget {
  const { name, __param_auth, auth = __param_auth, fingerprint, protocol, ...rest } = fields;
  const labels = Object.entries(rest).filter(([label]) => !label.startsWith("__"));
  for (const [label] of labels) {
    if (isSecretName(label) || /^(pass|pw)$/i.test(label)) {
      throw origin.errorAt(
        [],
        `"${label}" would become a label, for all to see. Remove it, put the secret under auths, and name that in "auth".`,
      );
    }
    if (!VALID_LABEL.test(label)) throw origin.errorAt([], `"${label}" must be ${LABEL_NAME.title}.`);
  }
  return {
    spec: {
      address,
      name,
      auth,
      protocol: protocol ? at(origin, [], () => parseProtocol(protocol)) : undefined,
      tls: fingerprint ? { fingerprint } : undefined,
      labels: Object.fromEntries(labels),
    },
    origin,
  };
}

function fromCsv(file: string): WrittenTarget[] {
  return parseTargetCsv(file, readText(file)).map(({ line, cells: { address, port, ...fields } }) => {
    const errorAt = (place: Place, problem: string): InputError =>
      new InputError(`${file}:${line}: ${place.length > 0 ? `${place.at(-1)}: ` : ""}${problem}`);
    if (!address) throw errorAt([], "this row has no address. Fill it in, or remove the row.");
    const origin = { folder: dirname(file), errorAt };
    return writtenTarget(port ? at(origin, ["port"], () => withPort(address, port)) : address, fields, origin);
  });
}

/** One at a time, since each target of a group gets a copy of its labels. */
function* fromFileSd(file: string): Generator<WrittenTarget> {
  const yaml = readYaml(file);
  if (yaml.value === undefined) return;
  if (!Array.isArray(yaml.value))
    throw yaml.errorAt(
      [],
      "must be a list of groups, as in Prometheus's file_sd: [{ targets: [192.0.2.5], labels: { rack: a1 } }].",
    );
  for (const [group, { targets = [], labels = {} }] of checkGroups(yaml).entries()) {
    for (const [index, address] of targets.entries()) {
      const errorAt = (_: Place, problem: string): InputError => yaml.errorAt([group, "targets", index], problem);
      if (address === "null") throw errorAt([], "this target has no address. Fill it in, or remove it.");
      yield writtenTarget(address, labels, { folder: dirname(file), errorAt });
    }
  }
}

export function readTargetFile(file: string): Iterable<WrittenTarget> {
  if (/\.(csv|tsv|txt)$/i.test(file)) return fromCsv(file);
  if (/\.(ya?ml|json)$/i.test(file)) return fromFileSd(file);
  throw new InputError(
    `${file}: a target file must end in .yml, .yaml, .json, .csv, .tsv or .txt. Save a spreadsheet as CSV.`,
  );
}
