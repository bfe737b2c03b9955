/** The ZIP bundle: the raw package, with a log and the inventory for people to read. Only the package is read back. */
import { strToU8, zipSync } from "fflate";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { writeRawPackage } from "./raw-package.ts";

export const PACKAGE_FILE = "raw_export.json";

/** Made from the snapshot alone, so that it cannot tell more than an anonymized snapshot does. */
function collectLog({ host, protocol, collectedAt, documents, errors, truncated }: Snapshot): string {
  const lines = [
    `Host: ${host || "unknown"}`,
    `Protocol: ${protocol}`,
    `Collected: ${collectedAt === undefined ? "unknown" : new Date(collectedAt).toISOString()}`,
    `Documents: ${documents.size}`,
    ...(truncated ? ["A limit stopped the crawl before it had followed every link."] : []),
    `Not read: ${errors.length}`,
    ...errors.map(({ path, reason, message }) => `  ${path}: ${reason}: ${message}`),
  ];
  return lines.map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`).join("");
}

export function writeBundle(snapshot: Snapshot, inventory: object): Uint8Array {
  return zipSync({
    [PACKAGE_FILE]: strToU8(writeRawPackage(snapshot)),
    "collect.log": strToU8(collectLog(snapshot)),
    "parser_fields.json": strToU8(`${JSON.stringify(inventory, null, 2)}\n`),
  });
}
