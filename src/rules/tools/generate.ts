/** Writes a rule file for every property of some names that a set of snapshots has. */
import { dump } from "js-yaml";
import { InputError } from "../../input/errors.ts";
import { matchAny } from "../../input/pattern.ts";
import { suggest } from "../../input/schema.ts";
import { groupBy } from "../../snapshot/lists.ts";
import { compareNaturally, ROOT } from "../../snapshot/paths.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import { isReservedName } from "../compile.ts";
import { builtinSpecs } from "../load.ts";
import { type Shape, snakeCase, survey } from "./survey.ts";

/** The types that need no further words. */
const TYPES = ["number", "health", "state", "bool", "duration", "timestamp"];

/** "Health:health" as the property's name and its type. */
export function parseKey(typed: string): [string, string] {
  const [, key, type] = /^(.+):([^:]+)$/.exec(typed) ?? [];
  if (!key || !type)
    throw new InputError(`"${typed}" is not PROPERTY:TYPE. Write it like Health:health or ReadingCelsius:number.`);
  if (!TYPES.includes(type)) throw new InputError(`"${type}" is not a type. ${suggest(type, TYPES)}`);
  return [key, type];
}

function nameFor({ words }: Shape, taken: Set<string>): string {
  const plain = words
    .map(snakeCase)
    .filter((word, at, all) => word !== "" && word !== all[at - 1])
    .join("_");
  const base = plain === "" || isReservedName(plain) ? `redfish_${plain}` : plain;
  let name = base;
  for (let count = 2; taken.has(name); count++) name = `${base}_${count}`;
  taken.add(name);
  return name;
}

export function generateRules(snapshots: readonly Snapshot[], keys: ReadonlyMap<string, string>): string {
  const found = snapshots.flatMap((snapshot) => survey(snapshot, ({ key }) => keys.has(key)));
  const missing = [...keys.keys()].find((key) => !found.some(([leaf]) => leaf.key === key));
  if (missing)
    throw new InputError(
      `no document has a plain value named "${missing}". Check its spelling and letter case, or collect with --all.`,
    );

  const names = new Set<string>();
  const byPath = [...groupBy(found, ([, shape]) => shape.path)].sort(([a], [b]) => compareNaturally(a, b));
  const Metrics = byPath.map(([Path, here]) => ({
    Path,
    Properties: [...new Map(here.map((one) => [one[1].pointer, one]))]
      .sort(([a], [b]) => compareNaturally(a, b))
      .map(([Pointer, [leaf, shape]]) => ({
        Name: nameFor(shape, names),
        Help: `${shape.words.join(" ")}.`,
        Pointer,
        Type: keys.get(leaf.key),
      })),
  }));
  // What the built-in pack leaves out stays out, unless one of these rules reads it.
  const paths = [...new Set(found.map(([leaf]) => leaf.path))];
  const onTheWay = [
    ...new Set(paths.flatMap((path) => path.split("/").map((_, at, all) => all.slice(0, at + 1).join("/")))),
  ];
  const Excludes = builtinSpecs()
    .flatMap(([, spec]) => spec.Traverse.Excludes ?? [])
    .filter((pattern) => !onTheWay.some(matchAny([pattern])));
  return dump({ Traverse: { Root: ROOT, Excludes }, Metrics }, { lineWidth: -1 });
}
