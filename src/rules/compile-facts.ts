/** The `Facts` of a rule, compiled. */
import pointer from "json-pointer";
import { messageOf } from "../input/errors.ts";
import { matchAny, rewriter } from "../input/pattern.ts";
import { memoize } from "../snapshot/memo.ts";
import { type Conditional, conditionsOf, type TextSource } from "./conditions.ts";
import { type FactName, LINK_FACTS } from "./fact-names.ts";
import type { FactSpec, RuleSpec } from "./grammar.ts";
import { type Pattern, pointerPattern } from "./patterns.ts";

/** A pointer, or a text in pieces. Every second piece is a placeholder: a pointer's keys, "id" or "path". */
export type FactSource = { readonly pointer: Pattern } | { readonly pieces: readonly TextSource[] };

export interface FactRule extends Conditional {
  readonly name: FactName;
  readonly isLink: boolean;
  readonly sources: readonly FactSource[];
  /** Applies `Except`, `Match` and `Format`. Gives "" for a text that they refuse. */
  readonly rewrite: (text: string) => string;
  readonly priority: number;
  /** The part is the one that the document hangs under. */
  readonly ofOwner: boolean;
}

function sourceOf(written: string): FactSource {
  if (written.startsWith("/")) return { pointer: pointerPattern(written) };
  const pieces = written.split(/\{(\/[^{}]*|id|path)\}/);
  return { pieces: pieces.map((piece, at) => (at % 2 === 1 && piece.startsWith("/") ? pointer.parse(piece) : piece)) };
}

const REMEMBERED_TEXTS = 10_000;

function rewriteOf({ Match, Except, Format }: FactSpec): FactRule["rewrite"] {
  if (Match === undefined && Except === undefined)
    return Format === undefined ? String : (text: string): string => Format.replaceAll("$0", () => text);
  const isExcepted = matchAny(Except === undefined ? [] : [Except]);
  const rewrite = rewriter(Match ?? "(?s).+", Format ?? "$0");
  return memoize((text) => (isExcepted(text) ? "" : rewrite(text)), REMEMBERED_TEXTS);
}

export function compileFact(rule: RuleSpec, spec: FactSpec, fail: (problem: string) => Error): FactRule {
  try {
    return {
      name: spec.Name,
      isLink: Object.hasOwn(LINK_FACTS, spec.Name),
      sources: spec.From.map(sourceOf),
      rewrite: rewriteOf(spec),
      ...conditionsOf(spec),
      priority: spec.Priority ?? rule.Priority ?? 0,
      ofOwner: rule.Part === "owner",
    };
  } catch (error) {
    throw fail(messageOf(error));
  }
}
