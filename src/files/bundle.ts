/** The ZIP bundle: the raw package, with a log and the inventory for people to read. Only the package is read back. */
import { Zip, ZipDeflate } from "fflate";
import { atOnce, type Steps } from "../snapshot/pace.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { writingRawPackage } from "./raw-package.ts";

export const PACKAGE_FILE = "raw_export.json";

/** Made from the snapshot alone, so that it cannot tell more than an anonymized snapshot does. */
function collectLog({ host, protocol, collectedAt, documents, errors, truncated, gaps = [] }: Snapshot): string {
  const lines = [
    `Host: ${host || "unknown"}`,
    `Protocol: ${protocol}`,
    `Collected: ${collectedAt === undefined ? "unknown" : new Date(collectedAt).toISOString()}`,
    `Documents: ${documents.size}`,
    ...(truncated ? ["A limit stopped the crawl before it had followed every link."] : []),
    ...gaps.map(({ message }) => message),
    `Not read: ${errors.length}`,
    ...errors.map(({ path, reason, message }) => `  ${path}: ${reason}: ${message}`),
  ];
  return lines.map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`).join("");
}

const CHUNK_BYTES = 64 * 1024;

export function* writingBundle(snapshot: Snapshot, inventory: object): Steps<Uint8Array> {
  const files = {
    [PACKAGE_FILE]: yield* writingRawPackage(snapshot),
    "collect.log": collectLog(snapshot),
    "parser_fields.json": `${JSON.stringify(inventory, null, 2)}\n`,
  };
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const [name, text] of Object.entries(files)) {
    yield;
    const [file, bytes] = [new ZipDeflate(name), Buffer.from(text)];
    zip.add(file);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      yield;
      file.push(bytes.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= bytes.length);
    }
  }
  zip.end();
  return Buffer.concat(chunks);
}

export function writeBundle(snapshot: Snapshot, inventory: object): Uint8Array {
  return atOnce(writingBundle(snapshot, inventory));
}
