/** A file in an archive or a folder, which is not unpacked until it is read. */
import { constants, type ZlibOptions } from "node:zlib";

/** How much of a file is looked at to tell what it is. */
export const HEAD_BYTES: number = 16 * 1024;

export interface Entry {
  /** From the top, with forward slashes. */
  readonly name: string;
  /** Unpacked. `read` gives no more than this. */
  readonly size: number;
  /** At least the first HEAD_BYTES, if there are so many. No checksum has covered them. */
  start(): Uint8Array;
  read(): Uint8Array;
}

export function entryOf(name: string, ...chunks: readonly Uint8Array[]): Entry {
  const size = chunks.reduce((total, { length }) => total + length, 0);
  return {
    name,
    size,
    start: (): Uint8Array => Buffer.concat(chunks, Math.min(size, HEAD_BYTES)),
    read: (): Uint8Array => (chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)),
  };
}

/** Unpacks ever longer beginnings of the data, until one gives HEAD_BYTES. */
export function startOfPacked(packed: Uint8Array, unpack: (bytes: Uint8Array, options: ZlibOptions) => Buffer): Buffer {
  for (let length = 512; ; length *= 2) {
    const plain = unpack(packed.subarray(0, length), { finishFlush: constants.Z_SYNC_FLUSH });
    if (plain.length >= HEAD_BYTES || length >= Math.min(packed.length, 2 * HEAD_BYTES)) return plain;
  }
}
