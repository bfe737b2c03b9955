/** docs/limits.md states what the source says. */
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { MAX_DOCUMENTS } from "../../src/files/import-limits.ts";
import { MIB } from "../../src/input/text.ts";
import { MAX_SERIES } from "../../src/machine/merge.ts";
import { CHARACTERS_PER_VALUE, SMALL_DOCUMENT } from "../../src/snapshot/size.ts";
import { inProject } from "../support/files.ts";

const PAGE = readFileSync(inProject("docs/limits.md"), "utf8");
const ROWS = PAGE.split("\n")
  .filter((line) => line.startsWith("| "))
  .slice(1);
const UNITS = { "": 1, KiB: 1024, MiB: MIB, minutes: 60_000, days: 86_400_000 };

// The source is read as text, so that a constant need not be exported for the sake of this test.
test.each(ROWS.map((row) => row.split(" | ")))("%s: %s is %s", (_of, _what, limit, _past, link) => {
  const [, name, file] = /\[(\w+)\]\((.*)\)/.exec(link);
  const [, expression] = new RegExp(`const ${name}\\b.*? = (.*);`).exec(readFileSync(inProject("docs", file), "utf8"));
  const [figure, unit = ""] = limit.replaceAll(",", "").split(" ");
  expect(Number(figure) * UNITS[unit]).toBe(runInNewContext(expression, { MIB, MAX_SERIES, MAX_DOCUMENTS }));
});

test("the notes say how values are counted", () => {
  expect(PAGE).toContain(`each ${CHARACTERS_PER_VALUE} characters`);
  expect(PAGE).toContain(`large from ${SMALL_DOCUMENT + 1} values`);
});
