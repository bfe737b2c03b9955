/**
 * Snapshots on disk, so that they survive a restart. A target has two files, each a gzipped raw package with a `state`
 * field: the whole snapshot as discovery left it, and a small one with the documents that have changed since.
 */
import { hash, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gunzipSync, gzip } from "node:zlib";
import pLimit from "p-limit";
import type { Logger } from "pino";
import { MAX_SNAPSHOT_BYTES } from "../../files/import-limits.ts";
import { readingSnapshot, writingRawPackage } from "../../files/raw-package.ts";
import { fileError, InputError, messageOf } from "../../input/errors.ts";
import { readBytes } from "../../input/text.ts";
import { list, number, text } from "../../snapshot/json.ts";
import { atOnce, inSlices, type Steps } from "../../snapshot/pace.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import type { Seed } from "./seed.ts";

const STATE_VERSION = 1;
/** Files of targets that are gone are kept this long, in case they come back. */
export const KEEP_UNUSED_MS = 7 * 86_400_000;
const OWN_FILE = /^([\w.-]*-[0-9a-f]{16})(\.recent)?\.json\.gz(\.tmp)?$/;

interface Base {
  readonly id: string;
  readonly discoveredAt: number;
  readonly documents: Snapshot["documents"];
}

const gzipAsync = promisify(gzip);

/** Any name makes a safe file name that differs from all others, whatever the file system does with letter case. */
function stemOf(name: string): string {
  return `${name.replace(/[^\w.-]+|^\./g, "_").slice(0, 80)}-${hash("sha256", name).slice(0, 16)}`;
}

async function writeAtomically(file: string, json: string): Promise<void> {
  const draft = `${file}.tmp`;
  try {
    await rm(draft, { force: true });
    const handle = await open(draft, "wx", 0o600);
    try {
      await handle.writeFile(await gzipAsync(json, { level: 3 }));
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
}

async function packageWith(state: object, snapshot: Snapshot): Promise<string> {
  const json = await inSlices(writingRawPackage(snapshot));
  return `{"state":${JSON.stringify({ version: STATE_VERSION, ...state })},\n${json.slice(1)}`;
}

interface Stored {
  readonly state: unknown;
  readonly snapshot: Snapshot;
}

function* readState(file: string): Steps<Stored> {
  const json: unknown = JSON.parse(
    gunzipSync(readBytes(file, MAX_SNAPSHOT_BYTES), { maxOutputLength: 4 * MAX_SNAPSHOT_BYTES }).toString(),
  );
  const [state] = list(json, "state");
  const version = number(state, "version");
  if (version !== STATE_VERSION)
    throw new InputError(`it is of version ${version}, and this release reads version ${STATE_VERSION}.`);
  return { state, snapshot: yield* readingSnapshot(json) };
}

export class StateStore {
  readonly #folder: string;
  readonly #log: Logger;
  readonly #bases = new Map<string, Base>();
  /** The newest seed of each target that waits to be written. */
  readonly #pending = new Map<string, Seed>();
  /** The same, until it is on disk. */
  readonly #unwritten = new Map<string, Seed>();
  readonly #writing = new Map<string, Promise<void>>();
  readonly #limit = pLimit(4);
  /** Whether the last write failed. */
  failing = false;

  constructor(folder: string, log: Logger) {
    this.#folder = folder;
    this.#log = log;
  }

  #fileOf(name: string, suffix = ""): string {
    return join(this.#folder, `${stemOf(name)}${suffix}.json.gz`);
  }

  *#tryReading(name: string, suffix: string): Steps<Stored | undefined> {
    const file = this.#fileOf(name, suffix);
    try {
      return existsSync(file) ? yield* readState(file) : undefined;
    } catch (error) {
      this.#log.warn(
        { target: name, file },
        `${name}: its stored state is not used, and will be replaced: ${messageOf(error)}`,
      );
      return undefined;
    }
  }

  load(name: string): Seed | undefined {
    return atOnce(this.loading(name));
  }

  *loading(name: string): Steps<Seed | undefined> {
    // A target that comes straight back finds its files older than what it left.
    const unwritten = this.#unwritten.get(name);
    if (unwritten) return unwritten;
    const whole = yield* this.#tryReading(name, "");
    if (!whole) return undefined;
    const { state } = whole;
    const [id, discoveredAt] = [text(state, "id"), Date.parse(text(state, "discovered_at")) || 0];
    this.#bases.set(name, { id, discoveredAt, documents: whole.snapshot.documents });
    const seed = {
      snapshot: whole.snapshot,
      revision: number(state, "revision") ?? 0,
      origin: text(state, "origin"),
      scope: text(state, "scope"),
      discoveredAt,
      auth: text(state, "auth") || undefined,
    };
    const recent = yield* this.#tryReading(name, ".recent");
    // After a crash between the two writes, the changes are to an older whole.
    if (!recent || text(recent.state, "base") !== id) return seed;
    const documents = new Map([...whole.snapshot.documents, ...recent.snapshot.documents]);
    for (const path of list(recent.state, "removed")) documents.delete(String(path));
    return {
      ...seed,
      auth: text(recent.state, "auth") || undefined,
      revision: number(recent.state, "revision") ?? 0,
      snapshot: { ...recent.snapshot, documents },
    };
  }

  async #write(name: string, { snapshot, revision, origin, scope, discoveredAt, auth }: Seed): Promise<void> {
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    const base = this.#bases.get(name);
    if (base?.discoveredAt !== discoveredAt || !existsSync(this.#fileOf(name))) {
      const id = randomUUID();
      const state = {
        id,
        target: name,
        origin,
        scope,
        revision,
        auth,
        discovered_at: new Date(discoveredAt).toISOString(),
      };
      await writeAtomically(this.#fileOf(name), await packageWith(state, snapshot));
      this.#bases.set(name, { id, discoveredAt, documents: snapshot.documents });
      return;
    }
    // A package needs at least one document, so the first is always there.
    const changed = [...snapshot.documents].filter(
      ([path, document], at) => at === 0 || base.documents.get(path) !== document,
    );
    const removed = [...base.documents.keys()].filter((path) => !snapshot.documents.has(path));
    await writeAtomically(
      this.#fileOf(name, ".recent"),
      await packageWith({ base: base.id, revision, auth, removed }, { ...snapshot, documents: new Map(changed) }),
    );
  }

  async #drain(name: string): Promise<void> {
    for (let seed = this.#pending.get(name); seed; seed = this.#pending.get(name)) {
      this.#pending.delete(name);
      try {
        await this.#write(name, seed);
        if (this.failing) this.#log.info("snapshots are being stored again");
        this.failing = false;
      } catch (error) {
        if (!this.failing)
          this.#log.warn(
            `snapshots cannot be stored, and will not survive a restart: ${fileError(this.#folder, error).message}`,
          );
        this.failing = true;
      }
    }
    this.#unwritten.delete(name);
    this.#writing.delete(name);
  }

  /** Returns at once. A failure is logged, and costs nothing else. */
  save(name: string, seed: Seed): void {
    this.#pending.set(name, seed);
    this.#unwritten.set(name, seed);
    if (!this.#writing.has(name))
      this.#writing.set(
        name,
        this.#limit(() => this.#drain(name)),
      );
  }

  async flush(): Promise<void> {
    await Promise.all(this.#writing.values());
  }

  /** Frees the memory that is held for a target that is gone. Its files stay. */
  async forget(name: string): Promise<void> {
    await this.#writing.get(name);
    this.#bases.delete(name);
  }

  /** Deletes our own files of other targets, once nothing has written to them for a week. */
  async sweep(names: readonly string[], now: number): Promise<void> {
    const used = new Set(names.map(stemOf));
    for (const entry of await readdir(this.#folder).catch(() => [])) {
      const stem = OWN_FILE.exec(entry)?.[1];
      if (!stem || used.has(stem)) continue;
      const file = join(this.#folder, entry);
      const written = await stat(file).then(
        ({ mtimeMs }) => mtimeMs,
        () => now,
      );
      if (now - written > KEEP_UNUSED_MS) await rm(file).catch(() => {});
    }
  }
}
