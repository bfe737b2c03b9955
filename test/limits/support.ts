/** The built command under a cap on memory. A stall shows as the test's own timeout. */
import { expect } from "vitest";
import { folderWith } from "../support/files.ts";
import { startCli } from "../support/process.ts";

const HEAP_MIB = 320;
/** Buffers lie outside the heap, so the whole process is watched too. */
const RESIDENT_MIB = 640;
const REPORT = `process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;
const NODE_OPTIONS = `--max-old-space-size=${HEAP_MIB} --import=data:text/javascript,${encodeURIComponent(REPORT)}`;

/** Starts it in a folder of these files. */
export const startCapped = (args, files) => startCli(args, { cwd: folderWith(files)(), env: { NODE_OPTIONS } });

export function expectWithinCap({ stderr }) {
  expect(Number(/^peak (\d+)$/m.exec(stderr)?.[1]) / 1024, stderr.slice(-500)).toBeLessThan(RESIDENT_MIB);
}

export async function capped(args, files) {
  const result = await startCapped(args, files).ended;
  expectWithinCap(result);
  return result;
}

export const times = (length, make) => Array.from({ length }, (_, at) => make(at));
