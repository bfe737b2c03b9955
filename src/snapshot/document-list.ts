/**
 * Documents by path, in natural order. Snapshots with the same paths share one index, so each costs only an array, where
 * a Map takes five times the memory and would be copied for every refresh.
 */
import type { StoredDocument } from "./document.ts";
import { sortNaturally } from "./paths.ts";
import { sharedCopy } from "./shared-copies.ts";

/** A document for each path that has a new one, and undefined for each that is removed. */
export type DocumentChanges = ReadonlyMap<string, StoredDocument | undefined>;

const indexes = new WeakMap<readonly string[], ReadonlyMap<string, number>>();

export class DocumentList implements ReadonlyMap<string, StoredDocument> {
  /** Two lists with the same paths have the same array here. */
  readonly paths: readonly string[];
  /** In the order of `paths`. */
  readonly stored: readonly StoredDocument[];
  readonly #index: ReadonlyMap<string, number>;

  private constructor(paths: readonly string[], stored: readonly StoredDocument[]) {
    this.paths = paths;
    this.stored = stored;
    this.#index = indexes.get(paths) ?? new Map(paths.map((path, at) => [path, at]));
    indexes.set(paths, this.#index);
  }

  static of(documents: ReadonlyMap<string, StoredDocument> = new Map()): DocumentList {
    if (documents instanceof DocumentList) return documents;
    const paths = sharedCopy(sortNaturally(documents.keys()));
    return new DocumentList(
      paths,
      paths.map((path) => documents.get(path) as StoredDocument),
    );
  }

  with(changes: DocumentChanges): DocumentList {
    if (changes.size === 0) return this;
    const stored = this.stored.slice();
    for (const [path, document] of changes) {
      const at = this.positionOf(path);
      if (at < 0 || !document) return this.#withOtherPaths(changes);
      stored[at] = document;
    }
    return new DocumentList(this.paths, stored);
  }

  #withOtherPaths(changes: DocumentChanges): DocumentList {
    const documents = new Map(this);
    for (const [path, document] of changes) {
      if (document) documents.set(path, document);
      else documents.delete(path);
    }
    return DocumentList.of(documents);
  }

  /** -1 for a path that it lacks. */
  positionOf(path: string): number {
    return this.#index.get(path) ?? -1;
  }

  get size(): number {
    return this.paths.length;
  }

  get(path: string): StoredDocument | undefined {
    const at = this.#index.get(path);
    return at === undefined ? undefined : this.stored[at];
  }

  has(path: string): boolean {
    return this.#index.has(path);
  }

  keys(): MapIterator<string> {
    return this.paths.values();
  }

  values(): MapIterator<StoredDocument> {
    return this.stored.values();
  }

  entries(): MapIterator<[string, StoredDocument]> {
    return this.stored.map((document, at): [string, StoredDocument] => [this.paths[at] as string, document]).values();
  }

  [Symbol.iterator](): MapIterator<[string, StoredDocument]> {
    return this.entries();
  }

  forEach(visit: (document: StoredDocument, path: string, all: this) => void): void {
    for (const [path, document] of this) visit(document, path, this);
  }
}
