/**
 * Each property runs a fixed set of cases. With FUZZ_SECONDS it runs for that long on a fresh seed, which it prints;
 * FUZZ_SEED repeats one.
 */
import { randomInt } from "node:crypto";
import fc from "fast-check";
import { test } from "vitest";
import { InputError } from "../../src/input/errors.ts";

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const SEED = Number(process.env.FUZZ_SEED ?? (SECONDS > 0 ? randomInt(2 ** 31) : 1));

export function holds(name, runs, arbitraries, check) {
  test(name, { timeout: (60 + 2 * SECONDS) * 1000 }, async () => {
    const extent = SECONDS > 0 ? { numRuns: Infinity, interruptAfterTimeLimit: SECONDS * 1000 } : { numRuns: runs };
    let cases = 0;
    const property = fc.asyncProperty(...arbitraries, async (...values) => {
      cases++;
      await check(...values);
    });
    await fc.assert(property, { seed: SEED, ...extent });
    if (SECONDS > 0) process.stdout.write(`FUZZ_SEED=${SEED}: ${cases} cases: ${name}\n`);
  });
}

/** The result, or undefined for a refusal. Any other error is a failure. */
export function unlessRefused(read, Refusal = InputError) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** Any UTF-16 code units, lone surrogates included. */
export const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.nat(0xffff).map((code) => String.fromCharCode(code)) }),
);

/** Text made mostly of the pieces that a parser cares for. */
export const textOf = (pieces, maxLength = 12) =>
  fc
    .array(fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 12 }, { arbitrary: anyText, weight: 1 }), {
      maxLength,
      size: "max",
    })
    .map((parts) => parts.join(""));

/** `bytes` with a few of them overwritten, and perhaps cut short. */
export const damaged = (bytes) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { maxLength: 4 }),
      fc.option(fc.nat(bytes.length), { nil: undefined, freq: 2 }),
    )
    .map(([edits, length]) => {
      const copy = Buffer.from(bytes);
      for (const [at, byte] of edits) copy[at] = byte;
      return copy.subarray(0, length);
    });
