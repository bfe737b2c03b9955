/** Readers that narrow what a BMC sent. None throws, whatever the value. */

/** A JSON object from a BMC: a whole document, or an object inside one. */
export type Resource = Readonly<Record<string, unknown>>;

export function isResource(value: unknown): value is Resource {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The value under a chain of keys or array indexes. Inherited properties do not count. */
export function dig(value: unknown, ...keys: readonly string[]): unknown {
  return digPath(value, keys);
}

export function digPath(value: unknown, keys: readonly string[]): unknown {
  let current = value;
  for (const key of keys) {
    // Cisco sends a lone object where the schema has a list. It is that list's first item.
    if (key === "0" && isResource(current) && !Object.hasOwn(current, key)) continue;
    if (typeof current !== "object" || current === null || !Object.hasOwn(current, key)) return undefined;
    if (key === "length" && Array.isArray(current)) return undefined;
    current = (current as Resource)[key];
  }
  return current;
}

/** Longer than any path. All work on a BMC's text starts from at most this much of it. */
const MAX_TEXT_LENGTH = 2048;

/** Trimmed text, or "" when there is none. Some BMCs send ids as numbers. */
export function text(value: unknown, ...keys: readonly string[]): string {
  const found = digPath(value, keys);
  if (typeof found === "string")
    return found.length > MAX_TEXT_LENGTH ? found.trim().slice(0, MAX_TEXT_LENGTH).trimEnd() : found.trim();
  return typeof found === "number" ? String(found) : "";
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Firmware writes the largest float or double for "unset". */
const UNSET_MAGNITUDE = 1e38;

/** A number, or text that is wholly one. */
export function number(value: unknown, ...keys: readonly string[]): number | undefined {
  const found = digPath(value, keys);
  const parsed = typeof found === "string" && DECIMAL.test(found.trim()) ? Number(found) : found;
  return typeof parsed === "number" && Math.abs(parsed) < UNSET_MAGNITUDE ? parsed : undefined;
}

/** An array's items. Some BMCs send a lone object where the schema has a list. */
export function list(value: unknown, ...keys: readonly string[]): readonly unknown[] {
  const found = digPath(value, keys);
  if (Array.isArray(found)) return found;
  return isResource(found) ? [found] : [];
}

/** How many properties an object has, annotations aside. */
export function propertyCount(resource: Resource): number {
  let count = 0;
  for (const key in resource) if (!key.includes("@")) count++;
  return count;
}

/** The schema name in `@odata.type`, such as "Drive". iLO 4 has `Type: "Drive.1.0.0"` instead. */
export function typeOf(resource: Resource): string {
  const odata = text(resource, "@odata.type");
  if (odata !== "") return odata.slice(odata.lastIndexOf(".") + 1).replace("#", "");
  return /^(\w+)\.\d+\.\d+\.\d+$/.exec(text(resource, "Type"))?.[1] ?? "";
}
