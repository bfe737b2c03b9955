/** Sessions with one BMC. Each is one run of ipmitool, on a script of commands. */
import { randomUUID } from "node:crypto";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pLimit, { type LimitFunction } from "p-limit";
import { codeOf } from "../../input/errors.ts";
import { hostOf } from "../address.ts";
import type { CollectorOptions, IpmiSettings } from "../collector.ts";
import type { Credentials } from "../credentials.ts";
import { CollectError, canceled } from "../errors.ts";
import { ipmiListProblem, ipmiLoginProblem } from "../ipmi-login.ts";
import { LoginGuard } from "../login-guard.ts";
import { type Ended, findProgram, runChild } from "./child.ts";
import { loginFailureIn } from "./failures.ts";
import { COMMANDS, RECORDS_FILE } from "./output.ts";

/** Children in the whole process. Each state has its own queue, so BMCs that only time out hold up no others. */
export const MAX_CHILDREN = { answering: 32, untried: 24, silent: 8 } as const;
type BmcState = keyof typeof MAX_CHILDREN;
const QUEUES: Readonly<Record<BmcState, LimitFunction>> = {
  answering: pLimit(MAX_CHILDREN.answering),
  untried: pLimit(MAX_CHILDREN.untried),
  silent: pLimit(MAX_CHILDREN.silent),
};

/** Left to choose, ipmitool asks in every session, and stalls on old BMCs. A refused suite costs no login attempt. */
const USUAL_SUITES = [3, 17];
/** Walking the sensor records, the FRUs or the log takes many times the requests of a refresh. */
const LONG_SESSION_TIMEOUTS = 10;
const CACHE_FILE = "cache";

export interface Script {
  readonly commands: readonly string[];
  /** Sensor records, so that ipmitool need not fetch them. */
  readonly cache?: Buffer;
  /** By name, for commands that read a file. */
  readonly files?: Readonly<Record<string, Buffer>>;
  readonly isLong?: boolean;
}

export interface Reply {
  /** What each command printed. */
  readonly printed: ReadonlyMap<string, string>;
  readonly stderr: string;
  /** The file that `sdr dump` wrote. */
  readonly dump: Buffer | undefined;
}

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** IPMI's text is Latin-1, but some firmware writes UTF-8. */
function decodeLine(line: string): string {
  try {
    return UTF8.decode(Buffer.from(line, "latin1"));
  } catch {
    return line;
  }
}

function sectionsOf(stdout: Buffer, mark: string): string[] {
  const lines = stdout.toString("latin1").replace(/^.*[\x80-\xff].*$/gm, decodeLine);
  return lines.split(new RegExp(`${mark} *\n`)).slice(1);
}

export class IpmiClient {
  readonly #options: CollectorOptions;
  readonly #settings: IpmiSettings;
  readonly #guard: LoginGuard;
  readonly #stop = new AbortController();
  #suites: readonly number[];
  #bmcState: BmcState;
  #running: Promise<unknown> = Promise.resolve();

  constructor(options: CollectorOptions, settings: IpmiSettings, hasAnswered: boolean) {
    this.#options = options;
    this.#settings = settings;
    this.#guard = options.guard ?? new LoginGuard(options.now ?? Date.now);
    this.#suites = settings.cipherSuite === undefined ? USUAL_SUITES : [settings.cipherSuite];
    this.#bmcState = hasAnswered ? "answering" : "untried";
  }

  async #exec(script: Script, mark: string, suite: number, login: Credentials): Promise<Ended & Pick<Reply, "dump">> {
    const program = findProgram("ipmitool");
    if (!program)
      throw new CollectError("internal", "ipmitool is not on the PATH, and IPMI targets need it", {
        cure: "Install the package ipmitool.",
      });
    const { origin, timeoutMs } = this.#options.settings;
    const url = new URL(origin);
    const args = [
      ...["-I", "lanplus", "-H", hostOf(url), "-p", url.port, "-U", login.username, "-E"],
      ...["-C", String(suite), "-L", this.#settings.privilege, "-N", "2", "-R", "2"],
      ...(script.cache ? ["-S", CACHE_FILE] : []),
      ...["-v", "exec", "script"],
    ];
    // -v says why a login failed. After the login it would only add requests.
    const lines = ["set verbose 0", ...script.commands.flatMap((command) => [`echo ${mark}`, command]), `echo ${mark}`];
    const files = {
      ...script.files,
      ...(script.cache && { [CACHE_FILE]: script.cache }),
      script: `${lines.join("\n")}\n`,
    };
    let cwd: string | undefined;
    try {
      cwd = await mkdtemp(join(tmpdir(), "hw-exporter-ipmi-"));
      for (const [name, content] of Object.entries(files)) await writeFile(join(cwd, name), content, { mode: 0o600 });
      this.#options.onRequest?.();
      const ended = await runChild({
        program,
        args,
        env: { LC_ALL: "C", TZ: "UTC", IPMI_PASSWORD: login.secret.reveal() },
        cwd,
        deadlineMs: timeoutMs * (script.isLong ? LONG_SESSION_TIMEOUTS : 1),
        signal: this.#stop.signal,
      });
      return { ...ended, dump: await readFile(join(cwd, RECORDS_FILE)).catch(() => undefined) };
    } catch (error) {
      if (error instanceof CollectError) throw error;
      throw new CollectError("internal", `ipmitool could not be started (${codeOf(error)})`, {
        cure: `It needs a folder to write in: make ${tmpdir()} writable, or set TMPDIR. Check the limits on processes too.`,
      });
    } finally {
      if (cwd) await rm(cwd, { recursive: true, force: true }).catch(() => {});
    }
  }

  async #session(script: Script, login: Credentials, suites: readonly number[]): Promise<Reply> {
    const [suite, ...others] = suites as [number, ...number[]];
    // Random, so that no text from the BMC can pass for it.
    const mark = randomUUID();
    // To ipmitool, a BMC that has fallen silent has sensors with no reading. This shows that it answered to the end.
    const commands = [...script.commands, COMMANDS.alive];
    const { stdout, stderr, crash, isLate, dump } = await this.#exec({ ...script, commands }, mark, suite, login);
    const sections = sectionsOf(stdout, mark);
    if (sections.length === 0) {
      const { kind, error } = loginFailureIn(stderr);
      if (kind === "rejected") throw this.#guard.rejected(login, error.message, error.details.cure);
      if (kind === "cipher" && others.length > 0) return this.#session(script, login, others);
      if (!isLate && !crash) throw error;
    }
    if (crash)
      throw new CollectError("bad_reply", `ipmitool ended on ${crash}`, { cure: "Update it, or the BMC's firmware." });
    if (isLate)
      throw new CollectError("timeout", "the BMC did not finish an IPMI session in time", {
        cure: "Check the address and that IPMI over LAN is enabled, or raise timeout.",
      });
    this.#guard.accepted(login);
    this.#suites = [suite, ...this.#suites.filter((other) => other !== suite)];
    if (!sections[commands.length - 1]?.trim())
      throw new CollectError("timeout", "the BMC stopped answering during an IPMI session", {
        cure: "If this goes on, check the network to it, or restart it.",
      });
    return { printed: new Map(commands.map((command, at) => [command, sections[at] ?? ""])), stderr, dump };
  }

  /** Closing rejects at once, however long the queue. */
  #queued(start: () => Promise<Reply>): Promise<Reply> {
    const { signal } = this.#stop;
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(canceled());
      if (signal.aborted) return cancel();
      signal.addEventListener("abort", cancel);
      void QUEUES[this.#bmcState](async () => {
        if (!signal.aborted) this.#running = start().then(resolve, reject);
        await this.#running;
        signal.removeEventListener("abort", cancel);
      });
    });
  }

  /** A list that Redfish targets share may hold entries that IPMI cannot use. */
  #logins(): readonly Credentials[] {
    const entries = this.#options.credentials();
    const problem = ipmiListProblem(entries);
    if (problem) throw new CollectError("auth", problem);
    return entries.filter((entry) => !ipmiLoginProblem(entry));
  }

  /** One call at a time. */
  async run(script: Script): Promise<Reply> {
    try {
      const reply = await this.#guard.tryInTurn(
        () => this.#logins(),
        (login) => this.#queued(() => this.#session(script, login, this.#suites)),
      );
      this.#bmcState = "answering";
      return reply;
    } catch (error) {
      if (error instanceof CollectError && ["connect", "timeout", "dns"].includes(error.reason))
        this.#bmcState = "silent";
      throw error;
    }
  }

  /** Resolves when the child is gone. A session that is still queued never starts. */
  async close(): Promise<void> {
    this.#stop.abort();
    await this.#running;
  }
}
