/** A list of targets as a spreadsheet saves it. */
import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../input/errors.ts";

export interface Row {
  readonly line: number;
  /** By column, each named as a label is. The address is under `address`, whatever its heading. */
  readonly cells: Readonly<Record<string, string>>;
}

interface Line {
  readonly line: number;
  readonly cells: readonly string[];
}

const DELIMITERS = [",", ";", "\t", "|"];
const ADDRESS_HEADING =
  /^((bmc|ipmi|idrac|ilo)(_(address|ip|ip_address|host))?|ip|ip_address|host|hostname|host_name|target|url)$/;
/** The header is looked for below this many title rows at most. */
const MAX_TITLE_ROWS = 20;

function headingOf(cell: string): string {
  const plain = cell.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/[^a-z0-9]+/g, "_").replace(/^_|_$/g, "");
}

function isAddressHeading(heading: string): boolean {
  return heading === "address" || ADDRESS_HEADING.test(heading);
}

function linesOf(text: string, delimiter: string, to?: number): Line[] {
  const lines: Line[] = [];
  function keep(record: string[], { lines: line }: { lines: number }): null {
    const cells = record.map((cell) => cell.trim());
    if (cells.some(Boolean)) lines.push({ line, cells });
    return null;
  }
  parse(text, {
    delimiter,
    relax_column_count: true,
    relax_quotes: true,
    skip_records_with_error: to !== undefined,
    ltrim: delimiter !== "\t",
    on_record: keep,
    ...(to && { to_line: to }),
  });
  return lines;
}

/** The widest of the first rows that has an address column, under any delimiter. A title such as "BMC" is narrower. */
function findHeader(text: string): [string, Line] | undefined {
  let best: { delimiter: string; header: Line; width: number } | undefined;
  for (const delimiter of DELIMITERS) {
    for (const header of linesOf(text, delimiter, MAX_TITLE_ROWS + 1)) {
      const headings = header.cells.map(headingOf);
      // A row of data may hold a word such as "bmc", but then it holds an address too.
      if (!headings.some(isAddressHeading) || (best && header.cells.some((cell) => /\w[.:]+\w/.test(cell)))) continue;
      const width = headings.filter(Boolean).length + (headings.includes("address") ? 0.5 : 0);
      if (!best || width > best.width) best = { delimiter, header, width };
    }
  }
  return best && [best.delimiter, best.header];
}

function columnsOf(file: string, { line, cells }: Line): string[] {
  const headings = cells.map(headingOf);
  const fail = (problem: string): InputError => new InputError(`${file}:${line}: ${problem}`);
  const addresses = headings.includes("address") ? ["address"] : headings.filter(isAddressHeading);
  if (addresses.length > 1)
    throw fail(
      `the columns ${addresses.join(" and ")} could each be the BMC's address. Rename the right one to "address".`,
    );
  const columns = headings.map((heading) => (heading === addresses[0] ? "address" : heading));
  for (const [at, column] of columns.entries()) {
    if (cells[at] !== "" && !/^[a-z]/.test(column))
      throw fail(`the heading of column ${at + 1} cannot be a label's name. Start it with a letter from a to z.`);
    if (column !== "" && columns.indexOf(column) !== at) throw fail(`two columns are named "${column}". Rename one.`);
  }
  return columns;
}

function readRows(file: string, text: string): Row[] {
  const [delimiter, header] = findHeader(text) ?? [];
  if (!delimiter || !header)
    throw new InputError(`${file}:1: there is no header row with an "address" column. Add one above the targets.`);
  const columns = columnsOf(file, header);
  const isData = ({ line, cells }: Line): boolean =>
    line > header.line && !cells[0]?.startsWith("#") && cells.join() !== header.cells.join();
  return linesOf(text, delimiter)
    .filter(isData)
    .map(({ line, cells }) => {
      const stray = cells.findIndex((cell, at) => cell !== "" && !columns[at]);
      if (stray >= 0)
        throw new InputError(
          `${file}:${line}: column ${stray + 1} has a value but no heading. Give it one, or quote a value that holds the separator.`,
        );
      return {
        line,
        cells: Object.fromEntries(cells.flatMap((cell, at) => (cell === "" ? [] : [[columns[at], cell]]))),
      };
    });
}

export function parseTargetCsv(file: string, text: string): Row[] {
  try {
    return text.trim() === "" ? [] : readRows(file, text);
  } catch (error) {
    // The parser's own message quotes the file.
    if (error instanceof CsvError)
      throw new InputError(
        `${file}:${error.lines}: a quoted value is not closed properly. Double each quote inside one.`,
      );
    throw error;
  }
}
