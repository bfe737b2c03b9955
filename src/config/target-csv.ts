/** A list of targets as a spreadsheet saves it. */
import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../input/errors.ts";
import { lineAt, visible } from "../input/text.ts";
import { MAX_TARGETS, TOO_MANY_TARGETS } from "./schema.ts";
import { looksLikeHost, wordsOf } from "./target-hosts.ts";
import { type Entry, placed, type TargetList } from "./target-list.ts";
import { isUnusedCell, isUnusedColumn, lacksOobColumn, OOB_HEADING } from "./target-netbox.ts";

interface Layout {
  /** Each is named as a label is, but for `address` and `port`, whatever their headings. Null if it is not used. */
  readonly columns: readonly (string | null)[];
  readonly isNetbox: boolean;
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
const BMC_HEADING = /^(address|(bmc|ipmi|idrac|ilo)(_(address|ip|ip_address|host))?)$/;
const HOST_HEADING = /^(ip|ip_address|host|hostname|host_name|target|url)$/;
const PORT_HEADING = /^(bmc|https|redfish)_port$/;
const MAX_ROW_LENGTH = 16_384;
/** The header is looked for below this many title rows at most. */
const MAX_TITLE_ROWS = 20;

function headingOf(cell: string): string {
  const plain = cell.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/[^a-z0-9]+/g, "_").replace(/^_|_$/g, "");
}

function isAddressHeading(heading: string): boolean {
  return [BMC_HEADING, HOST_HEADING, OOB_HEADING].some((pattern) => pattern.test(heading));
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

/** A list of hosts may hold a line that passes for a header: the comment "# iDRAC", or a host that is named "ilo". */
function isHostList(text: string, delimiter: string, header: Line): boolean {
  const lines = text.split("\n", header.line + MAX_TITLE_ROWS).map(wordsOf);
  if (header.cells[0]?.startsWith("#"))
    return linesOf(text, delimiter).every(
      ({ cells: [first, ...rest] }) => first?.startsWith("#") || !rest.some(Boolean),
    );
  const isLoneHost = (words: readonly string[]): boolean => words.length === 1 && words.every(looksLikeHost);
  return header.cells.filter(Boolean).length === 1 && lines.slice(0, header.line - 1).some(isLoneHost);
}

function addressHeadings(headings: readonly string[]): string[] {
  if (headings.includes("address")) return ["address"];
  const oob = headings.filter((heading) => OOB_HEADING.test(heading));
  if (oob.length === 0) return headings.filter(isAddressHeading);
  const named = headings.filter((heading) => BMC_HEADING.test(heading));
  return named.length > 0 ? named : oob;
}

function layoutOf({ line, cells }: Line): Layout {
  const headings = cells.map(headingOf);
  const fail = (problem: string): RowError => new RowError(line, problem);
  const [address = "", ...others] = addressHeadings(headings);
  if (others.length > 0)
    throw fail(
      `the columns ${[address, ...others].join(" and ")} could each be the BMC's address. Rename the right one to "address".`,
    );
  const isNetbox = OOB_HEADING.test(address);
  const columns = headings.map((heading) => {
    if (heading === address) return "address";
    if (!isNetbox) return heading.replace(PORT_HEADING, "port");
    if (/^(hostname|host_name|device)$/.test(heading) && !headings.includes("name")) return "name";
    return isUnusedColumn(heading) ? null : heading.replace(PORT_HEADING, "port").replace(/^device_role$/, "role");
  });
  for (const [at, column] of columns.entries()) {
    if (column === null) continue;
    if (cells[at] !== "" && !/^[a-z]/.test(column))
      throw fail(`the heading of column ${at + 1} cannot be a label's name. Start it with a letter from a to z.`);
    if (column !== "" && columns.indexOf(column) !== at) throw fail(`two columns are named "${column}". Rename one.`);
  }
  return { columns, isNetbox };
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

/** Undefined for a device in NetBox that has no BMC. */
function entryOf(file: string, { line, cells }: Line, { columns, isNetbox }: Layout): Entry | undefined {
  const filled: [string, string][] = [];
  for (const [at, cell] of cells.entries()) {
    const column = columns[at];
    if (cell === "") continue;
    // A quote that was never closed has swallowed the rows up to the next one.
    if (cell.startsWith('"') && cell.includes("\n") && (column !== null || cells.length !== columns.length))
      throw new RowError(line - cell.split("\n").length + 1, UNCLOSED);
    if (column === null || (isNetbox && isUnusedCell(column ?? "", cell))) continue;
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
  const { address, port, ...fields } = Object.fromEntries(filled);
  if (address) return { address, port, fields, ...placed(`${file}:${line}`) };
  if (isNetbox) return undefined;
  throw new RowError(line, "this row has no address. Fill it in, or remove the row.");
}

function refusal(file: string, error: unknown): InputError {
  if (error instanceof RowError) return new InputError(`${file}:${error.line}: ${error.message}`);
  // The parser's own message quotes the file.
  if (error instanceof CsvError) return new InputError(`${file}:${error.lines}: ${UNCLOSED}`);
  throw error;
}

function readRows(file: string, written: string): TargetList | undefined {
  const tooLong = written.search(new RegExp(`^[^\\n]{${MAX_ROW_LENGTH + 1}}`, "m"));
  if (tooLong >= 0)
    throw new RowError(lineAt(written, tooLong), `this row is longer than the limit of ${MAX_ROW_LENGTH} characters.`);
  // The parser is slow on a sheet's million empty rows.
  const text = written.replace(/^[,;\t| ]+$/gm, "");
  const [delimiter, header] = findHeader(text) ?? [];
  if (!delimiter || !header || isHostList(text, delimiter, header)) return undefined;
  const [layout, headings] = [layoutOf(header), header.cells.map(headingOf)];
  const addressAt = layout.columns.indexOf("address");
  const lines = linesOf(text, delimiter).filter(({ line }) => line > header.line);
  const hasMasks = lines.some(({ cells }) => /\/\d+$/.test(cells[addressAt] ?? ""));
  if (headings[addressAt] === "ip_address" && hasMasks && lacksOobColumn(headings))
    throw new RowError(
      header.line,
      'in NetBox\'s export, "IP Address" is the host\'s. Export the "OOB IP" column too, or rename the BMC\'s to "address".',
    );
  const rows: (Entry | InputError)[] = [];
  let skipped = 0;
  for (const line of lines) {
    try {
      if (isComment(line, addressAt) || isHeaderAgain(line, headings, addressAt)) continue;
      const entry = entryOf(file, line, layout);
      if (entry) rows.push(entry);
      else skipped++;
    } catch (error) {
      rows.push(refusal(file, error));
    }
  }
  return { rows, skipped, isExplicit: skipped === 0 };
}

/** Undefined if the text has no header row. */
export function parseTargetCsv(file: string, text: string): TargetList | undefined {
  try {
    return readRows(file, text);
  } catch (error) {
    throw refusal(file, error);
  }
}
