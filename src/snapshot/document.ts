/** How a snapshot holds a document: redacted, compressed, and recognisable without unpacking it. */
import { hash } from "node:crypto";
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import { dig, isResource, propertyCount, type Resource, text } from "./json.ts";
import { RecentlyUsed } from "./memo.ts";
import { redact } from "./redact.ts";
import { measure, SMALL_DOCUMENT } from "./size.ts";

/** Immutable. An unchanged document keeps its identity from one snapshot to the next, so work on it can be cached. */
export interface StoredDocument {
  readonly digest: number;
  readonly properties: number;
  /** A checksum of its links. Most changes leave it as it is, and then they need not be compared one by one. */
  readonly links: number;
  /** Deflated JSON. A one-byte string costs a fraction of a Buffer's overhead. */
  readonly packed: string;
  readonly dictionary: Buffer | undefined;
  /** When it was read, in ms. Kept only for a document that states the BMC's own time. */
  readonly readAt: number | undefined;
  /** How many JSON values it has. Only a large document spends memory on saying so. */
  readonly values?: number;
}

const LINK = /"@odata\.id":"(?:[^"\\]|\\.){0,2048}/g;
const MAX_DICTIONARIES = 2000;
const WINDOW_BITS = 14;
const dictionaries = new Map<string, Buffer>();

/** Documents of one type and vendor differ in a few values, so the first one seen is the dictionary for the rest. */
function dictionaryFor(resource: Resource, json: string): Buffer | undefined {
  const oem = dig(resource, "Oem");
  const key = `${text(resource, "@odata.type")} ${isResource(oem) ? Object.keys(oem)[0] : ""}`.slice(0, 200);
  if (!dictionaries.has(key) && dictionaries.size < MAX_DICTIONARIES) {
    const start = json.slice(0, 2 ** (WINDOW_BITS - 1));
    dictionaries.set(key, Buffer.alloc(Buffer.byteLength(start), start));
  }
  return dictionaries.get(key);
}

function digestIn(sha256: string): number {
  return Number.parseInt(sha256.slice(0, 13), 16);
}

export const DIGEST_RANGE: number = 2 ** 52;

/** 52 bits of SHA-256: enough to tell a document from its previous version. */
export function digestOf(content: string | Buffer): number {
  return digestIn(hash("sha256", content));
}

/** Of the documents that are kept for other targets to use. Each also counts for its key and its object. */
const MAX_SHARED_BYTES = 8_000_000;
const ENTRY_BYTES = 250;
/** Machines of one model have most of their documents in common. The key is a whole hash, so no BMC can forge another's. */
const shared = new RecentlyUsed<StoredDocument>(MAX_SHARED_BYTES, ({ packed }) => ENTRY_BYTES + packed.length);

function jsonOf(resource: Resource): string {
  try {
    return JSON.stringify(resource);
  } catch (error) {
    // Only deep nesting gets here, and this names the limit.
    measure(resource);
    throw error;
  }
}

function store(resource: Resource, isRedacted: boolean, readAt?: number, previous?: StoredDocument): StoredDocument {
  const json = jsonOf(resource);
  const key = hash("sha256", json);
  const digest = digestIn(key);
  // What equals a stored document is within the limits, and holds no secret.
  if (previous?.digest === digest) return previous;
  const time = "DateTime" in resource ? readAt : undefined;
  const known = time === undefined ? shared.get(key) : undefined;
  if (known) return known;
  const values = measure(resource);
  const clean = isRedacted ? resource : redact(resource);
  if (clean !== resource) return store(clean, true, readAt, previous);
  const dictionary = dictionaryFor(resource, json);
  const options = {
    windowBits: WINDOW_BITS,
    memLevel: 5,
    level: 4,
    chunkSize: 1024,
    ...(dictionary && { dictionary }),
  };
  const packed = deflateRawSync(json, options).toString("latin1");
  const properties = propertyCount(resource);
  const links = crc32(json.match(LINK)?.join("") ?? "") | 0;
  // Two literals, since an object that is built by spreading takes more memory.
  const stored =
    values > SMALL_DOCUMENT
      ? { digest, properties, links, packed, dictionary, readAt: time, values }
      : { digest, properties, links, packed, dictionary, readAt: time };
  if (time === undefined) shared.set(key, stored);
  return stored;
}

/** Returns `previous` itself when the content is the same. Throws an InputError for a document past a limit. */
export function storeDocument(resource: Resource, readAt?: number, previous?: StoredDocument): StoredDocument {
  return store(resource, false, readAt, previous);
}

export function documentJson({ packed, dictionary }: StoredDocument): string {
  const options = { windowBits: WINDOW_BITS, chunkSize: 4000, ...(dictionary && { dictionary }) };
  return inflateRawSync(Buffer.from(packed, "latin1"), options).toString("utf8");
}

export function openDocument(document: StoredDocument): Resource {
  return JSON.parse(documentJson(document)) as Resource;
}
