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

function compileWithin(source: string, ignoreCase: boolean, maxSteps: number): RE2JS {
  const compiled = isHuge(source, maxSteps) ? undefined : compile(source, ignoreCase);
  if (!compiled || compiled.programSize() > maxSteps)
    throw new InputError(`the patterns pass the limit of ${maxSteps} steps. Use fewer, or write + in place of {1000}.`);
  return compiled;
}

/** Gives `format` with `$0` to `$9` filled in from the first match in a text, or "" if there is none. */
export function rewriter(pattern: string, format: string): (text: string) => string {
  const compiled = compileWithin(pattern, false, MAX_PATTERN_STEPS);
  for (const [reference, group] of format.matchAll(/\$(\d)/g))
    if (Number(group) > compiled.groupCount()) throw new InputError(`the pattern has no group for ${reference}.`);
  return (text: string): string => {
    const match = compiled.matcher(text);
    return match.find() ? format.replace(/\$(\d)/g, (_, group) => match.group(Number(group)) ?? "") : "";
  };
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
  const compiled = compileWithin(source, ignoreCase, maxSteps);
  return (text: string): boolean => compiled.test(text);
}
