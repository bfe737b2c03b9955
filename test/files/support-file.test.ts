/** What holds for every support file, shown on Dell's: packing, damage, limits, the original and its secrets. */
import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { anonymize } from "../../src/files/anonymize/anonymize.ts";
import { writeBundle } from "../../src/files/bundle.ts";
import { FORMATS } from "../../src/files/formats/formats.ts";
import { importSnapshot, readSnapshot } from "../../src/files/import.ts";
import { MAX_ARCHIVE_DEPTH } from "../../src/files/import-limits.ts";
import { writeRawPackage } from "../../src/files/raw-package.ts";
import { redactText } from "../../src/snapshot/redact-text.ts";
import { documentAt, eachDocument } from "../../src/snapshot/snapshot.ts";
import { collection, collectionFiles, inventoryXml, zipOf } from "../support/dell.ts";
import { folderWith, inProject } from "../support/files.ts";
import { tarOf } from "../support/tar.ts";
import { ROOT, treeOf } from "../support/trees.ts";

const XML = inventoryXml();
const open = (content) => importSnapshot("file", Buffer.from(content));
const treeIn = (snapshot) => Object.fromEntries(eachDocument(snapshot));
const TREE = treeIn(open(XML));
const nested = (depth) => (depth === 0 ? XML : zipOf({ inner: nested(depth - 1) }));
const originalText = ({ original }) => original.map(({ gzip }) => gunzipSync(Buffer.from(gzip, "base64"))).join("");

test.each([
  ["gzip", gzipSync(XML)],
  ["tar", tarOf({ "./a/b": XML, "a/._b": "\0\x05", "a/empty": "" })],
  ["tar.gz", gzipSync(tarOf({ "notes.json": "{}", b: XML }))],
  ["gzip in a ZIP file", zipOf({ "a/": "", "a/b": gzipSync(XML) })],
  ["tar.gz in a stored ZIP file", zipOf({ a: gzipSync(tarOf({ b: XML })) }, { level: 0 })],
  ["archives nested to the limit", nested(MAX_ARCHIVE_DEPTH)],
  ["two copies", zipOf({ a: XML, b: gzipSync(XML) })],
  ["UTF-16 with CRLF", Buffer.from(`\ufeff${XML.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["Windows-1252", Buffer.from(XML, "latin1")],
  ["a line before it", `racadm>> hwinventory export\n${XML}`],
])("%s gives the same tree", (_, bytes) => {
  const snapshot = open(bytes);
  expect([treeIn(snapshot), snapshot.gaps]).toEqual([TREE, []]);
});

test("a folder gives the same tree as its archive", () => {
  expect(treeIn(readSnapshot(folderWith(collectionFiles())()))).toEqual(treeIn(open(collection())));
});

test("a snapshot in an archive is preferred to a support file beside it", () => {
  const tree = treeOf({ "/Systems/1": ["ComputerSystem", {}] });
  expect(treeIn(open(tarOf({ "a.xml": XML, b: JSON.stringify(tree) })))).toEqual(tree);
});

test.each([
  ["gzip", gzipSync(XML).subarray(0, -200), "The file was not read in full: the gzip data"],
  ["tar", tarOf({ a: XML }).subarray(0, 9000), "The file was not read in full: the tar archive"],
  [
    "an inner ZIP file",
    zipOf({ a: XML, "logs.zip": zipOf({ b: "b" }).subarray(0, -5) }),
    "logs.zip was not read in full",
  ],
])("%s that is cut short gives what it has, and its package still says so", (_, bytes, message) => {
  const snapshot = open(bytes);
  expect(documentAt(snapshot, `${ROOT}/Systems/1`).Model).toBe("PowerEdge R740");
  expect(snapshot.gaps[0].message).toContain(message);
  expect(open(writeRawPackage(snapshot)).gaps).toEqual(snapshot.gaps);
});

test.each([
  ["deep archives", () => nested(MAX_ARCHIVE_DEPTH + 1), "nested deeper than the limit of 4"],
  ["a high ratio", () => zipOf({ a: gzipSync(XML.padEnd(17 * 2 ** 20)) }), "500 times its own size"],
  ["deep XML", () => XML.replace("</Inventory>", "<a>".repeat(100)), "XML is nested deeper"],
  [
    "two machines",
    () => zipOf({ a: XML, b: XML.replace("7QX4ZK2", "8QX4ZK2") }),
    "more than one Dell hardware inventory",
  ],
])("%s is refused", (_, make, cause) => expect(() => open(make())).toThrow(cause));

test.each([["some text"], ['{"a":1}'], [zipOf({ a: "some text" })]])(
  "an unknown file is told every format: %#",
  (content) => {
    for (const { name } of FORMATS) expect(() => open(content)).toThrow(name);
  },
);

describe("the original", () => {
  const stored = () => JSON.parse(writeRawPackage(open(XML)));
  const modelIn = (json) => documentAt(open(JSON.stringify(json)), `${ROOT}/Systems/1`).Model;
  const outdated = () => JSON.parse(JSON.stringify(stored()).replaceAll("PowerEdge R740", "Outdated"));

  test("is read again in place of the stored tree", () => expect(modelIn(outdated())).toBe("PowerEdge R740"));

  test("leaves the stored tree standing if it is damaged, or of an unknown format", () => {
    const damaged = outdated();
    damaged.raw_payloads.original_files[0].gzip = gzipSync(XML).subarray(0, -99).toString("base64");
    expect([modelIn(damaged), modelIn({ ...outdated(), protocol: "later" })]).toEqual(["Outdated", "Outdated"]);
  });

  test("passes through a bundle unchanged", () => {
    const snapshot = open(collection());
    expect(writeRawPackage(open(writeBundle(snapshot, {})))).toBe(writeRawPackage(snapshot));
  });

  test("has only the files that were read, with their secrets masked", () => {
    const text = originalText(
      open(collection(collectionFiles({ "iDRAC.Embedded.1-1": { AdminPassword: "hunter2" } }))),
    );
    expect(text).toContain("CNIVC0000A0001");
    expect(text).not.toMatch(/hunter2|unread-setting/);
  });

  test("is left out by anonymizing, and so is the machine's identity", async () => {
    const written = writeRawPackage(await anonymize(open(collection())));
    expect(written).not.toMatch(/original_files|7QX4ZK2|CNIVC|ledger-db7|02:00:5E|S4KXNE/i);
    expect(open(written).documents.size).toBe(open(collection()).documents.size);
  });

  test("of a stored package is still read", () => {
    const snapshot = open(readFileSync(inProject("testdata/formats/raw-package-support-file.json")));
    expect(treeIn(snapshot)).toEqual(TREE);
    expect(originalText(snapshot)).toContain("<Inventory");
  });
});

test.each([
  ["BOOT_IMAGE=/vmlinuz rd.iscsi.password=s3 quiet", "BOOT_IMAGE=/vmlinuz rd.iscsi.password=[redacted] quiet"],
  ["Password: two words\nnext", "Password: [redacted]\nnext"],
  ['{"api_key": "a\\"b", "master_password_id": 65534}', '{"api_key": "[redacted]", "master_password_id": 65534}'],
  ["tool --auth-token abc -v", "tool --auth-token [redacted] -v"],
  ["<Community>private</Community>", "<Community>[redacted]</Community>"],
  ["https://me:pw@example.com/", "https://me:[redacted]@example.com/"],
  ["-----BEGIN RSA PRIVATE KEY-----\nAb+/\n-----END", "-----BEGIN RSA PRIVATE KEY-----[redacted]-----END"],
  ...['<Component Key="DIMM.A1">', "Power-On Password Status: Enabled", "Hotkey: F2"].map((text) => [text, text]),
])("the secrets in %j are masked, once and for all", (text, masked) => {
  expect([redactText(text), redactText(masked)]).toEqual([masked, masked]);
});
