import { symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { writeBundle } from "../../src/files/bundle.ts";
import { importSnapshot, readSnapshot } from "../../src/files/import.ts";
import { MAX_DOCUMENTS, MAX_ENTRIES, MAX_SNAPSHOT_BYTES, MAX_VALUES } from "../../src/files/import-limits.ts";
import { snapshotFrom, writeRawPackage } from "../../src/files/raw-package.ts";
import { InputError } from "../../src/input/errors.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { eachDocument } from "../../src/snapshot/snapshot.ts";
import { folderWith } from "../support/files.ts";
import { BUILTIN_RULES, metricsOf, ROOT, treeOf } from "../support/trees.ts";

const TREE = treeOf({
  "/Systems/1": ["ComputerSystem", { Model: 'Café "[{" \\' }],
  "/Systems/1/Drives/Bay:1": ["Drive", {}],
});
const JSON_TEXT = JSON.stringify(TREE);
const PACKAGE = writeRawPackage(snapshotFrom(TREE));
const BUNDLE = writeBundle(snapshotFrom(TREE), {});

const open = (content) => importSnapshot("file", typeof content === "string" ? strToU8(content) : content);
const treeIn = (snapshot) => Object.fromEntries(eachDocument(snapshot));
const rekeyed = (key) => Object.fromEntries(Object.entries(TREE).map(([path, document]) => [key(path), document]));
const mockup = (top) =>
  rekeyed((path) => `${top}${path.slice(ROOT.length).replace(":", "_")}/index.json`.replace(/^\//, ""));
const asBytes = (content) => (ArrayBuffer.isView(content) ? content : strToU8(JSON.stringify(content)));
const zip = (files, options) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, it]) => [name, asBytes(it)])), options));

/** A one-file archive, with a field of its directory record changed. */
function patched(offset, value, content = TREE) {
  const bytes = zip({ "a.json": content });
  bytes.writeUInt32LE(value, bytes.lastIndexOf("PK\x01\x02") + offset);
  return bytes;
}

/** The same archive with the end records of ZIP64, which state this many entries. */
function asZip64(bytes, count) {
  const end = bytes.length - 22;
  const records = Buffer.alloc(76);
  records.writeUInt32LE(0x06064b50);
  const fields = [
    [32, count],
    [40, bytes.readUInt32LE(end + 12)],
    [48, bytes.readUInt32LE(end + 16)],
    [64, end],
  ];
  for (const [at, value] of fields) records.writeBigUInt64LE(BigInt(value), at);
  records.writeUInt32LE(0x07064b50, 56);
  return Buffer.concat([bytes.subarray(0, end), records, bytes.subarray(end)]);
}

describe.each([
  ["a raw package", strToU8(PACKAGE)],
  ["a bundle", BUNDLE],
  ["a bare tree", asBytes(TREE)],
  ["another tool's package", asBytes({ version: 7, extra: 1, raw_payloads: { redfish_tree: TREE } })],
  ["keys with trailing slashes", asBytes(rekeyed((path) => `${path}/`))],
  ["keys that are URLs", asBytes(rekeyed((path) => `https://192.0.2.5${path}`))],
  ["UTF-8 with a mark", strToU8(`\ufeff${JSON_TEXT}`)],
  ["UTF-16", Buffer.from(`\ufeff${JSON_TEXT}`, "utf16le")],
  ["UTF-16 big-endian", Buffer.from(JSON_TEXT, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(JSON_TEXT, "latin1")],
  [
    "a bundle packed again",
    zip({ "x/raw_export.json": TREE, "x/parser_fields.json": {}, "__MACOSX/x/._raw_export.json": 1 }),
  ],
  ["a ZIP file of one gzipped tree", zip({ "node.json.gz": gzipSync(JSON_TEXT) }, { level: 0 })],
  ["ZIP64", asZip64(zip({ "a.json": TREE }), 1)],
  ["a zipped short mockup", zip(mockup(""))],
  ["a zipped mockup in a folder", zip(mockup("public-x"))],
  ["a zipped long mockup", zip({ ...mockup("x/redfish/v1"), "x/redfish/index.json": { v1: ROOT } })],
  [
    "a mockup zipped on Windows",
    zip(Object.fromEntries(Object.entries(mockup("x")).map(([name, it]) => [name.replaceAll("/", "\\"), it]))),
  ],
])("%s", (_, bytes) => {
  test("is read", () => expect(treeIn(open(bytes))).toEqual(TREE));
  test("is read gzipped", () => expect(treeIn(open(gzipSync(bytes)))).toEqual(TREE));
});

describe("a mockup folder", () => {
  test.each([
    ["", ""],
    ["redfish/v1", ""],
    ["redfish/v1", "redfish/"],
    ["redfish/v1", "redfish/v1/"],
  ])("with its root in %j is read from %j", (top, given) => {
    const path = folderWith({ ...mockup(top), "README.md": "text", "redfish/v1x/notes.json": "{" });
    expect(treeIn(readSnapshot(path(given)))).toEqual(TREE);
  });

  test.each([
    [{ "a.txt": "" }, "no mockup"],
    [{ "index.json": { name: "a site" } }, "not a Redfish service root"],
    [{ "index.json": TREE[`${ROOT}/Systems/1`] }, "not a Redfish service root"],
    [{ ...mockup(""), "Chassis/index.json": '{"a' }, "Chassis/index.json: this is not JSON, or it is cut short"],
  ])("is refused: %#", (files, message) => expect(() => readSnapshot(folderWith(files)())).toThrow(message));

  test("that links to itself ends with an error", () => {
    const path = folderWith(mockup(""));
    symlinkSync(path(), path("loop"));
    expect(() => readSnapshot(path())).toThrow(InputError);
  });
});

const manyDocuments = () => `{${Array.from({ length: MAX_DOCUMENTS + 1 }, (_, at) => `"${ROOT}/${at}":{}`)}}`;
const MEGABYTE = gzipSync(Buffer.alloc(2 ** 20));

test.each([
  ["nothing", () => " \n", "empty"],
  ["a web page", () => "<html>", "no known format. These are read"],
  ["cut JSON", () => PACKAGE.slice(0, -9), "cut short"],
  ["cut gzip", () => gzipSync(PACKAGE).subarray(0, -4), "gzip data is damaged or cut short"],
  ["other JSON", () => "[1]", "not a snapshot"],
  ["only errors", () => JSON.stringify({ [ROOT]: { error: {} } }), "only errors"],
  ["a newer version", () => PACKAGE.replace('"version":1', '"version":2'), "version 2"],
  ["a cut tar archive", () => `${"a.json".padEnd(257, "\0")}ustar\0`, "tar archive is damaged"],
  ["an empty ZIP file", () => zip({}), "holds no snapshot"],
  ["two trees", () => zip({ "a.json": TREE, "b.json": TREE }), "several JSON files"],
  ["two mockups", () => zip({ ...mockup("a"), ...mockup("b") }), "several mockups"],
  ["a password", () => patched(8, 0x80001), "has a password"],
  ["bzip2", () => patched(8, 12 << 16), "method other than deflate"],
  ["an entry larger than it says", () => patched(24, 10, Buffer.alloc(100_000)), "damaged"],
  ["too many bytes", () => Buffer.allocUnsafe(MAX_SNAPSHOT_BYTES + 1), "limit of 128 MiB"],
  ["a gzip bomb", () => Buffer.concat(Array(129).fill(MEGABYTE)), "once unpacked"],
  ["a ZIP bomb", () => patched(24, MAX_SNAPSHOT_BYTES + 1), "once unpacked"],
  ["too many entries", () => asZip64(zip({ "a.json": TREE }), MAX_ENTRIES + 1), "files and folders"],
  ["deep nesting", () => "[".repeat(100_000), "nested deeper"],
  ["too many values", () => `[${"0,".repeat(MAX_VALUES)}0]`, "JSON values"],
  ["too many documents", manyDocuments, "100000 documents"],
])("%s is refused with its cause", (_, make, cause) => {
  const message = expect.stringMatching(new RegExp(`^file: .*${cause}`));
  expect(() => open(make())).toThrow(expect.objectContaining({ name: "InputError", message }));
});

test("a document that is too deep costs only itself", () => {
  const deep = JSON.parse(`${'{"a":'.repeat(100)}1${"}".repeat(100)}`);
  const snapshot = open(JSON.stringify({ ...TREE, [`${ROOT}/Deep`]: deep }));
  expect([treeIn(snapshot), snapshot.errors]).toMatchObject([TREE, [{ path: `${ROOT}/Deep` }]]);
});

describe.each([
  ["bundle", BUNDLE],
  ["zipped mockup", zip(mockup("x"))],
])("a %s", (_, bytes) => {
  test("is refused wherever it is cut", () => {
    for (let length = 0; length < bytes.length; length++)
      expect(() => open(bytes.subarray(0, length)), `at ${length}`).toThrow(InputError);
  });

  test("is whole or refused, whichever byte is damaged", () => {
    const outcomes = Array.from(bytes, (byte, at) => {
      try {
        return JSON.stringify(treeIn(open(Uint8Array.from(bytes).fill(byte ^ 1, at, at + 1))));
      } catch (error) {
        return error.name;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set([JSON_TEXT, "InputError"]));
  });
});

test("a bundle's log lists what was not read, one line each", () => {
  const errors = [{ path: "/redfish/v1/a", reason: "http", message: "two\nlines" }];
  const files = unzipSync(writeBundle({ ...snapshotFrom(TREE), errors }, { a: 1 }));
  expect(Object.keys(files)).toEqual(["raw_export.json", "collect.log", "parser_fields.json"]);
  expect(strFromU8(files["collect.log"])).toContain("Not read: 1\n  /redfish/v1/a: http: two lines\n");
});

test.each(MACHINES)("%s has the same metrics and inventory from a bundle, whatever its parsed fields say", (name) => {
  const snapshot = snapshotFrom(loadMachine(name));
  const imported = open(writeBundle(snapshot, { hardware: { cpus: ["wrong"] } }));
  expect(metricsOf(imported)).toBe(metricsOf(snapshot));
  expect(analyze(imported, BUILTIN_PCI_NAMES, BUILTIN_RULES)).toEqual(
    analyze(snapshot, BUILTIN_PCI_NAMES, BUILTIN_RULES),
  );
});
