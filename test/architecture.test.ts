/** The folders of src/ import in one direction only, no files import each other in a circle, and views read no document. */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, test } from "vitest";
import { inProject } from "./support/files.ts";

/** A folder may import itself and the folders before it, apart from what FORBIDDEN lists. */
const ORDER = [
  "input",
  "snapshot",
  "collectors",
  "files",
  "rules",
  "machine",
  "diagnosis",
  "series",
  "inventory",
  "history",
  "config",
  "fleet",
  "server",
  "web",
  "cli",
];

/** The simulator is outside the order. Only cli/ imports it. */
const SIMULATOR_IMPORTS = ["input", "snapshot", "files", "simulator"];

const FORBIDDEN = [
  { from: "inventory/", to: "series/" },
  { from: "collectors/redfish/http/", to: "collectors/redfish/crawl/" },
  { from: "collectors/redfish/", to: "collectors/ipmi/" },
  { from: "collectors/ipmi/", to: "collectors/redfish/" },
];

/** These work from the machine, and never from a Redfish document. */
const MACHINE_READERS = ["diagnosis", "series", "inventory", "history"];

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.[^"']*)["']/g;
const CLI_ONLY = /\bprocess\s*\.\s*(?:argv|exit|abort)\w*|["'](?:node:process|commander)["']/g;
const OPENS_DOCUMENT = /\b(?:openDocument|documentAt|eachDocument)\b/g;

/** Each source file's text, by its path under src/. */
const SOURCES = Object.fromEntries(
  readdirSync(inProject("src"), { recursive: true })
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file))
    .sort()
    .map((file) => [file, readFileSync(inProject("src", file), "utf8")]),
);

const folderOf = (file) => file.split("/")[0];

/** Type-only imports, re-exports and dynamic imports all count. */
const importsOf = (file, source) => [
  ...new Set([...source.matchAll(RELATIVE_IMPORT)].map(([, path]) => posix.join(posix.dirname(file), path))),
];

function mayImport(file, path) {
  const [from, to] = [folderOf(file), folderOf(path)];
  if (from === "simulator") return SIMULATOR_IMPORTS.includes(to);
  if (to === "simulator") return from === "cli";
  if (FORBIDDEN.some((pair) => file.startsWith(pair.from) && path.startsWith(pair.to))) return false;
  if (MACHINE_READERS.includes(from) && path.startsWith("rules/tools/")) return file === "series/explain.ts";
  return ORDER.slice(0, ORDER.indexOf(from) + 1).includes(to);
}

function layerViolations(file, source) {
  const folder = folderOf(file);
  if (![...ORDER, "simulator"].includes(folder)) return [`${file} is in no known folder`];
  const imports = importsOf(file, source).filter((path) => !mayImport(file, path));
  const uses = folder === "cli" ? [] : (source.match(CLI_ONLY) ?? []);
  return [
    ...imports.map((path) => `${file} imports ${path}`),
    ...uses.map((use) => `${file} uses ${use}, which is for cli/ alone`),
  ];
}

function documentReads(file, source) {
  if (!MACHINE_READERS.includes(folderOf(file))) return [];
  return [...new Set(source.match(OPENS_DOCUMENT))].map((name) => `${file} uses ${name}`);
}

/** One circle for each import that leads back to a file on the current path of a depth-first search. */
function circlesIn(sources) {
  const circles = [];
  const visited = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (visited.has(file) || !Object.hasOwn(sources, file)) return;
    visited.add(file);
    for (const path of importsOf(file, sources[file])) visit(path, [...trail, file]);
  }
  for (const file of Object.keys(sources)) visit(file, []);
  return circles;
}

const inAllSources = (check) => Object.entries(SOURCES).flatMap(([file, source]) => check(file, source));

describe("src/", () => {
  test("imports name their files in full, so the checks can follow each one", () => {
    expect(importsOf("cli/main.ts", SOURCES["cli/main.ts"])).toContain("cli/serve.ts");
    const unknown = inAllSources(importsOf).filter((path) => !Object.hasOwn(SOURCES, path) && !path.endsWith(".css"));
    expect(unknown).toEqual([]);
  });

  test("keeps to its layers", () => {
    expect(inAllSources(layerViolations)).toEqual([]);
  });

  test("has no import circle", () => {
    expect(circlesIn(SOURCES)).toEqual([]);
  });

  test("the diagnosis and the views open no document", () => {
    expect(inAllSources(documentReads)).toEqual([]);
  });
});

describe("the layer check", () => {
  const importing = (file, path) => `import { b } from "./${posix.relative(posix.dirname(file), path)}";`;

  test.each([
    ["rules/a.ts", 'import { a } from "../fleet/b.ts";', "imports fleet/b.ts"],
    ["snapshot/parts/a.ts", 'import type {\n  A,\n} from "../../rules/b.ts";', "imports rules/b.ts"],
    ["input/a.ts", 'export * from "../snapshot/b.ts";', "imports snapshot/b.ts"],
    ["machine/a.ts", 'await import("../diagnosis/b.ts");', "imports diagnosis/b.ts"],
    ["server/a.ts", 'import "../simulator/b.ts";', "imports simulator/b.ts"],
    ["cli/a.ts", 'import "../../test/b.ts";', "imports ../test/b.ts"],
    ["fleet/a.ts", "process.exit(1);", "uses process.exit"],
    ["config/a.ts", "process.argv[2];", "uses process.argv"],
    ["config/a.ts", 'import { argv } from "node:process";', 'uses "node:process"'],
    ["utils/a.ts", "", "no known folder"],
    ["index.ts", "", "no known folder"],
  ])("%s may not hold %j", (file, source, violation) => {
    expect(layerViolations(file, source)).toEqual([expect.stringContaining(violation)]);
  });

  test.each([
    ["collectors/a.ts", "files/b.ts"],
    ["series/a.ts", "inventory/b.ts"],
    ["inventory/a.ts", "series/b.ts"],
    ["inventory/a.ts", "history/b.ts"],
    ["server/a.ts", "web/b.ts"],
    ["simulator/a.ts", "collectors/b.ts"],
    ["collectors/redfish/http/a.ts", "collectors/redfish/crawl/b.ts"],
    ["collectors/redfish/crawl/a.ts", "collectors/ipmi/b.ts"],
    ["collectors/ipmi/a.ts", "collectors/redfish/http/b.ts"],
    ["series/a.ts", "rules/tools/b.ts"],
    ["diagnosis/a.ts", "rules/tools/b.ts"],
  ])("%s may not import %s", (file, path) => {
    expect(layerViolations(file, importing(file, path))).toEqual([`${file} imports ${path}`]);
  });

  test.each([
    ["files/a.ts", "collectors/ipmi/b.ts"],
    ["history/a.ts", "inventory/b.ts"],
    ["simulator/a.ts", "files/b.ts"],
    ["cli/a.ts", "simulator/b.ts"],
    ["collectors/redfish/crawl/a.ts", "collectors/redfish/http/b.ts"],
    ["series/explain.ts", "rules/tools/b.ts"],
    ["cli/a.ts", "rules/tools/b.ts"],
  ])("%s may import %s", (file, path) => {
    expect(layerViolations(file, importing(file, path))).toEqual([]);
  });
});

describe("the circle check", () => {
  test.each([
    ["a file that imports itself", { "a.ts": 'import "./a.ts";' }, ["a.ts -> a.ts"]],
    [
      "type-only imports",
      { "a.ts": 'import type { B } from "./b.ts";', "b.ts": 'type A = import("./a.ts").A;' },
      ["a.ts -> b.ts -> a.ts"],
    ],
    [
      "a circle across folders, without the file that leads to it",
      {
        "main.ts": 'import "./x/a.ts";',
        "x/a.ts": 'import { b } from "./b.ts";',
        "x/b.ts": 'export * from "../y/c.ts";',
        "y/c.ts": 'await import("../x/a.ts");',
      },
      ["x/a.ts -> x/b.ts -> y/c.ts -> x/a.ts"],
    ],
  ])("finds %s", (_name, sources, circles) => {
    expect(circlesIn(sources)).toEqual(circles);
  });

  test("two ways to one file are no circle", () => {
    const sources = { "a.ts": 'import "./b.ts"; import "./c.ts";', "b.ts": 'import "./c.ts";', "c.ts": "" };
    expect(circlesIn(sources)).toEqual([]);
  });
});

describe("the document check", () => {
  test.each([
    ["series/a.ts", "openDocument"],
    ["series/explain.ts", "eachDocument"],
    ["inventory/a.ts", "documentAt"],
    ["diagnosis/a.ts", "eachDocument"],
    ["history/a.ts", "documentAt"],
  ])("%s may not use %s", (file, name) => {
    expect(documentReads(file, `import { ${name} as read } from "../snapshot/b.ts";`)).toEqual([
      `${file} uses ${name}`,
    ]);
  });

  test("machine/ may open documents", () => {
    expect(documentReads("machine/a.ts", "openDocument(stored);")).toEqual([]);
  });
});
