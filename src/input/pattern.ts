import { RE2JS } from "re2js";
import { InputError, messageOf } from "./errors.ts";

export type Matcher = (text: string) => boolean;

/** Matching takes at worst this many steps for each character. One for a letter; `.{1000}` is a thousand. */
const MAX_PATTERN_STEPS = 5000;

function compile(source: string, ignoreCase: boolean): RE2JS {
  try {
    return RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  } catch (error) {
    throw new InputError(`not a regular expression in RE2 syntax: ${messageOf(error).slice(0, 200)}.`);
  }
}

/** A cheap first look. Compiling a pattern only to refuse it could take seconds. */
function isHuge(source: string, maxSteps: number): boolean {
  const repeats = Array.from(source.matchAll(/\{(?:\d*,)?(\d+),?\}/g), ([, count]) => Math.min(Number(count), 1000));
  return repeats.reduce((sum, count) => sum + count, source.length) > 4 * maxSteps;
}

/**
 * Tests for any of a user's regular expressions, anywhere in a text. RE2 is the dialect of monitor-hw's files, and
 * runs in linear time, so no pattern can hang the process on a BMC's path.
 */
export function matchAny(
  patterns: readonly string[],
  ignoreCase = false,
  maxSteps: number = MAX_PATTERN_STEPS,
): Matcher {
  if (patterns.length === 0) return () => false;
  const source = patterns.length === 1 ? String(patterns[0]) : patterns.map((pattern) => `(?:${pattern})`).join("|");
  const compiled = isHuge(source, maxSteps) ? undefined : compile(source, ignoreCase);
  if (!compiled || compiled.programSize() > maxSteps)
    throw new InputError(`the patterns pass the limit of ${maxSteps} steps. Use fewer, or write + in place of {1000}.`);
  return (text: string): boolean => compiled.test(text);
}
