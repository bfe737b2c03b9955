/** Reads the text of `dmidecode`, whole or with `--type` or `--quiet`. */
import type { Steps } from "../../../snapshot/pace.ts";
import { eachLine, fieldOf, indentOf } from "./lines.ts";

export type DmiRecord = ReadonlyMap<string, string>;

const KINDS_BY_TITLE = {
  "bios information": "bios",
  "platform firmware information": "bios",
  "system information": "system",
  "base board information": "board",
  "chassis information": "chassis",
  "processor information": "processor",
  "system slot information": "slot",
  "physical memory array": "array",
  "memory device": "memory",
  "system power supply": "supply",
} as const;

export type DmiKind = (typeof KINDS_BY_TITLE)[keyof typeof KINDS_BY_TITLE];
export type Dmi = Map<DmiKind, DmiRecord[]>;

const KINDS = new Map<string, DmiKind>(Object.entries(KINDS_BY_TITLE));

export const DMIDECODE: RegExp = new RegExp(
  String.raw`^Handle 0x[\da-f]{4}, DMI type \d|^(?:${[...KINDS.keys()].join("|")})\s{1,20}(?:Vendor|Manufacturer|Socket Designation|Total Width|Location):`,
  "im",
);

/** A record has its own handle under "Handle". A dump that is cut short loses its last record, which may be half there. */
export function* readDmidecode(text: string): Steps<{ records: Dmi; isCut: boolean }> {
  const records: Dmi = new Map();
  let [handle, isCut] = ["", false];
  let open: { fields: Map<string, string>; among: DmiRecord[] } | undefined;
  yield* eachLine(text, (line) => {
    if (indentOf(line) > 0) {
      const field = open && fieldOf(line);
      if (field && !open?.fields.has(field[0])) open?.fields.set(...field);
      return;
    }
    open = undefined;
    // Only a whole dump states where the table is, and only a whole dump prints its end.
    if (line.startsWith("Table at 0x")) isCut = true;
    if (/^End Of Table|^Handle \w+, DMI type 127,/.test(line)) isCut = false;
    const kind = KINDS.get(line.toLowerCase());
    if (kind) {
      open = { fields: new Map([["Handle", handle]]), among: records.get(kind) ?? [] };
      open.among.push(open.fields);
      records.set(kind, open.among);
    }
    handle = /^Handle (0x\w+)/.exec(line)?.[1] ?? "";
  });
  if (isCut) open?.among.pop();
  return { records, isCut };
}
