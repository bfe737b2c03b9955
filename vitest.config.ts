import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      { extends: true, test: { name: "core", include: ["test/**/*.test.ts"], exclude: ["test/tools/**"] } },
      { extends: true, test: { name: "tools", include: ["test/tools/**/*.test.ts"], testTimeout: 240_000 } },
    ],
  },
});
