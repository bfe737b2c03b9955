/** Opens a saved snapshot. */
import { gunzipSync } from "node:zlib";
import { codeOf, InputError } from "../input/errors.ts";
import { decodeText, MIB, readBytes, tooLarge } from "../input/text.ts";
import { snapshotFrom } from "./raw-package.ts";
import type { Snapshot } from "./snapshot.ts";

export const MAX_SNAPSHOT_BYTES = 128 * MIB;

function unzipped(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_SNAPSHOT_BYTES });
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw tooLarge("once unpacked", MAX_SNAPSHOT_BYTES);
    throw new InputError("the gzip data is damaged or cut short.");
  }
}

function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(decodeText(bytes));
  } catch {
    throw new InputError("this is not JSON, or it is cut short.");
  }
}

export function importSnapshot(name: string, bytes: Uint8Array): Snapshot {
  try {
    return snapshotFrom(parseJson(unzipped(bytes)));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

export function readSnapshot(file: string): Snapshot {
  return importSnapshot(file, readBytes(file, MAX_SNAPSHOT_BYTES));
}
