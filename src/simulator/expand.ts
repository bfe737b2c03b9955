import { dig, isResource, number, type Resource } from "../snapshot/json.ts";
import { withoutSlash } from "./tree.ts";

export interface Expansion {
  /** Whether to expand the links under a `Links` property, and those elsewhere. */
  readonly inside: boolean;
  readonly outside: boolean;
  readonly levels: number;
}

const FEATURES: Readonly<Record<string, string>> = { ".": "NoLinks", "~": "Links", "*": "ExpandAll" };

/** Reads the value of `$expand`, and holds it against what the service root offers. */
export function parseExpansion(value: string, root: Resource | undefined): Expansion | "unsupported" | "invalid" {
  const offer = dig(root, "ProtocolFeaturesSupported", "ExpandQuery");
  const offers = (feature: string | undefined): boolean => dig(offer, feature ?? "") === true;
  if (!Object.values(FEATURES).some(offers)) return "unsupported";

  const [, mode, depth] = /^([.~*])(?:\(\$levels=(\d+)\))?$/.exec(value) ?? [];
  if (mode === undefined || !offers(FEATURES[mode])) return "invalid";
  const levels = Number(depth ?? 1);
  if (depth !== undefined && !offers("Levels")) return "invalid";
  if (levels < 1 || levels > (number(offer, "MaxLevels") ?? 1)) return "invalid";
  return { inside: mode !== ".", outside: mode !== "~", levels };
}

/** A copy of a document with links replaced by what `read` finds there. Other links stay links. */
export function expand(
  document: Resource,
  expansion: Expansion,
  read: (path: string) => Resource | undefined,
): Resource {
  if (expansion.levels === 0) return document;
  const deeper = { ...expansion, levels: expansion.levels - 1 };

  const properties = (object: Resource, inLinks: boolean): Resource =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, visit(value, inLinks || key === "Links")]));

  const visit = (value: unknown, inLinks: boolean): unknown => {
    if (Array.isArray(value)) return value.map((item) => visit(item, inLinks));
    if (!isResource(value)) return value;
    const target = value["@odata.id"];
    if (typeof target !== "string" || Object.keys(value).length > 1) return properties(value, inLinks);
    const found = (inLinks ? expansion.inside : expansion.outside) ? read(withoutSlash(target)) : undefined;
    return found ? expand(found, deeper, read) : value;
  };

  return properties(document, false);
}
