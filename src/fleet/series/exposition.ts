/** The text of a scrape, of one target or of many. */
import { setImmediate as yieldToOthers } from "node:timers/promises";
import { MIB } from "../../input/text.ts";
import type { Family } from "../../rules/rule-set.ts";
import { familyHeader } from "../../series/render.ts";
import { gzipWith, linesByFamily, type Rendered, textOf } from "../../series/rendered.ts";
import { pacer } from "../../snapshot/pace.ts";
import type { Target } from "../target.ts";
import { type StatusFamily, statusLines } from "./status.ts";

export function targetExposition(target: Target, status: readonly StatusFamily[], now: number, gzip: boolean): Buffer {
  const tail = status
    .map((family) => [family, statusLines(family, target, now)] as const)
    .map(([family, lines]) => lines && familyHeader(family) + lines)
    .join("");
  return gzip ? gzipWith(target.series, tail) : Buffer.concat([textOf(target.series), Buffer.from(tail)]);
}

const SMALLEST_PASS_BYTES = 16 * MIB;
const MOST_PASSES = 8;
const CHUNK_BYTES = 256 * 1024;

/**
 * The format wants each family in one block, and each target's text is compressed as a whole. So the families are
 * split into a few passes, each of which unpacks every target once and keeps only its own share.
 */
function passesOver(all: readonly Rendered[], smallestBytes: number): Family[][] {
  const sizes = new Map<string, [Family, number]>();
  for (const { families, bounds } of all) {
    for (const [at, family] of families.entries()) {
      const size = sizes.get(family.name) ?? [family, 0];
      size[1] += (bounds[2 * at + 1] ?? 0) - (bounds[2 * at] ?? 0);
      sizes.set(family.name, size);
    }
  }
  const budget = Math.max(smallestBytes, all.reduce((sum, { bytes }) => sum + bytes, 0) / MOST_PASSES);
  const passes: Family[][] = [];
  let used = Infinity;
  for (const [, [family, bytes]] of [...sizes].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (used >= budget) {
      passes.push([]);
      used = 0;
    }
    passes.at(-1)?.push(family);
    used += bytes;
  }
  return passes;
}

async function* hardwarePass(all: readonly Rendered[], families: readonly Family[]): AsyncGenerator<Buffer> {
  const blocks = new Map(
    families.map((family): [string, Buffer[]] => [family.name, [Buffer.from(familyHeader(family))]]),
  );
  const pause = pacer();
  for (const rendered of all) {
    await pause();
    // A copy, so that the rest of the text can be freed.
    for (const [{ name }, lines] of linesByFamily(rendered)) blocks.get(name)?.push(Buffer.from(lines));
  }
  for (const pieces of blocks.values()) {
    while (pieces.length > 0) {
      let [count, bytes] = [0, 0];
      while (count < pieces.length && bytes < CHUNK_BYTES) bytes += pieces[count++]?.length ?? 0;
      yield Buffer.concat(pieces.splice(0, count));
      await yieldToOthers();
    }
  }
}

/** Streams in bounded memory, and lets other work run between its pieces. */
export async function* fleetExposition(
  targets: readonly Target[],
  status: readonly StatusFamily[],
  now: number,
  smallestPassBytes: number = SMALLEST_PASS_BYTES,
): AsyncGenerator<Buffer> {
  const all: Rendered[] = [];
  const blocks = status.map((): string[] => []);
  const pause = pacer();
  for (const target of targets) {
    await pause();
    // A target's series and its hw_up are taken in the same instant.
    if (target.series.bytes > 0) all.push(target.series);
    for (const [at, family] of status.entries()) blocks[at]?.push(statusLines(family, target, now));
  }
  for (const [at, family] of status.entries()) {
    const lines = blocks[at]?.splice(0).join("");
    if (lines) yield Buffer.from(familyHeader(family) + lines);
  }
  for (const families of passesOver(all, smallestPassBytes)) yield* hardwarePass(all, families);
}
