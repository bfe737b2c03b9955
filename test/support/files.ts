/** Files for one test, removed when it ends. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const inProject = (...parts) => join(fileURLToPath(new URL("../..", import.meta.url)), ...parts);

export const machineFile = (name) => inProject("testdata/machines", `${name}.json`);

/** Makes a folder from { name: text, bytes or JSON }, and returns a function that gives paths in it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "hw-exporter-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (...parts) => join(folder, ...parts);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof content === "string" || ArrayBuffer.isView(content) ? content : JSON.stringify(content),
    );
  }
  return path;
}
