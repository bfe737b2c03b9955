/** What a target shows of its latest snapshot: its series, its worst health, and what the next refresh must read. */
import { isDeepStrictEqual } from "node:util";
import { type Evaluation, Evaluator } from "../../machine/evaluate.ts";
import type { RuleSet } from "../../rules/rule-set.ts";
import { renderFamilies, type TargetLabels } from "../../series/render.ts";
import { compress, NO_SERIES, type Rendered, withMoves } from "../../series/rendered.ts";
import type { Needs, Snapshot } from "../../snapshot/snapshot.ts";

/** 0 OK, 1 warning, 2 critical; -1 if no part states its health. */
export function worstHealth({ families }: Evaluation): number {
  let worst = -1;
  for (const [name, series] of families)
    if (name.endsWith("_health")) for (const { value } of series) worst = Math.max(worst, value);
  return worst;
}

export class Published {
  readonly #rules: RuleSet;
  readonly #evaluator: Evaluator;
  #labels: TargetLabels;
  /** An update threw, so the evaluator may be ahead of the text, and moves cannot be trusted. */
  #isTorn = false;
  snapshot: Snapshot | undefined;
  rendered: Rendered = NO_SERIES;
  needs: Needs = { always: [], slow: [] };
  worstHealth = -1;
  invalidValues = 0;
  droppedSeries = 0;

  constructor(rules: RuleSet, labels: TargetLabels) {
    this.#rules = rules;
    this.#labels = labels;
    this.#evaluator = new Evaluator(rules);
  }

  /** Cheap, since the work on each document is kept. */
  evaluate(): Evaluation | undefined {
    return this.snapshot && this.#evaluator.evaluate(this.snapshot);
  }

  relabel(labels: TargetLabels): void {
    if (isDeepStrictEqual(labels, this.#labels)) return;
    this.#labels = labels;
    const evaluation = this.evaluate();
    if (evaluation) this.rendered = compress(renderFamilies(evaluation, this.#rules, labels));
  }

  update(snapshot: Snapshot): void {
    const wasTorn = this.#isTorn;
    this.#isTorn = true;
    const isSame = snapshot.documents === this.snapshot?.documents;
    const moves = !wasTorn && (isSame ? new Map() : this.#evaluator.movesIn(snapshot));
    if (moves) {
      this.rendered = withMoves(this.rendered, moves);
    } else {
      const evaluation = this.#evaluator.evaluate(snapshot);
      this.rendered = compress(renderFamilies(evaluation, this.#rules, this.#labels));
      this.needs = evaluation.needs;
      this.worstHealth = worstHealth(evaluation);
      this.invalidValues = evaluation.invalid;
      this.droppedSeries = evaluation.dropped;
    }
    this.snapshot = snapshot;
    this.#isTorn = false;
  }
}
