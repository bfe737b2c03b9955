/** Most refreshes change a few readings and nothing else. Then no part, label or problem has to be worked out again. */
import type { Quote, Wording } from "../diagnosis/quotes.ts";
import type { ChangedValues } from "../machine/builder.ts";
import type { Machine } from "../machine/machine.ts";
import type { MachineReading } from "../machine/machine-readings.ts";
import type { Sample } from "../machine/observation.ts";
import { isHealth, type Reading } from "../machine/part.ts";
import { sharedCopy } from "../snapshot/shared-copies.ts";
import { type Figure, type Summary, sumOf } from "./machine-series.ts";

/** New values, by the family's position and then the series' position in it. */
export type NewValues = Map<number, Map<number, number>>;

const UNSEEN = -1;
const DECISIVE = -2;
/** More than MAX_SERIES. */
const PER_FAMILY = 2 ** 16;

/** A health decides what is read next, and a sum or a maximum depends on every claim. */
function isDecisive(reading: Reading): boolean {
  return (
    reading.low === reading.high ||
    isHealth(reading) ||
    reading.claims.some(({ sample }) => sample.emitter.merge !== "first")
  );
}

/** The values of a sum, by their samples' positions. */
type Terms = Map<number, number>;

/** Knows what each sample of one machine bears on. Make it after the diagnosis, which tells what it has asked of each reading. */
export class ReadingPatcher {
  /** For each sample in order: the series that shows its value, UNSEEN or DECISIVE. */
  readonly #slots: Int32Array;
  /** For each reading that was compared with a limit: its sample's position, and the least and the most that it may become. */
  readonly #ranges: Float64Array;
  readonly #power: Terms;
  readonly #inlet: Terms;
  readonly #quotes: readonly (readonly [sample: number, finding: number, wording: Wording])[];

  constructor({ samples, series, readings, placeholders, power, inlet }: Machine, quotes: readonly Quote[] = []) {
    const positions = new Map(samples.map((sample, at) => [sample, at]));
    const at = (sample: Sample): number => positions.get(sample) ?? -1;
    const slots = new Int32Array(samples.length).fill(UNSEEN);
    const ranges: number[] = [];
    for (const [family, members] of [...series.values()].entries())
      for (const [position, { sample }] of members.entries())
        slots[at(sample)] = family < PER_FAMILY / 2 ? family * PER_FAMILY + position : DECISIVE;
    for (const members of new Set([...readings.values(), ...series.values()])) {
      for (const reading of members) {
        if (isDecisive(reading)) for (const { sample } of reading.claims) slots[at(sample)] = DECISIVE;
        else if (reading.low > -Infinity || reading.high < Infinity)
          ranges.push(at(reading.sample), reading.low, reading.high);
      }
    }
    for (const sample of placeholders) slots[at(sample)] = DECISIVE;
    const termsOf = (sum: MachineReading | undefined): Terms =>
      new Map(sum?.terms.map(({ sample, shown }) => [at(sample), shown]));
    this.#slots = sharedCopy(slots);
    this.#ranges = sharedCopy(Float64Array.from(ranges));
    this.#power = termsOf(power);
    this.#inlet = termsOf(inlet);
    this.#quotes = quotes.map(({ sample, finding, wording }) => [at(sample), finding, wording]);
  }

  #crossesLimit(changes: ChangedValues): boolean {
    for (let at = 0; at < this.#ranges.length; at += 3) {
      const value = changes.get(this.#ranges[at] as number);
      if (value !== undefined && (value < (this.#ranges[at + 1] as number) || value > (this.#ranges[at + 2] as number)))
        return true;
    }
    return false;
  }

  /** Undefined if the changes may alter more than the values that are shown. */
  newValues(changes: ChangedValues): NewValues | undefined {
    if (this.#crossesLimit(changes)) return undefined;
    const values: NewValues = new Map();
    for (const [sample, value] of changes) {
      const slot = this.#slots[sample] ?? DECISIVE;
      if (slot === DECISIVE) return undefined;
      const family = Math.floor(slot / PER_FAMILY);
      if (slot !== UNSEEN)
        values.set(family, (values.get(family) ?? new Map<number, number>()).set(slot % PER_FAMILY, value));
    }
    return values;
  }

  /** The new `says` of the findings that quote a changed reading, by their positions. */
  newWords(changes: ChangedValues): Map<number, string> {
    const words = new Map<number, string>();
    for (const [sample, finding, wording] of this.#quotes) {
      const value = changes.get(sample);
      if (value !== undefined) words.set(finding, wording(value));
    }
    return words;
  }

  /** The summary with the changed draw and inlet temperature. */
  patch(summary: Summary, changes: ChangedValues): Summary {
    function patched(figure: Figure | undefined, terms: Terms): Figure | undefined {
      for (const [sample, value] of terms) terms.set(sample, changes.get(sample) ?? value);
      return figure && { resource: figure.resource, value: sumOf([...terms.values()]) };
    }
    return changes.size === 0
      ? summary
      : { ...summary, power: patched(summary.power, this.#power), inlet: patched(summary.inlet, this.#inlet) };
  }
}
