/** Which firmware a machine runs, in terms that can be compared with other machines of its model. */
import type { ListedPart } from "./types.ts";

/** `kind` is "firmware" for the system's own, with the image's name. A device has its own kind, and its model as `name`. */
export type Installed = readonly [kind: string, name: string, version: string];

export const naturally: (a: string, b: string) => number = new Intl.Collator("en", { numeric: true }).compare;

/** A month-first date, as in Supermicro's "BIOS Date: 08/04/2023 Ver 1.4", would sort by its month. */
const DATE = /(\d\d)\/(\d\d)\/(\d{4})/;

function comparable(version: string): string {
  const [, month, day, year] = DATE.exec(version) ?? [];
  return (year ? `${version.replace(DATE, "")} ${year}.${month}.${day}` : version)
    .toLowerCase()
    .replace(/\b0x[\da-f]+\b/g, (hexadecimal) => BigInt(hexadecimal).toString())
    .replace(/^v(?:er(?:sion)?)?[ .]*(?=\d)/, "")
    .replace(/[^\p{L}\d]+/gu, ".");
}

/** Runs of digits count as numbers, so 2.10 is newer than 2.9. Letter case, separators and a leading "v" do not count. */
export function compareVersions(a: string, b: string): number {
  return naturally(comparable(a), comparable(b));
}

/** An image that does not run is expected to be older. */
const SPARE_IMAGE = /backup|golden|staging|redundant|recovery|previous|rollback/i;

/** A part that is switched off may state a version of zeros. */
const NO_VERSION = /^[0.]*$/;

/** A name that is the same on every machine of the model, whatever its version. */
function componentOf({ kind, name, model, part_number, resource, firmware }: ListedPart): string {
  if (kind !== "firmware") return model || part_number || name;
  // A BIOS version that a system states itself is listed under the system's name, which may be its host name.
  if (/^Systems\/[^/]+$/i.test(resource)) return "BIOS";
  // Dell ends some names with the version: "OS Driver Pack, 21.10.02, A00".
  const at = firmware.includes(".") ? name.indexOf(firmware) : -1;
  return at > 0 ? name.slice(0, at).replace(/[\s,]+v?$/, "") : name;
}

export function firmwareIn(parts: readonly ListedPart[]): Installed[] {
  const found = new Map<string, Installed>();
  for (const part of parts) {
    const { kind, firmware } = part;
    const name = componentOf(part);
    // The board's version is its BIOS, which is listed by itself too.
    if (NO_VERSION.test(firmware) || kind === "board" || (kind === "firmware" && SPARE_IMAGE.test(name))) continue;
    const one: Installed = [kind, name, firmware];
    // Drives of one model should agree. Images of one name may be different chips, so only the newest of them counts.
    const key = JSON.stringify(kind === "firmware" ? [kind, name] : one);
    const known = found.get(key);
    if (!known || compareVersions(firmware, known[2]) > 0) found.set(key, one);
  }
  return [...found.values()];
}
