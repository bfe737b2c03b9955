/**
 * Global setup: joins dist/ and its dependencies into one file, which `startCli` runs. The tests start the command
 * more than a hundred times, and Node spends over half of each start on finding and loading separate modules.
 * test/cli/lifetime.test.ts and the tools project run dist/ itself.
 */
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

/** The product finds its data files relative to its modules, so each module keeps the URL that it has in dist/. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll("import.meta.url", () => JSON.stringify(pathToFileURL(path))),
    })),
};

export default async function bundleCli(project) {
  const { root } = project.config;
  mkdirSync(join(root, ".cache"), { recursive: true });
  const folder = mkdtempSync(join(root, ".cache", "cli-"));
  const outfile = join(folder, "main.js");
  await build({
    entryPoints: [join(root, "dist/cli/main.js")],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    // It is large, and only the simulator loads it.
    external: ["selfsigned"],
    // CommonJS dependencies load Node's own modules with `require`.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
    plugins: [keepModuleUrls],
  });
  project.provide("bundledCli", outfile);
  return () => rmSync(folder, { recursive: true, force: true });
}
