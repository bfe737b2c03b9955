/** Names for downloads. A model or a serial number is a BMC's text, and may hold anything. */
import { Readable } from "node:stream";
import type { Inventory } from "../../inventory/types.ts";

/** Keeps the whole name within the 255 bytes that file systems allow. */
const MAX_PART_BYTES = 100;

function harmless(text: string): string {
  const characters = [
    ...text
      .slice(0, MAX_PART_BYTES)
      .toWellFormed()
      .replace(/[\p{C}\s]+/gu, " ")
      .replace(/[/\\:*?"<>|%;$`]/g, "_"),
  ];
  while (Buffer.byteLength(characters.join("")) > MAX_PART_BYTES) characters.pop();
  return characters.join("").trim() || "unknown";
}

export function dayOf(ms: number): string {
  return new Date(ms).toISOString().slice(0, 10);
}

/** `YYYY-MM-DD (MODEL) - SERIAL.ext`, dated by the data where it states its time. */
export function downloadName({ source, hardware: { board } }: Inventory, now: number, extension: string): string {
  const day = source.collected_at.slice(0, 10) || dayOf(now);
  return `${day} (${harmless(board.model)}) - ${harmless(board.serial)}.${extension}`;
}

/** A header holds only ASCII, so any other name goes in the form of RFC 8187 as well. */
export function attachment(name: string, type: string): Record<string, string> {
  const ascii = name.replace(/[^\x20-\x7e]/gu, "_");
  const encoded = encodeURIComponent(name).replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  const full = ascii === name ? "" : `; filename*=UTF-8''${encoded}`;
  return { "content-type": type, "content-disposition": `attachment; filename="${ascii}"${full}` };
}

export const CSV = "text/csv; charset=utf-8";

/** No row is made until the client has read those before it. */
export function streamedCsv(rows: AsyncIterable<Buffer>, name: string, headers: Record<string, string> = {}): Response {
  const body = Readable.toWeb(Readable.from(rows, { objectMode: false })) as ReadableStream;
  return new Response(body, { headers: { ...attachment(name, CSV), ...headers } });
}
