import { describe, expect, test } from "vitest";
import { matchAny } from "../../src/input/pattern.ts";
import { readText } from "../../src/input/text.ts";
import { parseYaml } from "../../src/input/yaml.ts";
import { folderWith } from "../support/files.ts";

describe("a text file", () => {
  const TEXT = "rack: é€\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    ["UTF-8", TEXT],
    ["UTF-8 with a mark and CRLF", "\ufeffrack: é€\r\n"],
    ["UTF-16LE with a mark", utf16(`\ufeff${TEXT}`)],
    ["UTF-16BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
    ["UTF-16LE", utf16(TEXT)],
    ["UTF-16BE", utf16(TEXT).swap16()],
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

  test("may be as large as the limit", () => {
    expect(readText(folderWith({ file: "x".repeat(1024) })("file"), 1024)).toHaveLength(1024);
  });
});

describe("YAML", () => {
  test("keeps scalars as typed, merges anchors and drops keys with no value", () => {
    expect(parseYaml("f", "a: &a { n: 010, b: no }\nc: { <<: *a, b: ~ }\nd:\n").value).toEqual({
      a: { n: "010", b: "no" },
      c: { n: "010", b: "~" },
    });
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
