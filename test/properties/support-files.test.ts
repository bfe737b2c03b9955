/** A damaged support file is refused or read. What is read can be analysed, and its package gives the same again. */
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect } from "vitest";
import { importSnapshot } from "../../src/files/import.ts";
import { writeRawPackage } from "../../src/files/raw-package.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { redactText } from "../../src/snapshot/redact-text.ts";
import { collection, collectionFiles, inventoryXml } from "../support/dell.ts";
import { tarOf } from "../support/tar.ts";
import { BUILTIN_RULES } from "../support/trees.ts";
import { damaged, holds, textOf, unlessRefused } from "./support.ts";

function survives(bytes) {
  const snapshot = unlessRefused(() => importSnapshot("file", bytes));
  if (!snapshot) return;
  expect(analyze(snapshot, BUILTIN_PCI_NAMES, BUILTIN_RULES).source.documents).toBeGreaterThan(2);
  const written = writeRawPackage(snapshot);
  expect(writeRawPackage(importSnapshot("package", Buffer.from(written)))).toBe(written);
}

const tar = tarOf(collectionFiles());
const packings = [Buffer.from(inventoryXml()), gzipSync(inventoryXml()), collection(), tar, gzipSync(tar)];
holds("a support file survives damage to its bytes", 60, [fc.oneof(...packings.map(damaged))], survives);

const pieces = [
  "",
  "-1",
  "1e999",
  "255",
  "__proto__",
  "constructor",
  "../",
  ":",
  "#",
  "&#0;",
  "&e;",
  "<",
  "</INSTANCE>",
  "<![CDATA[",
  "<!--",
  "CPU.Socket.1",
];
const edits = fc.array(fc.tuple(fc.nat(150), textOf(pieces, 2)), { minLength: 1, maxLength: 30, size: "max" });
holds("Dell's files survive any values", 40, [edits], (changes) => {
  const values = new Map(changes);
  const changed = Object.entries(collectionFiles()).map(([name, xml]) => {
    let at = 0;
    return [name, xml.replace(/(?<=<VALUE>|Sequence="|Timestamp=")[^<"]*/g, (value) => values.get(at++) ?? value)];
  });
  survives(tarOf(Object.fromEntries(changed)));
});

const around = textOf(["\n", " ", "key", "token", "a: b", "<a>", "="]);
holds(
  "a named secret is masked wherever its line stands",
  300,
  [around, fc.constantFrom("=", ": ", " = ")],
  (text, sign) => {
    expect(redactText(`${text}\ndb_password${sign}s3cr3t\n${text}`)).not.toContain("s3cr3t");
  },
);
