/** Every link in the docs leads somewhere, and the README leads to every page. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inProject } from "./support/files.ts";

const DOCS = readdirSync(inProject("docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

const proseOf = (page) => readFileSync(inProject(page), "utf8").replace(/^ *```.*?^ *```/gms, "");

const linksIn = (page) => Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link]) => link);

const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split("#");
  const file = path ? posix.join(posix.dirname(page), path) : page;
  return existsSync(inProject(file)) && (anchor === undefined || anchorsOf(file).includes(anchor));
}

test.each(["README.md", "CHANGELOG.md", "testdata/README.md", ...DOCS])("the links of %s", (page) => {
  expect(linksIn(page).filter((link) => !leadsSomewhere(page, link))).toEqual([]);
});

test.each(["nothing.md", "limits.md#nothing", "#nothing"])("a link to %s would be caught", (link) => {
  expect(leadsSomewhere("docs/api.md", link)).toBe(false);
});

test("the README links to every page", () => {
  expect(linksIn("README.md")).toEqual(expect.arrayContaining(DOCS));
});
