/** Unpacks gzip data within an import's allowance. */
import { constants, gunzipSync, type ZlibOptions } from "node:zlib";
import { codeOf, InputError } from "../input/errors.ts";
import { startOfPacked } from "./entry.ts";
import type { Allowance } from "./import-limits.ts";

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function damagedGzip(): InputError {
  return new InputError("the gzip data is damaged or cut short. Copy or export it again.");
}

/** Data that is cut short gives what it has. Data that is damaged throws. */
export function gunzip(packed: Uint8Array, allowance: Allowance): { bytes: Uint8Array; isCut: boolean } {
  function attempt(options: ZlibOptions): Buffer | undefined {
    try {
      return gunzipSync(packed, { ...options, maxOutputLength: allowance.bytes + 1 });
    } catch (error) {
      if (codeOf(error) === "Z_BUF_ERROR") return undefined;
      throw codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? allowance.exceeded() : damagedGzip();
    }
  }
  const whole = attempt({});
  const bytes = whole ?? attempt({ finishFlush: constants.Z_SYNC_FLUSH });
  if (!bytes) throw damagedGzip();
  allowance.spend(bytes.length);
  return { bytes, isCut: !whole };
}

export function startOfGzip(packed: Uint8Array): Uint8Array {
  try {
    return startOfPacked(packed, gunzipSync);
  } catch {
    throw damagedGzip();
  }
}
