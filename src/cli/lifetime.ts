/** Logs and signals, for the commands that keep running. */
import { Option } from "commander";
import { type Logger, pino, stdTimeFunctions } from "pino";
import { MIB } from "../input/text.ts";

/** Kubernetes and systemd wait longer than this before they kill. */
const STOP_DEADLINE_MS = 12_000;
const MAX_UNWRITTEN_LOG_BYTES = 4 * MIB;

export function logLevelOption(level: string): Option {
  return new Option("--log-level <level>", "the least that is logged")
    .choices(["debug", "info", "warn", "error"])
    .default(level);
}

/** A log that is full, closed or no longer read loses lines. It must not stop the daemon. */
function writeLogLine(line: string): void {
  if (process.stderr.writableLength < MAX_UNWRITTEN_LOG_BYTES) process.stderr.write(line);
}

export function createLog(level: string): Logger {
  const formatters = { level: (label: string): object => ({ level: label }) };
  process.stderr.on("error", () => {});
  return pino({ level, base: null, formatters, timestamp: stdTimeFunctions.isoTime }, { write: writeLogLine });
}

/**
 * Runs `stop` at SIGTERM or SIGINT, then exits. A second signal does not wait. After an uncaught error it does the same
 * with status 1, so that a supervisor's restarts leave no sessions on the BMCs.
 */
export function stopOnSignal(stop: () => Promise<void>): void {
  let stopping = false;
  function end(code: number): void {
    stopping = true;
    setTimeout(() => process.exit(code), STOP_DEADLINE_MS);
    void stop().finally(() => process.exit(code));
  }
  const onSignal = (): void => (stopping ? process.exit(1) : end(0));
  process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  process.on("uncaughtException", (error: unknown) => {
    writeLogLine(
      `hw-exporter: stopping after a bug. Please report it. ${error instanceof Error ? error.stack : error}\n`,
    );
    if (!stopping) end(1);
  });
}
