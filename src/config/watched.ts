/** The files behind a configuration that may change while the daemon runs. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";

/** Polling sees what change events miss: network file systems, and the symbolic link that Kubernetes swaps. */
function stampOf(file: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(file);
    return `${file} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return file;
  }
}

export class Watched {
  readonly #probes = new Map<string, () => string>();
  readonly #stamps: string[] = [];

  #add(key: string, probe: () => string): void {
    if (this.#probes.has(key)) return;
    this.#probes.set(key, probe);
    this.#stamps.push(probe());
  }

  /** Call it before reading the file, so that no change falls between the two. */
  file(path: string): void {
    this.#add(path, () => stampOf(path));
  }

  /** The files that a pattern matches now. A plain path is returned whether it is there or not. */
  glob(pattern: string, folder: string): string[] {
    const resolved = resolve(folder, pattern);
    const options = { cwd: resolve(folder), absolute: true, expandDirectories: false };
    const list = (): string[] =>
      isDynamicPattern(pattern) && stampOf(resolved) === resolved ? globSync(pattern, options).sort() : [resolved];
    this.#add(`glob ${resolved}`, () => list().map(stampOf).join("\n"));
    return list();
  }

  /** How the files were when they were read. */
  get whenRead(): string {
    return this.#stamps.join("\n");
  }

  now(): string {
    return Array.from(this.#probes.values(), (probe) => probe()).join("\n");
  }
}
