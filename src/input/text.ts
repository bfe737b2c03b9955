/** The one reader of files that people save: any common encoding gives the same text. */
import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { fileError, InputError } from "./errors.ts";

export const MIB = 1024 * 1024;
export const MAX_TEXT_FILE_BYTES = 32 * MIB;

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // With no mark, UTF-16 shows by the zero byte beside its first character, which is nearly always ASCII.
  if (bytes.length < 2 || bytes.length % 2 !== 0 || (bytes[0] === 0) === (bytes[1] === 0)) return undefined;
  return bytes[1] === 0 ? "utf-16le" : "utf-16be";
}

/** UTF-8 or UTF-16, with or without a byte-order mark; anything else is taken for Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).subarray(marked ? 3 : 0);
  if (isUtf8(body)) return body.toString("utf8");
  // Without `stream`, some Node releases decode this code page as Latin-1.
  return new TextDecoder("windows-1252").decode(body, { stream: true });
}

export function tooLarge(what: string, limit: number): InputError {
  const size = limit >= MIB ? `${limit / MIB} MiB` : `${limit / 1024} KiB`;
  return new InputError(`${what}: larger than the limit of ${size}.`);
}

/** A file's bytes. Pipes and devices, which state no size, stop at the limit too. */
export function readBytes(file: string, limit: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    const stats = fstatSync(descriptor);
    const size = stats.isFile() ? stats.size : 0;
    if (size > limit) throw tooLarge(file, limit);
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limit; ) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, 16 * 1024));
      const count = readSync(descriptor, chunk);
      if (count === 0) return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    throw tooLarge(file, limit);
  } catch (error) {
    throw fileError(file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A text file's content, with LF for every line end. */
export function readText(file: string, limit: number = MAX_TEXT_FILE_BYTES): string {
  const text = decodeText(readBytes(file, limit));
  if (text.includes("\0")) throw new InputError(`${file}: this is not a text file. Save it as UTF-8 text.`);
  return text.replace(/\r\n?/g, "\n");
}
