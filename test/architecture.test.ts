/** The folders of src/ import in one direction only. */
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inProject } from "./support/files.ts";

const COLLECTOR = ["snapshot", "collect"];
const BELOW_FLEET = [...COLLECTOR, "rules", "inventory", "redfish", "ipmi", "config"];

/** What each folder may import, besides itself and input/. */
const MAY_IMPORT = {
  input: [],
  snapshot: [],
  collect: ["snapshot"],
  rules: ["snapshot"],
  inventory: ["snapshot"],
  simulator: ["snapshot"],
  redfish: COLLECTOR,
  ipmi: COLLECTOR,
  config: [...COLLECTOR, "rules"],
  fleet: BELOW_FLEET,
  server: [...BELOW_FLEET, "fleet", "web"],
  web: [...BELOW_FLEET, "fleet", "server"],
  cli: [...BELOW_FLEET, "fleet", "server", "web", "simulator"],
};

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.[^"']*)["']/g;
const CLI_ONLY = /\bprocess\s*\.\s*(?:argv|exit|abort)\w*|["'](?:node:process|commander)["']/g;

/** `file` is a path under src/. */
function offences(file, source) {
  const [folder] = file.split("/");
  if (!Object.hasOwn(MAY_IMPORT, folder)) return [`${file} is in no known folder`];
  const allowed = [folder, "input", ...MAY_IMPORT[folder]];
  const imported = [...source.matchAll(RELATIVE_IMPORT)].map(([, path]) => posix.join(posix.dirname(file), path));
  const uses = folder === "cli" ? [] : (source.match(CLI_ONLY) ?? []);
  return [
    ...imported.filter((path) => !allowed.includes(path.split("/")[0])).map((path) => `${file} imports ${path}`),
    ...uses.map((use) => `${file} uses ${use}, which is for cli/ alone`),
  ];
}

test("src/ keeps to its layers", () => {
  const files = readdirSync(inProject("src"), { recursive: true }).filter((file) => /\.[cm]?[jt]sx?$/.test(file));
  expect(files).toContain("cli/main.ts");
  expect(files.flatMap((file) => offences(file, readFileSync(inProject("src", file), "utf8")))).toEqual([]);
});

test.each([
  ["rules/a.ts", 'import { a } from "../fleet/b.ts";', "imports fleet/b.ts"],
  ["snapshot/parts/a.ts", 'import type {\n  A,\n} from "../../rules/b.ts";', "imports rules/b.ts"],
  ["input/a.ts", 'export * from "../snapshot/b.ts";', "imports snapshot/b.ts"],
  ["ipmi/a.ts", 'await import("../redfish/b.ts");', "imports redfish/b.ts"],
  ["server/a.ts", 'import "../simulator/b.ts";', "imports simulator/b.ts"],
  ["cli/a.ts", 'import "../../test/b.ts";', "imports ../test/b.ts"],
  ["fleet/a.ts", "process.exit(1);", "uses process.exit"],
  ["config/a.ts", "process.argv[2];", "uses process.argv"],
  ["config/a.ts", 'import { argv } from "node:process";', 'uses "node:process"'],
  ["utils/a.ts", "", "no known folder"],
  ["index.ts", "", "no known folder"],
])("%s may not hold %j", (file, source, offence) => {
  expect(offences(file, source)).toEqual([expect.stringContaining(offence)]);
});
