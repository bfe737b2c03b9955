/** Finds the free text in ipmitool's output, and leaves alone the columns and words that its readers go by. */
import type { ClientOutput } from "../../snapshot/client-output.ts";
import { REDACTED } from "../../snapshot/redact.ts";
import { type Role, roleOf } from "./fields.ts";

type Replace = (role: Role, value: string) => string;

/** In hexadecimal: the head of a sensor record or a FRU locator, which is all of it that comes before thresholds and name. */
const RECORD_HEAD = /^( [\da-f]{2}){3} (0[12]( [\da-f]{2}){0,21}|11( [\da-f]{2}){0,10})/;

function fieldRole(name: string): Role {
  // Vendors put MACs, UUIDs and tags of their own into a FRU's extra fields.
  if (/Extra$|Internal Use/.test(name)) return "opaque";
  if (/\b(Date|ID|Size|Type)$/.test(name)) return "fixed";
  return /^Board Mfg$/.test(name) ? "product" : roleOf(name.replace(/\W/g, ""), {}, "");
}

function inField(line: string, replace: Replace): string {
  const colon = line.indexOf(":");
  const value = line.slice(colon + 1).trim();
  if (colon < 0 || value === "") return replace("other", line);
  return `${replace("other", line.slice(0, colon))}: ${replace(fieldRole(line.slice(0, colon).trim()), value)}`;
}

/** The sensor's name is all that comes before the last `columns` cells. */
function inSensorRow(columns: number): (line: string, replace: Replace) => string {
  return (line: string, replace: Replace): string => {
    const cells = line.split("|");
    const rest = cells.splice(Math.max(1, cells.length - columns));
    return [replace("other", cells.join("|")), ...rest].join("|");
  };
}

function inLogRow(line: string, replace: Replace): string {
  const cells = line.split("|");
  const direction = cells.findLastIndex((cell) => cell.trim() === "Asserted");
  // The specification's descriptions of events are plain words. One with digits is a vendor's own.
  const isFixed = (cell: string, at: number): boolean =>
    at === 0 || at === direction || (at === direction - 1 && !/\d/.test(cell)) || /^[\d/: ]+(UTC )?$/.test(cell);
  // A vendor's own record is a dump, which may encode anything.
  const isDump = (cell: string): boolean => /^[\da-f]{12,}$/.test(cell.trim());
  return cells
    .map((cell, at) => (isDump(cell) ? ` ${REDACTED}` : isFixed(cell, at) ? cell : replace("prose", cell)))
    .join("|");
}

/** By the start of the command. The first that fits wins. */
const LINE_FORMS: readonly (readonly [string, (line: string, replace: Replace) => string])[] = [
  ["sdr dump", (line: string): string => RECORD_HEAD.exec(line)?.[0] ?? ""],
  ["raw ", (line: string): string => line],
  ["chassis status", (line: string): string => line],
  ["sdr elist", inSensorRow(4)],
  ["sensor list", inSensorRow(9)],
  ["sel ", inLogRow],
];

export function visitClientOutput(output: ClientOutput, replace: Replace): ClientOutput {
  return Object.fromEntries(
    Object.entries(output).map(([command, printed]) => {
      const visit = LINE_FORMS.find(([start]) => command.startsWith(start))?.[1] ?? inField;
      const lines = printed.split("\n").map((line) => visit(line, replace));
      return [command, lines.join("\n")];
    }),
  );
}
