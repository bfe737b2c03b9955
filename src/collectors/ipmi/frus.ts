/** The parts that `fru print` describes. */
import type { Resource } from "../../snapshot/json.ts";
import { realSerial, realText } from "../../snapshot/placeholders.ts";
import { fieldsOf, plain } from "./output.ts";

export interface Fru {
  readonly id: string;
  readonly name: string;
  readonly kind: "machine" | "supply" | "memory" | "other";
  readonly fields: ReadonlyMap<string, string>;
}

const MAX_FRUS = 512;

function kindOf(heading: string, fields: Fru["fields"]): Fru["kind"] {
  if (/^Builtin FRU Device/.test(heading)) return "machine";
  if (fields.has("Memory Type") || /dimm/i.test(heading)) return "memory";
  return /(?<![a-z])(PSU?|PWS)(?![a-z])|(power|pwr)[ _]?sup/i.test(heading) ? "supply" : "other";
}

/** An absent or unreadable FRU prints a heading and no facts, and is left out. */
export function frusIn(printed = ""): Fru[] {
  return printed
    .split(/^FRU Device Description *:/m, MAX_FRUS)
    .slice(1)
    .map((block, at): Fru => {
      const heading = plain(block.split("\n", 1)[0]).slice(0, 100);
      const fields = fieldsOf(block.slice(block.indexOf("\n")));
      // Absent ones are counted too, so the position is stable.
      return { id: `fru${at}`, name: heading.replace(/ ?\(ID \d+\)$/, ""), kind: kindOf(heading, fields), fields };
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
    areas.map((area) => real(fru?.fields.get(AREAS[area][column]) ?? "")).find(Boolean);
  return { Manufacturer: first(0), Model: first(1), SerialNumber: first(2, realSerial), PartNumber: first(3) };
}
