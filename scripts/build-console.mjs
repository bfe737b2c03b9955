// Bundles the web console into dist/web. `npm run lint` checks its types.
import { build } from "esbuild";

await build({
  entryPoints: ["main.tsx", "style.css", "index.html", "icon.svg"].map((file) => `src/web/${file}`),
  outdir: "dist/web",
  loader: { ".html": "copy", ".svg": "copy" },
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome123", "firefox121", "safari17.5"],
  banner: { js: "/*! Includes Preact, under the MIT License: Copyright (c) 2015-present Jason Miller */" },
  logLevel: "warning",
});
