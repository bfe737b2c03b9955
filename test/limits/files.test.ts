/** Files past each limit are refused in one line, and large ones within the limits are read. */
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { MAX_TARGETS } from "../../src/config/schema.ts";
import { MAX_SECRET_BYTES } from "../../src/config/sources.ts";
import { MAX_DOCUMENTS, MAX_ENTRIES, MAX_SNAPSHOT_BYTES, MAX_VALUES } from "../../src/files/import-limits.ts";
import { MAX_TEXT_FILE_BYTES, MIB } from "../../src/input/text.ts";
import { capped, times } from "./support.ts";

const aliases = (use) =>
  times(9, (n) => `k${n + 1}: &k${n + 1} ${use(times(9, () => `*k${n}`).join(", "))}`).join("\n");
const wideMapping = `{ ${times(5000, (at) => `k${at}: x`).join(", ")} }`;
const withCsv = (csv) => ({ "c.yml": "target_files: [t.csv]", "t.csv": csv });
const config = (content) => ({ "c.yml": content });

test.each([
  ["size", () => config(Buffer.alloc(MAX_TEXT_FILE_BYTES + 1, "#")), "limit of 32 MiB"],
  ["values", () => config(`[${"a,".repeat(15_000_000)}]`), "values or 32 levels"],
  ["depth", () => config("[".repeat(1_000_000)), "values or 32 levels"],
  ["aliases", () => config(`k0: &k0 x\n${aliases((list) => `[${list}]`)}`), "values or 32 levels"],
  ["aliases of a long text", () => config(`k0: &k0 ${"x".repeat(MIB)}\n${aliases((list) => `[${list}]`)}`), "32 MiB"],
  ["merges", () => config(`- &a ${wideMapping}\n${"- { <<: *a }\n".repeat(50_000)}`), "values or 32 levels"],
  ["a secret", () => ({ "c.yml": "admin: { token_file: s }", s: "x".repeat(MAX_SECRET_BYTES + 1) }), "limit of 64 KiB"],
  ["targets", () => withCsv(`address\n${times(20 * MAX_TARGETS, (at) => `h${at}`).join("\n")}`), "limit of 100000"],
  ["a CSV row", () => withCsv(`address${",a".repeat(10_000_000)}`), "t.csv:1: this row is longer"],
  ["labels", () => config(`defaults: { labels: ${wideMapping} }`), "limit of 2048 characters"],
  ["a pattern", () => config({ defaults: { excludes: [".{1000}".repeat(100_000)] } }), "limit of 5000 steps"],
  ["patterns together", () => config({ defaults: { excludes: times(6, (at) => `${at}.{1000}`) } }), "5000 steps"],
  ["nested repetition", () => config({ defaults: { excludes: ["(a{1000}){1000}"] } }), "invalid repeat count"],
])("a configuration past the limit on %s is refused", async (_, files, words) => {
  const { code, stderr } = await capped(["check-config", "c.yml"], files());
  expect([code, stderr.split("\n")[0]]).toEqual([2, expect.stringContaining(words)]);
});

const TARGETS = 50_000;

test.each([
  [
    "t.csv",
    () =>
      `name,address,rack\n${times(TARGETS, (at) => `n${at},h${at},r${at % 99}\n`).join("")}${",,\n".repeat(900_000)}`,
  ],
  ["t.json", () => times(TARGETS, (at) => ({ targets: [`h${at}`], labels: { name: `n${at}`, rack: `r${at % 99}` } }))],
])("%s may hold 50,000 targets", async (name, content) => {
  const { stdout } = await capped(["check-config", "c.yml"], { "c.yml": `target_files: [${name}]`, [name]: content() });
  expect(stdout).toContain(`${TARGETS} targets`);
});

/** Two gigabytes, as gzip members in a row. */
const gzipBomb = () => Buffer.concat(Array(256).fill(gzipSync(Buffer.alloc(8 * MIB, " "))));

/** A ZIP file of 1 MiB of spaces whose directory states another size. */
function zipStating(size) {
  const zip = Buffer.from(zipSync({ "a.json": Buffer.alloc(MIB, " ") }));
  zip.writeUInt32LE(size, zip.lastIndexOf("PK\x01\x02") + 24);
  return zip;
}

/** Only ZIP64 can count so many entries. */
function zipCounting(count) {
  const zip = Buffer.alloc(56 + 20 + 22);
  zip.write("PK\x03\x04");
  zip.writeBigUInt64LE(BigInt(count), 32);
  zip.write("PK\x06\x07", 56);
  zip.write("PK\x05\x06", 76);
  return zip;
}

test.each([
  ["size", () => Buffer.alloc(MAX_SNAPSHOT_BYTES + 1), "limit of 128 MiB"],
  ["size once gunzipped", gzipBomb, "once unpacked"],
  ["size once unzipped", () => zipStating(MAX_SNAPSHOT_BYTES + 1), "once unpacked"],
  ["size, which it understates,", () => zipStating(100), "damaged"],
  ["ZIP entries", () => zipCounting(MAX_ENTRIES + 1), "limit of 200000 files"],
  ["depth", () => "[".repeat(10 * MIB), "limit of 256 levels"],
  ["values", () => `[${"{},".repeat(2 * MAX_VALUES)}0]`, "limit of 5000000 JSON values"],
  ["documents", () => `{${times(MAX_DOCUMENTS + 1, (at) => `"/redfish/v1/${at}":{}`)}}`, "limit of 100000 documents"],
])("a snapshot past the limit on %s is refused", async (_, content, words) => {
  const { code, stderr } = await capped(["metrics", "f"], { f: content() });
  expect([code, stderr.split("\n")[0]]).toEqual([1, expect.stringContaining(words)]);
});
