import { dirname, resolve } from "node:path";
import { type Command, Option } from "commander";
import { historyInFolder } from "../fleet/history/read-folder.ts";
import { ENTRY_TYPES, type Entry } from "../history/entry.ts";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, parseSince, parseTypes, type Query } from "../history/query.ts";
import { InputError } from "../input/errors.ts";
import { readYaml } from "../input/yaml.ts";
import type { HistoryReply } from "../server/api/types.ts";
import { dig, text } from "../snapshot/json.ts";
import { type ApiCall, type ApiOptions, addApiOptions, apiClient } from "./api-client.ts";
import { asJson, asTables, formatOption } from "./inventory.ts";
import { asUsage, filled, repeated, wholeNumber } from "./usage.ts";

interface HistoryOptions extends ApiOptions {
  readonly config?: string;
  readonly stateDir?: string;
  readonly type?: readonly string[];
  readonly since?: string;
  readonly limit: number;
  readonly format: string;
}

const API_FLAGS = ["url", "tokenFile", "caFile", "insecure"];

/** Only this key is read, so the secrets that the configuration names need not be at hand. */
function stateDirIn(config: string): string {
  const folder = text(readYaml(config).value, "state_dir");
  if (!folder) throw new InputError(`${config}: has no state_dir, so only the daemon has the history. Give --url.`);
  return resolve(dirname(config), folder);
}

async function historyFromApi(call: ApiCall, { target, types, since, limit }: Query): Promise<Entry[]> {
  const entries: Entry[] = [];
  let cursor: string | undefined;
  do {
    const reply = await call("GET", "history", {
      target,
      type: types?.join(),
      since: since === undefined ? undefined : new Date(since).toISOString(),
      limit: String(Math.min(limit - entries.length, MAX_PAGE_SIZE)),
      cursor,
    });
    if (!Array.isArray(dig(reply, "entries"))) throw new InputError("the reply holds no history. Check --url.");
    entries.push(...(reply as HistoryReply).entries);
    cursor = text(reply, "next_cursor");
  } while (cursor && entries.length < limit);
  return entries;
}

function asTable(entries: readonly Entry[]): string {
  if (entries.length === 0) return "The history has no such entries.\n";
  const rows = entries.map(({ time, target, type, severity = "", message }) => [
    time.replace(/\.\d+Z$/, "Z"),
    target,
    type,
    severity,
    message,
  ]);
  return asTables([{ title: "History", head: ["Time", "Target", "Type", "Severity", "Message"], rows }]);
}

async function printHistory(target: string | undefined, options: HistoryOptions): Promise<void> {
  const { config, stateDir, type, since, limit, format } = options;
  const query = asUsage(() => ({
    target,
    types: type?.flatMap(parseTypes),
    since: since === undefined ? undefined : parseSince(since, Date.now()),
    // The extra entry tells whether there are more.
    limit: limit + 1,
  }));
  const folder = config ? asUsage(() => stateDirIn(config)) : stateDir;
  const found = folder ? historyInFolder(folder, query) : await historyFromApi(apiClient(options), query);
  const entries = found.slice(0, limit);
  process.stdout.write(format === "json" ? asJson({ entries }) : asTable(entries));
  if (found.length > limit) console.error("There are older entries. Raise --limit to see them.");
}

export function addHistory(program: Command): void {
  const command = program
    .command("history")
    .description("print what has happened to the machines, from a running exporter or from its state folder")
    .argument("[target]", "the name of one target")
    .addOption(
      new Option("--config <file>", "read the state folder that this configuration names")
        .argParser(filled)
        .conflicts([...API_FLAGS, "stateDir"]),
    )
    .addOption(new Option("--state-dir <folder>", "read this state folder").argParser(filled).conflicts(API_FLAGS));
  addApiOptions(command)
    .option("--type <types>", `only these, with commas between them: ${ENTRY_TYPES.join(", ")}`, repeated)
    .option("--since <time>", "only from then on: an age such as 7d, or a date or time in ISO 8601", filled)
    .option("--limit <count>", "the most entries to print", wholeNumber(1), DEFAULT_PAGE_SIZE)
    .addOption(formatOption("json"))
    .action(printHistory);
}
