/** The raw package: a snapshot as JSON. Fields are only ever added. */
import { InputError } from "../input/errors.ts";
import { clientOutputIn, type Derive } from "../snapshot/client-output.ts";
import { documentJson, type StoredDocument, storeDocument } from "../snapshot/document.ts";
import { dig, isResource, list, number, type Resource, text } from "../snapshot/json.ts";
import { withStandardLinks } from "../snapshot/legacy-links.ts";
import { inlineMembers, isErrorBody } from "../snapshot/links.ts";
import { atOnce, type Steps } from "../snapshot/pace.ts";
import { pathOf, ROOT, sortNaturally } from "../snapshot/paths.ts";
import { isSecretPath } from "../snapshot/redact.ts";
import { documentAt, type FetchError, type Snapshot, sortedPaths } from "../snapshot/snapshot.ts";
import type { Gap, OriginalFile } from "../snapshot/support-file.ts";
import { MAX_DOCUMENTS, tooMany } from "./import-limits.ts";

export const FORMAT = "hw-exporter.raw-export";
export const FORMAT_VERSION = 1;

/** The JSON is sound, and is something else. */
export class NoSnapshotError extends InputError {}

/** The offset from UTC that the BMC's clock is set to, for log entries that state none. */
export function timezoneOf(snapshot: Snapshot): string | undefined {
  for (const path of sortNaturally([...snapshot.documents.keys()].filter((path) => /\/Managers\/[^/]+$/.test(path)))) {
    const manager = documentAt(snapshot, path);
    const offset = /[+-]\d\d:\d\d$/.exec(text(manager, "DateTimeLocalOffset") || text(manager, "DateTime"));
    if (offset) return offset[0];
  }
  return undefined;
}

function isoTime(ms: number | undefined): string | undefined {
  return ms === undefined ? undefined : new Date(ms).toISOString();
}

function timeIn(value: unknown, key: string): number | undefined {
  const ms = Date.parse(text(value, key));
  return Number.isNaN(ms) ? undefined : ms;
}

/** For what goes into every listing. */
function shortText(value: unknown, key: string): string {
  return text(value, key).slice(0, 300);
}

/** One document a line, so that packages can be searched and compared with line tools. */
export function* writingRawPackage(snapshot: Snapshot): Steps<string> {
  const lines: string[] = [];
  const readTimes: Record<string, string | undefined> = {};
  for (const path of sortedPaths(snapshot)) {
    const document = snapshot.documents.get(path) as StoredDocument;
    lines.push(`${JSON.stringify(path)}:${documentJson(document)}`);
    if (document.readAt !== undefined) readTimes[path] = isoTime(document.readAt);
    yield;
  }
  const head = JSON.stringify({
    format: FORMAT,
    version: FORMAT_VERSION,
    collected_at: isoTime(snapshot.collectedAt),
    source_type: snapshot.sourceType,
    protocol: snapshot.protocol,
    target_host: snapshot.host,
    truncated: snapshot.truncated,
  });
  const payloads = JSON.stringify({
    redfish_fetch_errors: snapshot.errors,
    redfish_read_at: readTimes,
    source_timezone: timezoneOf(snapshot),
    ipmi_output: snapshot.clientOutput,
    missing_sections: snapshot.gaps,
    original_files: snapshot.original,
  });
  return `${head.slice(0, -1)},\n"raw_payloads":{"redfish_tree":{\n${lines.join(",\n")}\n},\n${payloads.slice(1)}}\n`;
}

export function writeRawPackage(snapshot: Snapshot): string {
  return atOnce(writingRawPackage(snapshot));
}

/** Other tools key their trees by URL, or with a trailing slash. Of two spellings, the plain one wins. */
function* keyed(tree: Resource): Steps<Map<string, Resource>> {
  const documents = new Map<string, Resource>();
  for (const key of Object.keys(tree).sort()) {
    yield;
    const value = tree[key];
    const path = key.includes("#") ? undefined : pathOf(key.replace(/^https?:\/\/[^/]+/i, ""));
    if (path && isResource(value) && !documents.has(path)) documents.set(path, value);
  }
  return documents;
}

function readErrors(payloads: unknown): FetchError[] {
  return list(payloads, "redfish_fetch_errors")
    .filter(isResource)
    .map((error) => {
      const status = number(error, "status");
      const message = text(error, "message") || text(error, "error");
      const since = isoTime(timeIn(error, "since"));
      return {
        path: text(error, "path"),
        reason: text(error, "reason") || "unknown",
        ...(status && { status }),
        message,
        ...(since && { since }),
      };
    });
}

const MAX_GAPS = 50;

/** Each gap once, on one line, and no more than can be shown. */
export function gapsIn(found: readonly unknown[]): Gap[] {
  const gaps = new Map<string, Gap>();
  for (const gap of found) {
    const message = text(gap, "message").replace(/[\p{Cc}\p{Bidi_Control}]/gu, " ");
    if (message) gaps.set(message, { section: shortText(gap, "section"), message });
  }
  if (gaps.size <= MAX_GAPS) return [...gaps.values()];
  const more = { section: "others", message: `${gaps.size - MAX_GAPS + 1} more sections were not read in full.` };
  return [...[...gaps.values()].slice(0, MAX_GAPS - 1), more];
}

function originalIn(payloads: unknown): OriginalFile[] {
  return list(payloads, "original_files").flatMap((file) => {
    const gzip = dig(file, "gzip");
    return typeof gzip === "string" ? [{ name: text(file, "name"), gzip }] : [];
  });
}

function checkVersion(value: unknown): void {
  const version = number(value, "version");
  if (text(value, "format") !== FORMAT || version === undefined || version <= FORMAT_VERSION) return;
  throw new InputError(
    `this is a raw package of version ${version}, and this release reads up to version ${FORMAT_VERSION}. Upgrade hw-exporter.`,
  );
}

/** A snapshot from parsed JSON: a raw package, anything with `raw_payloads.redfish_tree`, or a bare tree. */
export function snapshotFrom(value: unknown, derive?: Derive): Snapshot {
  return atOnce(readingSnapshot(value, derive));
}

export function* readingSnapshot(value: unknown, derive?: Derive): Steps<Snapshot> {
  checkVersion(value);
  const payloads = dig(value, "raw_payloads");
  const clientOutput = clientOutputIn(payloads);
  const tree = clientOutput && derive ? derive(clientOutput) : (dig(payloads, "redfish_tree") ?? value);
  const resources = yield* keyed(isResource(tree) ? tree : {});
  if (![...resources.keys()].some((path) => path.toLowerCase().startsWith(ROOT))) {
    throw new NoSnapshotError(
      `this is not a snapshot: it has no documents under ${ROOT}. Make one with "hw-exporter collect".`,
    );
  }
  // Our own crawl has already decided which inline members are documents.
  if (text(value, "format") !== FORMAT) {
    for (const [path, resource] of [...resources]) {
      yield;
      const standard = withStandardLinks(resource);
      resources.set(path, standard);
      for (const [member, content] of inlineMembers(path, standard))
        if (!resources.has(member)) resources.set(member, content);
    }
  }
  if (resources.size > MAX_DOCUMENTS) throw tooMany("documents", MAX_DOCUMENTS);

  const documents = new Map<string, StoredDocument>();
  const errors = readErrors(payloads);
  const readTimes = dig(payloads, "redfish_read_at");
  for (const [path, resource] of resources) {
    if (isSecretPath(path)) continue;
    yield;
    try {
      if (isErrorBody(resource)) throw new InputError("the file holds an error in place of this document");
      documents.set(path, storeDocument(resource, timeIn(readTimes, path)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push({ path, reason: "bad_reply", message: error.message });
    }
  }
  if (documents.size === 0)
    throw new InputError("it holds only errors in place of documents. Check the account, and collect it again.");
  const [gaps, original] = [gapsIn(list(payloads, "missing_sections")), originalIn(payloads)];
  return {
    collectedAt: timeIn(value, "collected_at"),
    sourceType: shortText(value, "source_type") || "file",
    protocol: shortText(value, "protocol") || "redfish",
    host: shortText(value, "target_host"),
    documents,
    errors,
    truncated: dig(value, "truncated") === true,
    ...(clientOutput && { clientOutput }),
    ...(gaps.length > 0 && { gaps }),
    ...(original.length > 0 && { original }),
  };
}
