/** The built command, and other programs, as child processes that end with the test that started them. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { inject, onTestFinished } from "vitest";
import { eventually } from "./daemon.ts";
import { inProject } from "./files.ts";

/** `ended` gives { code, stdout, stderr }, and rejects if the program is not installed. */
export function start(program, args, { env = {}, cwd, input } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("HW_EXPORTER_"));
  const child = spawn(program, args, { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  child.stdin.on("error", () => {}).end(input);
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (text) => (output[stream] += text));
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  return {
    child,
    ended,
    /** Waits for output that matches, and gives the pattern's first group. */
    printed: (pattern) =>
      eventually(() => {
        const match = pattern.exec(output.stdout + output.stderr);
        if (!match) throw new Error(`${pattern} is not in: ${output.stdout}${output.stderr}`);
        return match[1];
      }),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return ended;
    },
  };
}

export const run = (program, args, options) => start(program, args, options).ended;

/** See bundle-cli.ts. */
const MAIN = inject("bundledCli") ?? inProject("dist/cli/main.js");

export const startCli = (args, options) => start(process.execPath, [MAIN, ...args], options);

export const cli = (args, options) => startCli(args, options).ended;

/** In the output of `serve` and `demo`. */
export const METRICS_URL = /(http:\/\/127\.0\.0\.1:\d+)\/metrics/;
