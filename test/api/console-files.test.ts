import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { daemonOn } from "../support/daemon.ts";
import { inProject } from "../support/files.ts";

test("the page and each file that it names are served with no token, under a strict policy", async () => {
  const { url } = await daemonOn({});
  const page = await (await fetch(url)).text();
  const files = page.match(/(?<=")console\/[^"]+/g);
  expect(files).toHaveLength(3);
  for (const file of ["", ...files]) {
    const { status, headers } = await fetch(`${url}/${file}`);
    expect([status, headers.get("x-content-type-options")], file).toEqual([200, "nosniff"]);
    const policy = headers.get("content-security-policy");
    expect(policy.split("; ")).toEqual(expect.arrayContaining(["default-src 'none'", "frame-ancestors 'none'"]));
    expect(policy).not.toMatch(/unsafe|\*|:/);
  }
  expect((await fetch(`${url}/console/index.html`)).status).toBe(404);
});

test("the browser's code imports only types from the server's", () => {
  const files = readdirSync(inProject("src/web"), { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  const imports = files.flatMap((file) => {
    const outside = `"${"\\.\\./".repeat(file.split("/").length)}`;
    return (
      readFileSync(inProject("src/web", file), "utf8").match(new RegExp(`^import [^;]+ from ${outside}`, "gm")) ?? []
    );
  });
  expect(imports).not.toHaveLength(0);
  expect(imports.filter((line) => !line.startsWith("import type "))).toEqual([]);
});
