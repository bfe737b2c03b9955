/** The parts that `fru print` describes. */
import type { Resource } from "../../snapshot/json.ts";
import { realSerial, realText } from "../../snapshot/placeholders.ts";
import { ENTITY, MEMORY_ENTITIES } from "./codes.ts";
import { fieldsOf, plain } from "./output.ts";
import type { Locator } from "./records.ts";

export interface Fru {
  readonly id: string;
  readonly name: string;
  readonly kind: "builtin" | "supply" | "memory" | "other";
  readonly locator: Locator | undefined;
  readonly fields: ReadonlyMap<string, string>;
}

const MAX_FRUS = 512;

function kindOf(heading: string, fields: Fru["fields"], locator: Locator | undefined): Fru["kind"] {
  if (/^Builtin FRU Device/.test(heading)) return "builtin";
  if (locator?.entity === ENTITY.supply) return "supply";
  if (fields.has("Memory Type") || MEMORY_ENTITIES.includes(locator?.entity ?? 0) || /dimm/i.test(heading))
    return "memory";
  return /(?<![a-z])(PSU?|PWS)(?![a-z])|(power|pwr)[ _]?sup/i.test(heading) ? "supply" : "other";
}

/** An absent or unreadable FRU prints a heading and no facts, and is left out. */
export function frusIn(printed = "", locators: readonly Locator[] = []): Fru[] {
  return printed
    .split(/^FRU Device Description *:/m, MAX_FRUS)
    .slice(1)
    .map((block, at): Fru => {
      const heading = plain(block.split("\n", 1)[0]).slice(0, 100);
      const fields = fieldsOf(block.slice(block.indexOf("\n")));
      const fruId = Number(/\(ID (\d+)\)$/.exec(heading)?.[1]);
      const locator = locators.find((one) => one.fruId === fruId);
      const name = heading.replace(/ ?\(ID \d+\)$/, "");
      // Absent ones are counted too, so the position is stable.
      return { id: `fru${at}`, name, kind: kindOf(heading, fields, locator), locator, fields };
    })
    .filter((fru) => Object.values(identityOf(fru)).some(Boolean));
}

/** A FRU has up to three areas. A DIMM's SPD has names of its own. */
const AREAS = {
  product: ["Product Manufacturer", "Product Name", "Product Serial", "Product Part Number"],
  board: ["Board Mfg", "Board Product", "Board Serial", "Board Part Number"],
  chassis: ["", "", "Chassis Serial", "Chassis Part Number"],
  spd: ["Manufacturer", "", "Serial Number", "Part Number"],
} as const;

/** Each fact comes from the first of `areas` that really states it. */
export function identityOf(
  fru: Fru | undefined,
  areas: readonly (keyof typeof AREAS)[] = ["product", "board", "chassis", "spd"],
): Resource {
  const first = (column: 0 | 1 | 2 | 3, real: (text: string) => string = realText): string | undefined =>
    areas
      .map((area) => real(fru?.fields.get(AREAS[area][column]) ?? ""))
      // Intel fills a field that is not set with dots.
      .find((text) => /[^.]/.test(text));
  return { Manufacturer: first(0), Model: first(1), SerialNumber: first(2, realSerial), PartNumber: first(3) };
}

/** The FRU that describes the whole machine. Sun leaves the built-in one empty, or describes the BMC there. */
export function machineFru(frus: readonly Fru[]): Fru | undefined {
  const isWhole = ({ kind, fields, locator }: Fru): boolean =>
    kind === "other" &&
    (fields.has("Chassis Type") || locator?.entity === ENTITY.chassis || locator?.entity === ENTITY.board);
  const candidates = [...frus.filter(({ kind }) => kind === "builtin"), ...frus.filter(isWhole)];
  return candidates.find((fru) => identityOf(fru, ["product", "chassis"]).SerialNumber) ?? candidates[0];
}
