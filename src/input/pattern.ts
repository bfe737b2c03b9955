import { RE2JS } from "re2js";
import { InputError, messageOf } from "./errors.ts";

export type Matcher = (text: string) => boolean;

/**
 * Tests for any of a user's regular expressions, anywhere in a text. RE2 is the dialect of monitor-hw's files, and
 * runs in linear time, so no pattern can hang the process on a BMC's path.
 */
export function matchAny(patterns: readonly string[], ignoreCase = false): Matcher {
  if (patterns.length === 0) return () => false;
  try {
    const source = patterns.length === 1 ? String(patterns[0]) : patterns.map((pattern) => `(?:${pattern})`).join("|");
    const compiled = RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
    return (text: string): boolean => compiled.test(text);
  } catch (error) {
    throw new InputError(`not a regular expression in RE2 syntax: ${messageOf(error)}.`);
  }
}
