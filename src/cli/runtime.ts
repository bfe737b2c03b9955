/** V8's settings. Its defaults suit a web page, which is small and short-lived. */
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

import { MIB } from "../input/text.ts";

const HEAP_GROWTH_PERCENT = 25;
const [SAMPLE_MS, SAMPLES] = [1000, 20];
const [LEAST_WASTE_BYTES, WASTE_SHARE] = [10 * MIB, 0.07];
/** The bytecode that a function must run before it is optimized. This is about 7 times the default. */
const INTERRUPT_BUDGET = 500_000;

export function tuneHeap(): void {
  // By default the heap may grow to four times what is live. Most of a fleet's is live, so that is gigabytes of garbage.
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  // After the first discoveries V8 takes a request's objects for long-lived, and they then keep each reply from dying young.
  setFlagsFromString("--no-allocation-site-pretenuring");
}

/** In bytes. */
interface SpaceUse {
  readonly used: number;
  readonly unused: number;
}

function oldSpaceUse(): SpaceUse {
  const { space_size = 0, space_used_size = 0 } =
    getHeapSpaceStatistics().find(({ space_name }) => space_name === "old_space") ?? {};
  return { unused: space_size - space_used_size, used: space_used_size };
}

/** `samples` must span a full collection, so that the least of them leaves out the room that the heap is about to fill. */
export function isFragmented(samples: readonly SpaceUse[]): boolean {
  return samples.every(({ unused, used }) => unused > Math.max(LEAST_WASTE_BYTES, used * WASTE_SHARE));
}

/**
 * V8 compacts its heap in earnest only while it optimizes for size. Without that, half-empty pages come to take as much
 * memory as what is live. With it, collections take more CPU, so it is on only while the heap is fragmented.
 */
function compactWhenFragmented(): void {
  const samples = [oldSpaceUse()];
  let isCompacting = false;
  setInterval(() => {
    if (samples.push(oldSpaceUse()) > SAMPLES) samples.shift();
    if (isCompacting === isFragmented(samples)) return;
    isCompacting = !isCompacting;
    setFlagsFromString(isCompacting ? "--optimize-for-size" : "--no-optimize-for-size");
  }, SAMPLE_MS).unref();
}

export function tuneForDaemon(): void {
  compactWhenFragmented();
  // Compacting also shrinks the young generation, and while that is small, short-lived objects reach the old one.
  setFlagsFromString("--semi-space-growth-factor=16");
  // Only the V8 of Node 20 has the remaining settings.
  if (!process.versions.v8.startsWith("11.")) return;
  // While it compacts, V8 would add runs of three full collections of its own.
  setFlagsFromString("--memory-reducer-single-gc");
  // A full collection drops the optimized code of inner functions, and V8 would compile hundreds of them again each time.
  setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}
