/** Serial numbers as CSV: one row for each part. */
import { stringify } from "csv-stringify/sync";
import { devicesOf } from "./listed.ts";
import type { Inventory } from "./types.ts";

export interface NamedInventory {
  readonly target: string;
  readonly inventory: Inventory;
}

const PART_COLUMNS = [
  "kind",
  "name",
  "slot",
  "manufacturer",
  "model",
  "serial",
  "part_number",
  "firmware",
  "status",
  "resource",
  "ccin",
] as const;

/** Excel splits at semicolons in much of Europe, quoted or not, so what follows one may start a cell too. */
function harmless(cell: string): string {
  return cell
    .replace(/[\p{Cc}\p{Cf}]/gu, " ")
    .trim()
    .replace(/;(?=[\s"]*[=+\-@＝＋－＠])/g, ";'");
}

function csv(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(harmless));
  return stringify(cells, { record_delimiter: "windows", escape_formulas: true });
}

/** Without the byte-order mark, Excel does not take the file for UTF-8. */
export const SERIALS_CSV_HEADER: string = `\uFEFF${["target", "machine_serial", ...PART_COLUMNS].join(",")}\r\n`;

/** One machine's lines, to follow the header. */
export function serialsCsvRows({ target, inventory: { hardware } }: NamedInventory): string {
  return csv(
    devicesOf(hardware).map((part) => [target, hardware.board.serial, ...PART_COLUMNS.map((column) => part[column])]),
  );
}

export function serialsCsv(machines: Iterable<NamedInventory>): string {
  return SERIALS_CSV_HEADER + Array.from(machines, serialsCsvRows).join("");
}

const FLEET_PART_COLUMNS = [
  "target",
  "machine_serial",
  "kind",
  "name",
  "slot",
  "manufacturer",
  "model",
  "serial",
  "part_number",
  "firmware",
  "problem",
  "resource",
  "ccin",
] as const;

export const FLEET_PARTS_CSV_HEADER: string = `\uFEFF${FLEET_PART_COLUMNS.join(",")}\r\n`;

export function fleetPartsCsvRows(parts: readonly Record<(typeof FLEET_PART_COLUMNS)[number], string>[]): string {
  return csv(parts.map((part) => FLEET_PART_COLUMNS.map((column) => part[column])));
}
