/** A file of targets, in the form that its name and its content show. */
import { extname } from "node:path";
import { InputError } from "../input/errors.ts";
import { readText } from "../input/text.ts";
import { parseTargetCsv } from "./target-csv.ts";
import { parseFileSd } from "./target-groups.ts";
import { parseHostList } from "./target-hosts.ts";
import { BLANK_LIST, type TargetList } from "./target-list.ts";

export function readTargetFile(file: string): TargetList {
  const ending = extname(file).toLowerCase();
  if ([".yml", ".yaml", ".json"].includes(ending)) return parseFileSd(file, readText(file));
  if (![".csv", ".tsv", ".txt", ".list", ".lst", ".hosts", ""].includes(ending)) {
    throw new InputError(
      `${file}: a target file must end in .yml, .yaml, .json, .csv, .tsv, .txt or .list. Save a spreadsheet as CSV.`,
    );
  }
  const text = readText(file);
  if (text.replace(/^#.*/gm, "").trim() === "[]") return { ...BLANK_LIST, isExplicit: true };
  return parseTargetCsv(file, text) ?? parseHostList(file, text);
}
