/** Reads the history from a state folder, whether or not a daemon is writing to it. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Entry } from "../../history/entry.ts";
import type { Query } from "../../history/query.ts";
import { fileError } from "../../input/errors.ts";
import { Contents } from "./contents.ts";
import { JOURNAL_NAME, JournalFile } from "./journal-file.ts";

function journalsIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => JOURNAL_NAME.test(name));
  } catch (error) {
    throw fileError(folder, error);
  }
}

/** Newest first, from every shard that uses the folder. */
export function historyInFolder(folder: string, query: Query): Entry[] {
  const shards = journalsIn(folder).map((name) => {
    const contents = new Contents();
    new JournalFile(join(folder, name)).read((step) => contents.apply(step));
    return contents.timeline.page(query).entries;
  });
  const entries = shards.flat();
  if (shards.length > 1) entries.sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
  return entries.slice(0, query.limit);
}
