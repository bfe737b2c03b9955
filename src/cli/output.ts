/** Writing a command's result to a file. */
import { accessSync, constants, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileError, InputError } from "../input/errors.ts";

/** Finds out before a long job, and not after it, that its result cannot be saved. */
export function checkWritable(file: string): void {
  try {
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError(`${file}: this is a folder, and a file name is needed.`);
    if (file !== "-") accessSync(dirname(file), constants.W_OK);
  } catch (error) {
    throw fileError(dirname(file), error);
  }
}

/** "-" is standard output. A file that is there stays whole until the new one is. */
export function writeResult(file: string, content: string | Uint8Array): void {
  if (file === "-") return void process.stdout.write(content);
  const isDevice = statSync(file, { throwIfNoEntry: false })?.isFile() === false;
  const draft = isDevice ? file : `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content);
    if (!isDevice) renameSync(draft, file);
  } catch (error) {
    if (!isDevice) rmSync(draft, { force: true });
    throw fileError(file, error);
  }
}
