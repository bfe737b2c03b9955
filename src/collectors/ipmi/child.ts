/** Runs one program, within a deadline and an output limit, so that it cannot outlive this process. */
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { MIB } from "../../input/text.ts";
import { CollectError, canceled } from "../errors.ts";

const MAX_OUTPUT_BYTES = 2 * MIB;
/** On SIGINT ipmitool closes its session, of which a BMC has few. It gets this long for that. */
const GRACE_MS = 1000;
const DIE_WITH_PARENT = ["--pdeathsig", "KILL", "--"];

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  /** The child's whole environment. */
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string;
  readonly deadlineMs: number;
  readonly signal: AbortSignal;
}

export interface Ended {
  readonly stdout: Buffer;
  readonly stderr: string;
  /** The signal that ended it, if it crashed. */
  readonly crash: string | null;
  readonly isLate: boolean;
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  return folders.map((folder) => join(folder, name)).find(isProgram);
}

const running = new Set<ChildProcess>();
let launcher: readonly string[] | undefined;

/** No handler runs on `kill -9`. Through util-linux's setpriv, the kernel itself ends the child. BusyBox's cannot do it. */
function prepareLauncher(): readonly string[] {
  process.once("exit", () => {
    for (const child of running) child.kill("SIGKILL");
  });
  const setpriv = findProgram("setpriv");
  if (!setpriv) return [];
  const trial = spawnSync(setpriv, [...DIE_WITH_PARENT, setpriv, "--version"], { env: {}, stdio: "ignore" });
  return trial.status === 0 ? [setpriv, ...DIE_WITH_PARENT] : [];
}

/** Settles only once the child is gone. */
export async function runChild({ program, args, env, cwd, deadlineMs, signal }: Command): Promise<Ended> {
  if (signal.aborted) throw canceled();
  launcher ??= prepareLauncher();
  const [file = program, ...rest] = [...launcher, program, ...args];
  const child = spawn(file, rest, { env, cwd, stdio: ["ignore", "pipe", "pipe"] });
  const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  let [size, isLate] = [0, false];
  let grace: NodeJS.Timeout | undefined;
  function stop(): void {
    if (grace) return;
    child.kill("SIGINT");
    grace = setTimeout(() => child.kill("SIGKILL"), GRACE_MS);
  }
  const deadline = setTimeout(
    () => {
      isLate = true;
      stop();
    },
    Math.min(deadlineMs, 2 ** 31 - 1),
  );
  // A process that is out of file descriptors gets a child with no streams, and then its error.
  for (const stream of ["stdout", "stderr"] as const)
    child[stream]?.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_OUTPUT_BYTES) stop();
      else chunks[stream].push(chunk);
    });
  signal.addEventListener("abort", stop);
  running.add(child);
  try {
    await once(child, "close");
  } finally {
    running.delete(child);
    signal.removeEventListener("abort", stop);
    clearTimeout(deadline);
    clearTimeout(grace);
  }
  if (signal.aborted) throw canceled();
  if (size > MAX_OUTPUT_BYTES)
    throw new CollectError("too_large", `the client printed more than the limit of ${MAX_OUTPUT_BYTES / MIB} MiB`, {
      cure: "Restart the BMC.",
    });
  const stderr = Buffer.concat(chunks.stderr).toString("latin1");
  return { stdout: Buffer.concat(chunks.stdout), stderr, crash: isLate ? null : child.signalCode, isLate };
}
