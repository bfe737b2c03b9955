/** Fetches as little of the event log as it can. `sel elist last N` walks the whole log, one request an entry. */

import type { ClientOutput } from "../../snapshot/client-output.ts";
import { CollectError } from "../errors.ts";
import type { Script } from "./client.ts";
import { entriesIn, MAX_LOG_ENTRIES } from "./log.ts";
import { bytesOf, COMMANDS, linesOf } from "./output.ts";

/** Runs a script, and gives what each of its commands printed. */
export type Ask = (script: Script) => Promise<ReadonlyMap<string, string>>;

const [FIRST, LAST] = [0, 0xffff];
const RECORD_BYTES = 16;
const INFO_BYTES = 13;

export interface LogInfo {
  readonly entries: number;
  /** Differs once an entry has been added. */
  readonly stamp: string;
  readonly erased: number;
}

export function logInfoIn(output: ClientOutput): LogInfo | undefined {
  const info = bytesOf(output[COMMANDS.logInfo]);
  if (info.length < INFO_BYTES) return undefined;
  return { entries: info.readUInt16LE(1), stamp: info.toString("hex", 1, INFO_BYTES), erased: info.readUInt32LE(9) };
}

/** The records that the BMC has of these ids. */
async function fetchRecords(ask: Ask, ids: readonly number[]): Promise<Buffer[]> {
  const commands = ids.map((id) => `raw 0x0a 0x43 0 0 ${id & 0xff} ${id >> 8} 0 0xff`);
  const printed = await ask({ commands, isLong: true });
  // Each reply starts with the id of the next record.
  return commands
    .map((command) => bytesOf(printed.get(command)).subarray(2))
    .filter((record) => record.length === RECORD_BYTES);
}

/** The ids of the newest entries, if the log's ids rise in even steps, as most do. */
async function newestIds(ask: Ask, entries: number): Promise<number[] | undefined> {
  const [first, last] = (await fetchRecords(ask, [FIRST, LAST])).map((record) => record.readUInt16LE(0));
  if (first === undefined || last === undefined) return undefined;
  const step = (last - first) / (entries - 1);
  if (!Number.isInteger(step) || step < 1) return undefined;
  return Array.from({ length: MAX_LOG_ENTRIES }, (_, at) => last - (MAX_LOG_ENTRIES - 1 - at) * step);
}

async function list(ask: Ask, script: Script): Promise<string[]> {
  const lines = linesOf((await ask(script)).get(script.commands[0] as string));
  if (entriesIn(lines.join("\n")).length > 0) return lines;
  throw new CollectError("bad_reply", "the BMC did not give its event log's entries");
}

function idOf(line: string): number {
  return Number.parseInt(line, 16);
}

/** Undefined if the entries cannot be found by their ids. */
async function readByIds(ask: Ask, entries: number, known: string, cache: Buffer): Promise<string[] | undefined> {
  const ids = await newestIds(ask, entries);
  if (!ids) return undefined;
  const lines = new Map(linesOf(known).map((line) => [idOf(line), line]));
  // With no new id, a full log has written over its entries.
  const wanted = ids.every((id) => lines.has(id)) ? ids : ids.filter((id) => !lines.has(id));
  const records = await fetchRecords(ask, wanted);
  if (records.length < wanted.length) return undefined;
  const files = { entries: Buffer.concat(records) };
  for (const line of await list(ask, { commands: ["sel ereadraw entries"], files, cache })) lines.set(idOf(line), line);
  return ids.flatMap((id) => lines.get(id) ?? []);
}

export interface LogRequest {
  readonly entries: number;
  /** Lines that were read before, and have not been erased since. */
  readonly known: string;
  readonly cache: Buffer;
}

/** The newest entries as `sel elist` prints them, and whether they took a walk through a long log. */
export async function readLog(ask: Ask, { entries, known, cache }: LogRequest): Promise<[string, boolean]> {
  if (entries === 0) return ["", false];
  const isLong = entries > MAX_LOG_ENTRIES;
  const found = isLong ? await readByIds(ask, entries, known, cache) : undefined;
  const lines =
    found ?? (await list(ask, { commands: [`${COMMANDS.log} last ${MAX_LOG_ENTRIES}`], cache, isLong: true }));
  return [`${lines.join("\n")}\n`, isLong && !found];
}
