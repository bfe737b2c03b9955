/** How much one document and one machine may hold. Rules and inventory run on the thread that serves every target. */
import { InputError } from "../input/errors.ts";
import type { Resource } from "./json.ts";

const MAX_JSON_DEPTH = 64;
const MAX_KEY_LENGTH = 1024;
export const MAX_DOCUMENT_VALUES = 250_000;
/** Of the documents that have more than SMALL_DOCUMENT values. `max_documents` bounds the others. */
export const MAX_MACHINE_VALUES = 1_000_000;
export const SMALL_DOCUMENT = 256;
/** Text takes about as much memory as a value for each so many characters. */
export const CHARACTERS_PER_VALUE = 64;
export const MAX_DOCUMENT_PARTS = 2000;
export const MAX_MACHINE_PARTS = 20_000;

/** The number of values in a document. Throws an InputError, which reads on from "it is", as soon as a limit is passed. */
export function measure(resource: Resource): number {
  let values = 0;
  function visit(value: unknown, depth: number): void {
    values += typeof value === "string" ? 1 + Math.floor(value.length / CHARACTERS_PER_VALUE) : 1;
    if (values > MAX_DOCUMENT_VALUES) throw new InputError(`larger than the limit of ${MAX_DOCUMENT_VALUES} values`);
    if (typeof value !== "object" || value === null) return;
    if (depth > MAX_JSON_DEPTH) throw new InputError(`nested deeper than the limit of ${MAX_JSON_DEPTH} levels`);
    if (Array.isArray(value)) {
      for (const item of value) visit(item, depth + 1);
      return;
    }
    for (const key in value) {
      if (key.length > MAX_KEY_LENGTH)
        throw new InputError(`past the limit of ${MAX_KEY_LENGTH} characters in a property's name`);
      values += Math.floor(key.length / CHARACTERS_PER_VALUE);
      visit((value as Resource)[key], depth + 1);
    }
  }
  visit(resource, 1);
  return values;
}

/** The part of a snapshot that its size depends on. */
interface Measured {
  readonly documents: ReadonlyMap<string, { readonly values?: number }>;
  readonly truncated: boolean;
}

/** The snapshot itself, or else a truncated one without its largest documents. */
export function withinLimits<T extends Measured>(snapshot: T): T {
  let total = 0;
  for (const { values = 0 } of snapshot.documents.values()) total += values;
  if (total <= MAX_MACHINE_VALUES) return snapshot;
  const documents = new Map(snapshot.documents);
  const largestFirst = [...documents].sort(
    ([a, one], [b, other]) => (other.values ?? 0) - (one.values ?? 0) || (a < b ? 1 : -1),
  );
  for (const [path, { values = 0 }] of largestFirst) {
    if (total <= MAX_MACHINE_VALUES) break;
    documents.delete(path);
    total -= values;
  }
  return { ...snapshot, documents, truncated: true };
}
