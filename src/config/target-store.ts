/** The last good version of each list of targets, under state_dir. */
import { hash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dig, isResource, list, text } from "../snapshot/json.ts";
import { type Entry, type Fields, placed } from "./target-list.ts";

const VERSION = 1;
const FOLDER = "target-lists";
const OWN_FILE = /^[0-9a-f]{32}\.json/;

function nameOf(key: string): string {
  return `${hash("sha256", key).slice(0, 32)}.json`;
}

function contentOf(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
}

function isFields(value: unknown): value is Fields {
  return isResource(value) && Object.values(value).every((field) => typeof field === "string");
}

/** Undefined if none is stored, or if it is damaged. */
export function readStoredList(stateDir: string, key: string, source: string): Entry[] | undefined {
  let json: unknown;
  try {
    json = JSON.parse(contentOf(join(stateDir, FOLDER, nameOf(key))) ?? "");
  } catch {
    return undefined;
  }
  if (dig(json, "version") !== VERSION) return undefined;
  const place = placed(`${source}, as last stored`);
  return list(json, "targets").flatMap((target) => {
    const fields = dig(target, "fields");
    return isFields(fields) ? { address: text(target, "address"), port: text(target, "port"), fields, ...place } : [];
  });
}

/** Only what makes a target is stored, so none of a list's other columns or labels is. */
export function storeList(stateDir: string, key: string, source: string, entries: readonly Entry[]): void {
  const file = join(stateDir, FOLDER, nameOf(key));
  const targets = entries.map(({ address, port, fields }) => ({ address, port, fields }));
  const content = JSON.stringify({ version: VERSION, source, targets });
  if (contentOf(file) === content) return void utimesSync(file, new Date(), new Date());
  mkdirSync(join(stateDir, FOLDER), { recursive: true, mode: 0o700 });
  // Shards may share the folder.
  const draft = `${file}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, content, { mode: 0o600, flush: true });
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Deletes the lists that are no longer configured, if they were last stored before `before`. */
export function sweepStoredLists(stateDir: string, keys: readonly string[], before: number): void {
  const [folder, used] = [join(stateDir, FOLDER), new Set(keys.map(nameOf))];
  if (!statSync(folder, { throwIfNoEntry: false })) return;
  for (const name of readdirSync(folder).filter((one) => OWN_FILE.test(one) && !used.has(one))) {
    const file = join(folder, name);
    if ((statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? before) < before) rmSync(file, { force: true });
  }
}
