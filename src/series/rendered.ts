/** A target's hardware series as text, compressed once for all scrapes until the next change. */
import { constants, crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import type { Family } from "../rules/rule-set.ts";
import { sameList } from "../snapshot/lists.ts";
import type { NewValues } from "./patch-readings.ts";
import { familyHeader } from "./render.ts";

export interface Rendered {
  /** Deflate blocks with no final one, so that more can follow. On V8's heap, replacing these would fragment it. */
  readonly deflated: Buffer;
  readonly crc: number;
  readonly bytes: number;
  readonly families: readonly Family[];
  /** Where each family's lines start and end in the text, its header aside. */
  readonly bounds: readonly number[];
}

const OPEN_ENDED = constants.Z_SYNC_FLUSH;
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const MAX_STORED_BLOCK = 0xffff;

function packed(text: Buffer, families: readonly Family[], bounds: readonly number[]): Rendered {
  const output = deflateRawSync(text, { finishFlush: OPEN_ENDED, level: 2, memLevel: 7 });
  // The output is part of a larger buffer.
  const deflated = Buffer.allocUnsafeSlow(output.length);
  output.copy(deflated);
  return { deflated, crc: crc32(text), bytes: text.length, families, bounds };
}

export function compress(families: readonly [Family, string][]): Rendered {
  const bounds: number[] = [];
  const pieces: string[] = [];
  let bytes = 0;
  for (const [family, lines] of families) {
    const start = bytes + Buffer.byteLength(familyHeader(family));
    bytes = start + Buffer.byteLength(lines);
    bounds.push(start, bytes);
    pieces.push(familyHeader(family), lines);
  }
  return packed(
    Buffer.from(pieces.join("")),
    families.map(([family]) => family),
    bounds.slice(),
  );
}

export const NO_SERIES: Rendered = compress([]);

export function textOf({ deflated, bytes }: Rendered): Buffer {
  return inflateRawSync(deflated, { finishFlush: OPEN_ENDED, chunkSize: bytes + 64 });
}

/** Unpacks the text once, and gives each family with its lines. */
export function linesByFamily(rendered: Rendered): [Family, Buffer][] {
  const [text, { families, bounds }] = [textOf(rendered), rendered];
  return families.map((family, at) => [family, text.subarray(bounds[2 * at], bounds[2 * at + 1])]);
}

const [LINE_FEED, SPACE] = [0x0a, 0x20];
/** The longest number that JavaScript prints. */
const MAX_VALUE_BYTES = 25;

/** The same series, some with new values. */
export function withValues(rendered: Rendered, changed: NewValues): Rendered {
  if (changed.size === 0) return rendered;
  const old = textOf(rendered);
  const count = [...changed.values()].reduce((sum, { size }) => sum + size, 0);
  const text = Buffer.allocUnsafe(old.length + count * MAX_VALUE_BYTES);
  const bounds = rendered.bounds.slice();
  let [read, written] = [0, 0];
  for (let family = 0; family < rendered.families.length; family++) {
    const [start, end] = [bounds[2 * family] as number, bounds[2 * family + 1] as number];
    const values = changed.get(family);
    bounds[2 * family] = start + written - read;
    for (let position = 0, next = start; values && next < end; position++) {
      const lineEnd = old.indexOf(LINE_FEED, next);
      next = lineEnd + 1;
      if (!values.has(position)) continue;
      written += old.copy(text, written, read, old.lastIndexOf(SPACE, lineEnd) + 1);
      written += text.write(String(values.get(position)), written, "latin1");
      read = lineEnd;
    }
    bounds[2 * family + 1] = end + written - read;
  }
  written += old.copy(text, written, read);
  return packed(
    text.subarray(0, written),
    rendered.families,
    sameList(bounds, rendered.bounds) ? rendered.bounds : bounds,
  );
}

/** One gzip stream of the rendered text and a short tail, without compressing either again. */
export function gzipWith(rendered: Rendered, tail: string): Buffer {
  const rest = Buffer.from(tail);
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc32(rest, rendered.crc));
  trailer.writeUInt32LE(rendered.bytes + rest.length, 4);
  return Buffer.concat([GZIP_HEADER, rendered.deflated, ...lastBlock(rest), trailer]);
}

function lastBlock(data: Buffer): Buffer[] {
  if (data.length > MAX_STORED_BLOCK) return [deflateRawSync(data)];
  const header = Buffer.from([1, 0, 0, 0, 0]);
  header.writeUInt16LE(data.length, 1);
  header.writeUInt16LE(MAX_STORED_BLOCK - data.length, 3);
  return [header, data];
}
