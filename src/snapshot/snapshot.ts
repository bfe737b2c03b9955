import type { ClientOutput } from "./client-output.ts";
import { openDocument, type StoredDocument } from "./document.ts";
import { DocumentList } from "./document-list.ts";
import type { Resource } from "./json.ts";
import { sortNaturally } from "./paths.ts";
import type { Gap, OriginalFile } from "./support-file.ts";

export interface FetchError {
  readonly path: string;
  /** A stable word, also the `reason` label of `hw_crawl_errors_total`. */
  readonly reason: string;
  readonly status?: number;
  readonly message: string;
  /** Only while the snapshot holds an older copy of the document: its first missed read, in ISO 8601. */
  readonly since?: string;
}

/** All that is known of one machine. Metrics, inventory and export are pure functions of it. */
export interface Snapshot {
  /** When the last good crawl ended, in ms. A bare tree of documents does not say. */
  readonly collectedAt: number | undefined;
  /** "api" for a crawl, "file" for a tree that came with no package around it. */
  readonly sourceType: string;
  readonly protocol: string;
  readonly host: string;
  /** In no particular order. */
  readonly documents: ReadonlyMap<string, StoredDocument>;
  readonly errors: readonly FetchError[];
  /** A limit stopped discovery before it had followed every link. */
  readonly truncated: boolean;
  /** What the documents were derived from, if the BMC did not serve them itself. */
  readonly clientOutput?: ClientOutput;
  /** Of a support file: the sections that could not be read, and the files that the documents were derived from. */
  readonly gaps?: readonly Gap[];
  readonly original?: readonly OriginalFile[];
}

/** Which documents a refresh must read: in every one, or in at least every tenth. The rest wait for discovery. */
export interface Needs {
  readonly always: readonly string[];
  readonly slow: readonly string[];
}

/** Dangling links aside, which most services have. */
export function failedReads({ errors }: Snapshot): FetchError[] {
  return errors.filter(({ reason }) => reason !== "missing");
}

export function sortedPaths({ documents }: Snapshot): readonly string[] {
  return documents instanceof DocumentList ? documents.paths : sortNaturally(documents.keys());
}

export function documentAt(snapshot: Snapshot, path: string): Resource | undefined {
  const stored = snapshot.documents.get(path);
  return stored && openDocument(stored);
}

/** Unpacks each document in turn, in a fixed order. */
export function* eachDocument(snapshot: Snapshot): Generator<[string, Resource]> {
  for (const path of sortedPaths(snapshot)) yield [path, documentAt(snapshot, path) ?? {}];
}
