import { describe, expect, test } from "vitest";
import { matchAny } from "../../src/input/pattern.ts";
import { readText } from "../../src/input/text.ts";
import { parseYaml } from "../../src/input/yaml.ts";
import { folderWith } from "../support/files.ts";

describe("a text file", () => {
  const TEXT = "rack: é€\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

  test.each([
    ["UTF-8", TEXT],
    ["UTF-8 with a mark and CRLF", "\ufeffrack: é€\r\n"],
    ["UTF-16LE with a mark", utf16(`\ufeff${TEXT}`)],
    ["UTF-16BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
    ["UTF-16LE", utf16(TEXT)],
    ["UTF-16BE", utf16(TEXT).swap16()],
    ["UTF-32LE with a mark", utf32(`\ufeff${TEXT}`)],
    ["UTF-32BE with a mark", utf32(`\ufeff${TEXT}`).swap32()],
    ["UTF-32LE", utf32(TEXT)],
    ["UTF-32BE", utf32(TEXT).swap32()],
    ["a classic Mac file", "rack: é€\r"],
    ["a copy with two marks and Ctrl-Z", `\ufeff\ufeff${TEXT}\x1a`],
    ["Windows-1252", Buffer.from("rack: \xe9\x80\n", "latin1")],
  ])("in %s gives the same text", (_, file) => {
    expect(readText(folderWith({ file })("file"))).toBe(TEXT);
  });

  test.each([
    ["missing", "no such file or folder. Check the path."],
    ["folder", "this is a folder, and a file is needed."],
    ["binary", "this is not a text file."],
    ["large", "larger than the limit of 1 KiB."],
  ])("%s is refused", (name, problem) => {
    const path = folderWith({ "folder/file": "", binary: "ELF\0\0", large: "x".repeat(1025) });
    expect(() => readText(path(name), 1024)).toThrow(`${path(name)}: ${problem}`);
  });

  test.each([
    ["Windows-1251", Buffer.from("a\n\xcc\xee\xf1\xea\xe2\xe0\n", "latin1")],
    ["Shift JIS", Buffer.from("a\n\x93\x8c\x8b\x9e\n", "latin1")],
    ["code page 850", Buffer.from("a\nK\x94ln\n", "latin1")],
    ["UTF-8 with a stray byte", Buffer.concat([Buffer.from("a\nKöln "), Buffer.from([0xb0])])],
    ["UTF-16 with a byte appended", Buffer.concat([utf16("\ufeffa\nb"), Buffer.from("\n")])],
  ])("in %s is refused with its line", (_, file) => {
    expect(() => readText(folderWith({ file })("file"))).toThrow(/file:2: .*Save it as UTF-8/);
  });

  test.each(["Größe", "SÃO PAULO, ação", "p£ss§wörd", "24 °C"])("in Windows-1252 may hold %s", (text) => {
    expect(readText(folderWith({ file: Buffer.from(text, "latin1") })("file"))).toBe(text);
  });

  test("may be as large as the limit", () => {
    expect(readText(folderWith({ file: "x".repeat(1024) })("file"), 1024)).toHaveLength(1024);
  });
});

describe("YAML", () => {
  test("keeps scalars as typed, merges anchors and drops keys with no value", () => {
    expect(parseYaml("f", "a: &a { n: 010, b: no }\nc: { <<: *a, b: ~ }\nd:\n").value).toEqual({
      a: { n: "010", b: "no" },
      c: { n: "010" },
    });
  });

  test.each([
    ['{"a": null, "b": "null"}', { b: "null" }],
    ["a: NULL\nnull: [null]", { null: ["null"] }],
    ["null", undefined],
  ])("takes an unquoted null in %j for no value, but for a key or in a list", (source, value) => {
    expect(parseYaml("f", source).value).toEqual(value);
  });

  test("merges one anchor into thousands of mappings", () => {
    const { value } = parseYaml("f", `- &a { b: 1, c: 2, d: 3 }\n${"- { <<: *a }\n".repeat(5000)}`);
    expect(value[5000]).toEqual({ b: "1", c: "2", d: "3" });
  });

  test.each([
    [["b"], "f:3: b: x"],
    [["b", 1], "f:5: b[1]: x"],
    [["b", 1, "a"], "f:6: b[1].a: x"],
    [["b", 1, "absent"], "f:5: b[1].absent: x"],
  ])("finds the line of %j", (place, message) => {
    expect(parseYaml("f", "# note\na: 1\nb:\n  - a: 1\n  - c: [1, 2]\n    a: 2\n").errorAt(place, "x").message).toBe(
      message,
    );
  });

  const levels = Array.from({ length: 9 }, (_, n) => `k${n + 1}: &k${n + 1} [${Array(9).fill(`*k${n}`).join(", ")}]`);
  test.each([
    ["two documents", "a: 1\n---\nb: 2\n", "Remove the ---"],
    ["a tab", "a:\n\tb: 1\n", "f:2: not valid YAML"],
    ["a no-break space for an indent", "a:\n\u00a0\u00a0b: 1\n", "f:2: there is a no-break"],
    ["a no-break space after a key", "a: 1\nb:\u00a02\n", "f:2: there is a no-break"],
    ["a Markdown fence", "```yaml\na: 1\n```\n", "f:1: this line is a Markdown fence"],
    ["aliases that multiply", ["k0: &k0 x", ...levels].join("\n"), "passes the limit"],
  ])("with %s is refused", (_, source, problem) => {
    expect(() => parseYaml("f", source)).toThrow(problem);
  });
});

test.each([
  [[], "/Logs", false],
  [["/Logs$", "Bios"], "/Systems/Bios/Settings", true],
  [["/Logs$", "Bios"], "/Logs/1", false],
  [["(?i)/logs", "bios"], "/Bios", false],
  [["(a+)+$"], `${"a".repeat(200)}!`, false],
])("the patterns %j match as RE2 does, anywhere in a path (%#)", (patterns, path, matches) => {
  expect(matchAny(patterns)(path)).toBe(matches);
});
