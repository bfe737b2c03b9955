/** A list of targets as a spreadsheet saves it. */
import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../input/errors.ts";
import { lineAt, visible } from "../input/text.ts";
import { MAX_TARGETS, TOO_MANY_TARGETS } from "./schema.ts";

export interface Row {
  readonly line: number;
  /** By column, each named as a label is. The address is under `address`, and its port under `port`, whatever their headings. */
  readonly cells: Readonly<Record<string, string>>;
}

interface Line {
  readonly line: number;
  readonly cells: readonly string[];
}

class RowError extends Error {
  readonly line: number;

  constructor(line: number, problem: string) {
    super(problem);
    this.line = line;
  }
}

const DELIMITERS = [",", ";", "\t", "|"];
const ADDRESS_HEADING =
  /^((bmc|ipmi|idrac|ilo)(_(address|ip|ip_address|host))?|ip|ip_address|host|hostname|host_name|target|url)$/;
const PORT_HEADING = /^(bmc|https|redfish)_port$/;
const MAX_ROW_LENGTH = 16_384;
/** The header is looked for below this many title rows at most. */
const MAX_TITLE_ROWS = 20;

function headingOf(cell: string): string {
  const plain = cell.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/[^a-z0-9]+/g, "_").replace(/^_|_$/g, "");
}

function isAddressHeading(heading: string): boolean {
  return heading === "address" || ADDRESS_HEADING.test(heading);
}

/** Excel users write ="0123" to keep the zero. The parser leaves the quotes on a value that is padded outside them. */
function cellOf(written: string): string {
  const cell = visible(written);
  const isQuoted = cell.startsWith('="') || (cell !== written && cell.startsWith('"'));
  return isQuoted && cell.endsWith('"') ? cell.slice(cell.indexOf('"') + 1, -1).trim() : cell;
}

function linesOf(text: string, delimiter: string, to?: number): Line[] {
  const lines: Line[] = [];
  function keep(record: string[], { lines: line }: { lines: number }): null {
    const cells = record.map(cellOf);
    if (cells.some(Boolean)) lines.push({ line, cells });
    if (lines.length > MAX_TARGETS + MAX_TITLE_ROWS + 1) throw new RowError(line, TOO_MANY_TARGETS);
    return null;
  }
  parse(text, {
    delimiter,
    relax_column_count: true,
    relax_quotes: true,
    skip_records_with_error: to !== undefined,
    ltrim: delimiter !== "\t",
    skip_empty_lines: true,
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

function columnsOf({ line, cells }: Line): string[] {
  const headings = cells.map(headingOf);
  const fail = (problem: string): RowError => new RowError(line, problem);
  const addresses = headings.includes("address") ? ["address"] : headings.filter(isAddressHeading);
  if (addresses.length > 1)
    throw fail(
      `the columns ${addresses.join(" and ")} could each be the BMC's address. Rename the right one to "address".`,
    );
  const columns = headings.map((heading) =>
    heading === addresses[0] ? "address" : heading.replace(PORT_HEADING, "port"),
  );
  for (const [at, column] of columns.entries()) {
    if (cells[at] !== "" && !/^[a-z]/.test(column))
      throw fail(`the heading of column ${at + 1} cannot be a label's name. Start it with a letter from a to z.`);
    if (column !== "" && columns.indexOf(column) !== at) throw fail(`two columns are named "${column}". Rename one.`);
  }
  return columns;
}

/** Files that were joined have a header each. */
function isHeaderAgain({ line, cells }: Line, headings: readonly string[], addressAt: number): boolean {
  const inAddress = cells[addressAt] ?? "";
  if (inAddress === "" || !headings.includes(headingOf(inAddress))) return false;
  const own = cells.map(headingOf);
  if (own.filter(Boolean).join() === headings.filter(Boolean).join()) return true;
  if (!own.includes(headings[addressAt] ?? "")) return false;
  throw new RowError(line, "this is a second header, with other columns. Put its rows in a file of their own.");
}

function isComment({ line, cells: [first = ""] }: Line, addressAt: number): boolean {
  if (addressAt > 0 && /^#\d+$/.test(first))
    throw new RowError(line, `"${first}" would make this row a comment. Remove the #, or put a space after it.`);
  return first.startsWith("#") && !FORMULA_ERROR.test(first);
}

const FORMULA_ERROR = /^#(N\/A|(REF|VALUE|DIV\/0|NUM|NULL|SPILL)!|NAME\?)$/;
const UNCLOSED = "a quoted value is not closed properly. Double each quote inside one.";

function rowOf({ line, cells }: Line, columns: readonly string[]): Row {
  const filled: [string, string][] = [];
  for (const [at, cell] of cells.entries()) {
    const column = columns[at];
    if (cell === "") continue;
    // A quote that was never closed has swallowed the rows up to the next one.
    if (cell.startsWith('"') && cell.includes("\n")) throw new RowError(line - cell.split("\n").length + 1, UNCLOSED);
    if (FORMULA_ERROR.test(cell))
      throw new RowError(
        line,
        `column ${at + 1} holds ${cell}, from a formula that failed. Mend it, or empty the cell.`,
      );
    if (!column)
      throw new RowError(
        line,
        `column ${at + 1} has a value but no heading. Give it one, or quote a value that holds the separator.`,
      );
    filled.push([column, cell]);
  }
  return { line, cells: Object.fromEntries(filled) };
}

function readRows(written: string): Row[] {
  const tooLong = written.search(new RegExp(`^[^\\n]{${MAX_ROW_LENGTH + 1}}`, "m"));
  if (tooLong >= 0)
    throw new RowError(lineAt(written, tooLong), `this row is longer than the limit of ${MAX_ROW_LENGTH} characters.`);
  // The parser is slow on a sheet's million empty rows.
  const text = written.replace(/^[,;\t| ]+$/gm, "");
  const [delimiter, header] = findHeader(text) ?? [];
  if (!delimiter || !header)
    throw new RowError(1, 'there is no header row with an "address" column. Add one above the targets.');
  const [columns, headings] = [columnsOf(header), header.cells.map(headingOf)];
  const addressAt = columns.indexOf("address");
  return linesOf(text, delimiter)
    .filter((row) => row.line > header.line && !isComment(row, addressAt) && !isHeaderAgain(row, headings, addressAt))
    .map((row) => rowOf(row, columns));
}

export function parseTargetCsv(file: string, text: string): Row[] {
  try {
    return text.trim() === "" ? [] : readRows(text);
  } catch (error) {
    if (error instanceof RowError) throw new InputError(`${file}:${error.line}: ${error.message}`);
    // The parser's own message quotes the file.
    throw error instanceof CsvError ? new InputError(`${file}:${error.lines}: ${UNCLOSED}`) : error;
  }
}
