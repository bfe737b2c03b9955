/** The form of one entry in the table of placeholders. */
import type { Part, Reading } from "../part.ts";
import type { Topology } from "../topology.ts";

export interface Filter {
  /** The metrics that it looks at. */
  readonly metrics: RegExp;
  /** It asks through `isAbove` and `isBelow` where it can, so that most refreshes need not ask again. */
  isPlaceholder(reading: Reading, part: Part, topology: Topology): boolean;
}

export function isAt(reading: Reading | undefined, value: number): boolean {
  return reading !== undefined && !reading.isAbove(value) && !reading.isBelow(value);
}

/** Keeps the answer to a question about a whole machine, which each of its parts would otherwise work out again. */
export function perMachine<T>(answer: (topology: Topology) => T): (topology: Topology) => T {
  const answers = new WeakMap<Topology, T>();
  return (topology: Topology): T => {
    if (!answers.has(topology)) answers.set(topology, answer(topology));
    return answers.get(topology) as T;
  };
}
