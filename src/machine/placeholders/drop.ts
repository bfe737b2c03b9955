/** Takes out the values that a BMC writes where it knows none. docs/rules.md lists them under "Placeholders". */
import { memoize } from "../../snapshot/memo.ts";
import { nextBest } from "../merge.ts";
import type { Sample } from "../observation.ts";
import { factsOf, type Part, type Reading } from "../part.ts";
import type { Topology } from "../topology.ts";
import { type Filter, isAt } from "./filter.ts";
import { IMPOSSIBLE } from "./impossible.ts";
import { POWER_FILTERS } from "./power.ts";
import { SENSOR_FILTERS } from "./sensors.ts";

const MARKED_BY_RULE: Filter = {
  metrics: /_(ratio|celsius|watts|volts|amperes|rpm)$/,
  isPlaceholder: (reading: Reading, part: Part): boolean =>
    factsOf(part, "zero_is_unknown").includes(reading.metric) && isAt(reading, 0),
};

/** Each filter sees the machine without what the earlier ones have dropped. */
const FILTERS: readonly Filter[] = [...IMPOSSIBLE, MARKED_BY_RULE, ...SENSOR_FILTERS, ...POWER_FILTERS];

const filtersFor = memoize((metric) => FILTERS.filter(({ metrics }) => metrics.test(metric)));

type Families = Map<string, readonly Reading[]>;

/** Puts each reading's successor in its place, in the families and on its part. */
function replace(families: Families, successors: ReadonlyMap<Reading, Reading | undefined>): void {
  const replaced = (readings: readonly Reading[]): Reading[] =>
    readings.flatMap((reading) => (successors.has(reading) ? (successors.get(reading) ?? []) : reading));
  const gone = [...successors.keys()];
  for (const part of new Set(gone.flatMap(({ claims }) => claims[0].part ?? [])))
    part.readings.splice(0, Infinity, ...replaced(part.readings));
  for (const metric of new Set(gone.map((reading) => reading.metric))) {
    const left = replaced(families.get(metric) ?? []);
    if (left.length > 0) families.set(metric, left);
    else families.delete(metric);
  }
}

/** Each further view of a part may have a placeholder of its own. This bounds how many are tried. */
const MOST_ROUNDS = 8;

/**
 * Changes the families and the parts' readings, and returns the samples that it dropped. Where another view of the part
 * has a value for the series, that value is tried next.
 */
export function dropPlaceholders(families: Families, topology: Topology): Set<Sample> {
  const dropped = new Set<Sample>();
  for (let round = 0, hasSuccessors = true; hasSuccessors && round < MOST_ROUNDS; round++) {
    hasSuccessors = false;
    const metrics = [...families.keys()].filter((metric) => filtersFor(metric).length > 0);
    for (const filter of FILTERS) {
      const successors = new Map<Reading, Reading | undefined>();
      for (const metric of metrics.filter((one) => filtersFor(one).includes(filter))) {
        for (const reading of families.get(metric) ?? []) {
          const { part } = reading.claims[0];
          if (!part || !filter.isPlaceholder(reading, part, topology)) continue;
          const { next, passed } = nextBest(reading);
          for (const sample of passed) dropped.add(sample);
          successors.set(reading, next);
          hasSuccessors ||= next !== undefined;
        }
      }
      replace(families, successors);
    }
  }
  return dropped;
}
