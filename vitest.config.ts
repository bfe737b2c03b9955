import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { globSync } from "tinyglobby";
import { defineConfig } from "vitest/config";

const TOOLS = "test/tools/**";
const ALL = "test/**/*.test.ts";

const mocksModule = (file) =>
  /\bvi\.(mock|doMock)\(|from "nock"/.test(readFileSync(new URL(file, import.meta.url), "utf8"));

/**
 * Each of these gets a new process. A module that vitest or nock has mocked would stay so for a worker's later files.
 * The limits tests check a child's peak memory, which on Linux starts at its parent's size.
 */
const ISOLATED = [
  "test/limits/**/*.test.ts",
  ...globSync(ALL, { cwd: import.meta.dirname, ignore: TOOLS }).filter(mocksModule),
];

const CORE = {
  // Many tests wait for a timer or a child process, so one worker for each core would leave the cores idle.
  maxWorkers: availableParallelism() + 1,
  globalSetup: "test/support/bundle-cli.ts",
  restoreMocks: true,
  unstubEnvs: true,
  // Node reads these certificates at every start, and no test should depend on the machine's own.
  env: { NODE_EXTRA_CA_CERTS: "" },
};

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      // Files share their worker's loaded modules, so a test must undo any change that it makes to the process.
      { extends: true, test: { ...CORE, name: "core", include: [ALL], exclude: [TOOLS, ...ISOLATED], isolate: false } },
      { extends: true, test: { ...CORE, name: "core-isolated", include: ISOLATED } },
      {
        extends: true,
        test: {
          name: "tools",
          include: ["test/tools/**/*.test.ts"],
          testTimeout: 240_000,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
