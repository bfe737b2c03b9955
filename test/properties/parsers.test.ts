/** The parsers that we wrote read back what was written, and answer anything else with a refusal. */
import { gzipSync } from "node:zlib";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect } from "vitest";
import { CollectError } from "../../src/collectors/errors.ts";
import { parseBody } from "../../src/collectors/redfish/http/body.ts";
import { originOf } from "../../src/config/address.ts";
import { parseTargetCsv } from "../../src/config/target-csv.ts";
import { LONGEST_MS, parseDuration } from "../../src/config/values.ts";
import { importSnapshot } from "../../src/files/import.ts";
import { writeRawPackage } from "../../src/files/raw-package.ts";
import { zipEntries } from "../../src/files/unzip.ts";
import { decodeText } from "../../src/input/encoding.ts";
import { textOf as fileText } from "../../src/input/text.ts";
import { parseYaml } from "../../src/input/yaml.ts";
import { pciEntries } from "../../src/inventory/pci-names.ts";
import { encodePath, pathOf } from "../../src/snapshot/paths.ts";
import { configOf } from "../support/daemon.ts";
import { anyText, damaged, holds, textOf, unlessRefused } from "./support.ts";

const RUNS = 1000;
const ORIGIN = "https://bmc.example";

const links = fc
  .tuple(
    fc.constantFrom("/", "/", "", ORIGIN, `${ORIGIN}/`, "https://other.example/"),
    textOf([
      ..."///.\\?#@:% \t\n\u00a0\ufeffa",
      "..",
      "%2e",
      "%2E",
      "%2f",
      ":443",
      "redfish",
      ".other.example",
      ORIGIN,
    ]),
  )
  .map((parts) => parts.join(""));

holds("a path is its own normal form, and stays on the origin", 5 * RUNS, [links], (link) => {
  const path = pathOf(link, ORIGIN);
  if (path === undefined) return;
  expect(pathOf(path)).toBe(path);
  const url = new URL(encodePath(path), ORIGIN);
  expect([url.origin, url.search, url.hash]).toEqual([ORIGIN, "", ""]);
  expect(url.pathname.split("/")).toHaveLength(path.split("/").length);
});

const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
  utf32,
  (text) => utf32(text).swap32(),
];
const encodings = fc.constantFrom(...ENCODINGS);

holds(
  "text is the same in every Unicode encoding",
  RUNS,
  [anyText, encodings, fc.constantFrom("", "\ufeff")],
  (rest, encode, mark) => {
    const text = `a${rest.replaceAll("\0", "").toWellFormed()}`;
    expect(decodeText(encode(mark + text))).toBe(text);
  },
);

const bytes = fc
  .array(fc.oneof(fc.constantFrom(0, 0xff, 0xfe, 0xef, 0xbb, 0xbf, 0xd8, 13, 65), fc.nat(255)))
  .map((list) => Buffer.from(list));

holds("any bytes give clean text or a refusal", RUNS, [bytes], (content) => {
  const text = unlessRefused(() => fileText("f", content)) ?? "";
  expect([text.isWellFormed(), /[\0\r]/.test(text)]).toEqual([true, false]);
});

const files = fc.dictionary(fc.stringMatching(/^[a-z]{1,5}(\/[a-z]{1,5})?\.json$/), fc.uint8Array());

holds("a ZIP file gives back what went in", RUNS / 5, [files, fc.constantFrom(0, 6)], (content, level) => {
  const entries = zipEntries(zipSync(content, { level }));
  expect(entries.map(({ name, read }) => [name, [...read()]])).toEqual(
    Object.entries(content).map(([name, data]) => [name, [...data]]),
  );
});

const json = (value) => Buffer.from(JSON.stringify(value));
const MOCKUP = { "index.json": json({ "@odata.id": "/redfish/v1" }), "Systems/1/index.json": json({ Name: "one" }) };
const ARCHIVES = [0, 6].map((level) => zipSync(MOCKUP, { level, mtime: "2026-01-01" }));

holds("a damaged ZIP file is refused, or reads as the sound one", RUNS, [fc.oneof(...ARCHIVES.map(damaged))], (zip) => {
  const snapshot = unlessRefused(() => importSnapshot("f", zip));
  if (snapshot) expect(writeRawPackage(snapshot)).toBe(writeRawPackage(importSnapshot("f", ARCHIVES[0])));
});

const cells = fc.string({ unit: fc.constantFrom(..."ab1 ,;|\t\"'ö"), maxLength: 6 }).map((cell) => cell.trim());
const rows = fc.array(fc.record({ address: fc.ipV4(), rack: cells, note: cells }), { minLength: 1 });

holds(
  "a target CSV gives back its cells",
  RUNS,
  [rows, fc.constantFrom(..."\t,;|"), fc.boolean()],
  (records, delimiter, quoted) => {
    const read = parseTargetCsv("f", stringify(records, { header: true, delimiter, quoted }));
    expect(read.rows.map(({ address, fields }) => ({ rack: "", note: "", address, ...fields }))).toEqual(records);
  },
);

const csvPieces = [...'\n\n,,;\t""# =', "address", "address\n", "host", "port", "a.b", "constructor"];

holds("any CSV gives rows or a refusal", RUNS, [textOf(csvPieces, 25)], (text) => {
  for (const row of unlessRefused(() => parseTargetCsv("f", text))?.rows ?? []) {
    expect(row instanceof Error ? row.message : row.where()).toMatch(/^f:(?!1\b)\d+/);
    expect(Object.keys(row.fields ?? {}).filter((column) => !/^[a-z]\w*$/.test(column))).toEqual([]);
  }
});

const yamlPieces = [
  ..."\n\n[]{},'\"#|~?\t",
  ": ",
  ": ",
  "- ",
  "  ",
  "&a ",
  "*a",
  "<<",
  "! ",
  "null",
  "password",
  "a",
  "__proto__",
  "---",
];

holds("any YAML gives a value and a line, or a refusal", RUNS, [textOf(yamlPieces)], (source) => {
  const file = unlessRefused(() => parseYaml("f", source));
  if (file) expect(file.errorAt(["a", 0], "x").message).toMatch(/^f:\d+: a\[0\]: x$/);
});

const SETTINGS = ["name", "address", "auth", "tls", "labels", "interval", "concurrency", "expand", "proxy", "excludes"];
const settings = fc.dictionary(fc.constantFrom(...SETTINGS), fc.oneof(fc.jsonValue({ maxDepth: 2 }), anyText), {
  maxKeys: 2,
});

holds("any settings give a target or a refusal", RUNS, [settings], (target) => {
  const config = unlessRefused(() => configOf({ targets: [{ address: "bmc", ...target }] }));
  if (config) expect(config.targets.map(({ name, intervalMs }) => name !== "" && intervalMs >= 1)).toEqual([true]);
});

holds(
  "a duration is the sum of its parts",
  RUNS,
  [fc.nat(500), fc.nat(99), fc.nat(99), fc.integer({ min: 1, max: 999 })],
  (h, m, s, ms) => {
    expect(parseDuration(`${h}h ${m}m${s}s${ms}ms`)).toBe(((h * 60 + m) * 60 + s) * 1000 + ms);
  },
);

holds("any duration fits a timer, or is refused", RUNS, [textOf([..."0199.smhd -e", "ms"], 6)], (typed) => {
  const ms = unlessRefused(() => parseDuration(typed));
  if (ms !== undefined) expect(Number.isInteger(ms) && ms >= 1 && ms <= LONGEST_MS).toBe(true);
});

const addressPieces = [
  ..."..::/[]@#?% 0a\u200b",
  "1",
  "0x1",
  "010",
  "192.0.2.",
  "::1",
  "https://",
  "http://",
  "/redfish/v1",
];

holds(
  "an address is a bare origin that names the host as typed, or is refused",
  3 * RUNS,
  [textOf(addressPieces, 6)],
  (typed) => {
    const origin = unlessRefused(() => originOf(typed));
    if (origin === undefined) return;
    expect([originOf(origin), new URL(origin).origin]).toEqual([origin, origin]);
    const { hostname } = new URL(origin);
    if (/^(\d+\.){3}\d+$/.test(hostname)) expect(typed.replace(/\p{Cf}/gu, "")).toContain(hostname);
  },
);

const pciNoise = textOf(["\n#", "\n", "\n\t\t10de 0001  Subsystem", " x"], 5);
const pciId = fc.stringMatching(/^[0-9a-f]{4}$/);

holds(
  "pci.ids gives a device under its vendor, whatever stands around them",
  RUNS,
  [pciId, pciId, pciNoise, fc.constantFrom("\t", "    ")],
  (vendor, device, noise, indent) => {
    const entries = [
      ...pciEntries(
        `${noise}\n${vendor}  Maker\n# note\n${indent}${device}  Card\n${indent.repeat(2)}10de 0001  Sub\n`,
      ),
    ];
    expect(entries.slice(-2)).toEqual([
      [vendor, "Maker"],
      [`${vendor}:${device}`, "Card"],
    ]);
  },
);

const documents = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }));

holds("a sound reply is never changed", RUNS, [documents, encodings, fc.boolean()], (document, encode, isPacked) => {
  const body = encode(JSON.stringify(document));
  expect(JSON.stringify(parseBody({ body: isPacked ? gzipSync(body) : body }))).toBe(JSON.stringify(document));
});

const REPLY = json({ Name: "Fan 1", Status: { Health: "OK" }, Readings: [1, 2.5] });

holds(
  "a damaged reply gives an object or a reason",
  RUNS,
  [fc.oneof(damaged(REPLY), damaged(gzipSync(REPLY)), bytes)],
  (body) => {
    const document = unlessRefused(() => parseBody({ body }), CollectError);
    if (document !== undefined) expect(Object.getPrototypeOf(document)).toBe(Object.prototype);
  },
);
