/** Walks the values of a snapshot, and names each place by a pattern that fits its siblings too. */
import pointer from "json-pointer";
import { isResource, type Resource } from "../../snapshot/json.ts";
import { isCollection, linkOf } from "../../snapshot/links.ts";
import { parentOf } from "../../snapshot/paths.ts";
import { eachDocument, type Snapshot } from "../../snapshot/snapshot.ts";
import { placeWithin } from "../patterns.ts";

/** An array index stands as a number, an object key as text. */
type Key = string | number;

export interface Leaf {
  readonly path: string;
  readonly keys: readonly Key[];
  readonly holder: Resource;
  readonly key: string;
  readonly value: unknown;
}

export interface Shape {
  readonly path: string;
  readonly pointer: string;
  /** The fixed elements of both, below the service root. */
  readonly words: readonly string[];
}

export function placeOf({ path, keys }: Leaf): string {
  return placeWithin(path, keys.map(String));
}

function* leavesIn(path: string, value: unknown, keys: readonly Key[], listed: Set<string>): Generator<Leaf> {
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) {
      const link = keys.includes("Links") || keys.includes("RelatedItem") ? undefined : linkOf(item);
      if (link && link !== path) listed.add(link);
      // A member that came inline is a document of its own.
      if (!link || keys.at(-1) !== "Members") yield* leavesIn(path, item, [...keys, index], listed);
    }
  } else if (isResource(value)) {
    for (const [key, item] of Object.entries(value)) {
      if (typeof item === "object" && item !== null) yield* leavesIn(path, item, [...keys, key], listed);
      else yield { path, keys: [...keys, key], holder: value, key, value: item };
    }
  }
}

export function snakeCase(word: string): string {
  const parted = word
    .replace(/PCIe|NVMe/g, (name) => `_${name.toLowerCase()}_`)
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, "$1$3_$2$4");
  return parted
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "_")
    .replace(/^_|_$/g, "");
}

/** "PowerSupplies" gives "power_supply", or "power_supply2" if that is taken. */
function labelFor(list: string, taken: Set<string>): string {
  const one = snakeCase(list)
    .replace(/ies$/, "y")
    .replace(/(?<=ch|ss|x)es$|(?<![siu])s$/, "")
    .replace(/^(?![a-z])/, "item");
  let label = one;
  for (let count = 2; taken.has(label); count++) label = `${one}${count}`;
  taken.add(label);
  return `{${label}}`;
}

function shapeOf({ path, keys }: Leaf, isId: (path: string) => boolean): Shape {
  const taken = new Set(["target"]);
  const words: string[] = [];
  const elements = path.split("/").map((element, at, all) => {
    if (at > 3 && isId(all.slice(0, at + 1).join("/"))) return labelFor(all[at - 1] ?? "", taken);
    if (at > 2) words.push(element);
    return element;
  });
  const steps = keys.map((key, at) => {
    if (typeof key === "number") return labelFor(String(keys[at - 1]), taken);
    words.push(key);
    return key;
  });
  return { path: elements.join("/"), pointer: pointer.compile(steps), words };
}

/** The leaves that `wanted` picks. */
export function survey(snapshot: Snapshot, wanted: (leaf: Leaf) => boolean): [Leaf, Shape][] {
  const listed = new Set<string>();
  const collections = new Set<string>();
  const leaves: Leaf[] = [];
  for (const [path, resource] of eachDocument(snapshot)) {
    if (isCollection(resource)) collections.add(path);
    for (const leaf of leavesIn(path, resource, [], listed)) if (wanted(leaf)) leaves.push(leaf);
  }
  // A list is a collection, or an array of links such as a Storage's Drives, which has no document of its own.
  const isId = (path: string): boolean =>
    listed.has(path) && (collections.has(parentOf(path)) || !snapshot.documents.has(parentOf(path)));
  return leaves.map((leaf) => [leaf, shapeOf(leaf, isId)]);
}
