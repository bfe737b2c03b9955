/** Logs and signals, for the commands that keep running. */
import { setFlagsFromString } from "node:v8";
import { Option } from "commander";
import { destination, type Logger, pino, stdTimeFunctions } from "pino";

/** Kubernetes and systemd wait longer than this before they kill. */
const STOP_DEADLINE_MS = 12_000;
const HEAP_GROWTH_PERCENT = 25;

export function logLevelOption(level: string): Option {
  return new Option("--log-level <level>", "the least that is logged")
    .choices(["debug", "info", "warn", "error"])
    .default(level);
}

/**
 * By default V8 lets the heap grow to four times what is live before it collects. Most of a fleet's heap is live
 * snapshots, so that would be gigabytes of garbage.
 */
export function keepHeapTight(): void {
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
}

export function createLog(level: string): Logger {
  const formatters = { level: (label: string): object => ({ level: label }) };
  return pino(
    { level, base: null, formatters, timestamp: stdTimeFunctions.isoTime },
    destination({ dest: 2, sync: true }),
  );
}

/** Runs `stop` at SIGTERM or SIGINT, then exits. A second signal does not wait. */
export function stopOnSignal(stop: () => Promise<void>): void {
  let stopping = false;
  function onSignal(): void {
    if (stopping) process.exit(1);
    stopping = true;
    setTimeout(() => process.exit(0), STOP_DEADLINE_MS);
    void stop().finally(() => process.exit(0));
  }
  process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
}
