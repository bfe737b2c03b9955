/** Writing a folder of files for the user to edit. Nothing that is there is ever replaced. */
import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileError } from "../input/errors.ts";

export interface NewFile {
  /** Relative to the folder. */
  readonly name: string;
  readonly content: string | Uint8Array;
  /** Only its owner may read it. */
  readonly isSecret?: boolean;
}

/** A link counts even if it leads nowhere. */
export function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Gives false, and writes nothing, if the name is taken. */
export function writeNew(folder: string, { name, content, isSecret }: NewFile): boolean {
  const path = join(folder, name);
  if (isThere(path)) return false;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: "wx", mode: isSecret ? 0o600 : 0o644 });
    return true;
  } catch (error) {
    throw fileError(path, error);
  }
}
