/** The one reader of files that people save: any common encoding gives the same text. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { decodeText, misreadAt } from "./encoding.ts";
import { fileError, InputError } from "./errors.ts";

export { decodeText };

export const MIB = 1024 * 1024;
export const MAX_TEXT_FILE_BYTES = 32 * MIB;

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

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** A text file's content, with LF for every line end. */
export function textOf(file: string, bytes: Uint8Array): string {
  // Joined files have a byte-order mark each, and `copy` on Windows ends its result with Ctrl-Z.
  const decoded = decodeText(bytes)
    .replace(/\r\n?/g, "\n")
    .replace(/^\ufeff+/gm, "");
  const text = decoded.endsWith("\x1a") ? decoded.slice(0, -1) : decoded;
  if (text.includes("\0")) throw new InputError(`${file}: this is not a text file. Save it as UTF-8 text.`);
  const misread = misreadAt(bytes, text);
  if (misread < 0) return text;
  throw new InputError(
    `${file}:${lineAt(text, misread)}: the file is in an unknown code page, or mixes encodings. Save it as UTF-8.`,
  );
}

export function readText(file: string, limit: number = MAX_TEXT_FILE_BYTES): string {
  return textOf(file, readBytes(file, limit));
}

/** Without what a copy from a web page or a chat brings along unseen. Joiners stay: some scripts spell with them. */
export function visible(text: string): string {
  return text
    .replace(/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g, "")
    .replace(/[\u00a0\u202f]/g, " ")
    .trim();
}
