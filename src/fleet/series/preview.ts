/** What a target serves before its first crawl has ended. It never reaches the inventory, the history or the state folder. */
import { diagnose } from "../../diagnosis/diagnose.ts";
import type { FindingName } from "../../diagnosis/problem.ts";
import type { Machine } from "../../machine/machine.ts";
import type { Reading } from "../../machine/part.ts";
import type { RuleSet } from "../../rules/rule-set.ts";
import { type Summary, summarize } from "../../series/machine-series.ts";
import { renderFamilies, type TargetLabels } from "../../series/render.ts";
import { compress, type Rendered } from "../../series/rendered.ts";
import type { Steps } from "../../snapshot/pace.ts";

export interface Preview {
  readonly rendered: Rendered;
  readonly summary: Summary;
}

/** The part itself reports these. Any other finding may be explained, or overruled, by a document that is not read yet. */
const CERTAIN_FINDINGS: ReadonlySet<FindingName> = new Set(["leak", "breaker", "predicted"]);

/**
 * A sum lacks what is not read yet, and the labels of an `_info` series come from several documents. A counter may yet
 * get a better source with a lower value, which Prometheus would take for a reset.
 */
function standsAlone({ sample: { emitter } }: Reading): boolean {
  return emitter.merge !== "sum" && emitter.type !== "info" && !emitter.counter;
}

export function* previewOf(machine: Machine, rules: RuleSet, labels: TargetLabels): Steps<Preview> {
  yield;
  const series = new Map(
    Array.from(machine.series, ([name, readings]) => [name, readings.filter(standsAlone)] as const).filter(
      ([, readings]) => readings.length > 0,
    ),
  );
  const isSumOfSupplies = machine.power?.terms[0]?.metric === "hw_power_supply_input_watts";
  const known = { ...machine, series, power: isSumOfSupplies ? undefined : machine.power };
  const problems = diagnose(machine).problems.filter(({ finding }) => CERTAIN_FINDINGS.has(finding));
  yield;
  return {
    rendered: compress(renderFamilies(known, rules, labels)),
    summary: { ...summarize(known, { findings: [], problems }), isPartial: true },
  };
}

const FIRST_PREVIEW_MS = 3000;
/** For a target that already shows its overview. Many such crawls run together, and most end before this. */
const FIRST_UPDATE_MS = 15_000;
const SHORTEST_GAP_MS = 2000;
const LONGEST_GAP_MS = 30_000;

/** Calls `show` while a crawl runs, less often the longer it takes. Returns the function that ends this. */
export function schedulePreviews(show: () => void, hasOverview: boolean): () => void {
  let timer: NodeJS.Timeout;
  function wait(ms: number, elapsedMs: number): void {
    timer = setTimeout(() => {
      wait(Math.min(Math.max((elapsedMs + ms) / 3, SHORTEST_GAP_MS), LONGEST_GAP_MS), elapsedMs + ms);
      show();
    }, ms);
  }
  wait(hasOverview ? FIRST_UPDATE_MS : FIRST_PREVIEW_MS, 0);
  return (): void => clearTimeout(timer);
}
