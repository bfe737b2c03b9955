/** Whether a supply's input voltage is what it should be. */
import { text } from "../snapshot/json.ts";
import { type FittedPart, firstPositive, itemsAt, type Machine } from "./machine.ts";
import { supplyReadingsOf } from "./readings.ts";
import type { Verdict } from "./types.ts";

type Range = readonly [low: number, high: number];

const LOW_LINE: Range = [100, 127];
const HIGH_LINE: Range = [200, 240];
/** Grids and supplies are both specified to a tenth either side of nominal. */
const TOLERANCE = 0.1;

/** Wider than the schema's words where the field needs it: HPE calls 208 V "ACHighLine", and "AC240V" covers it too. */
const NOMINAL = new Map<string, Range>(
  Object.entries({
    AC120V: LOW_LINE,
    ACLowLine: LOW_LINE,
    AC240V: HIGH_LINE,
    ACMidLine: HIGH_LINE,
    ACHighLine: [200, 277],
    AC277V: [200, 277],
    ACWideRange: [100, 277],
    ACandDCWideRange: [100, 380],
    DC48V: [44, 60],
    DCNeg48V: [44, 66],
    DC240V: [200, 300],
    DC380V: [240, 380],
  } as const),
);

function nominalRange(type: string): Range | undefined {
  const [, low, high] = /^AC(\d+)To(\d+)V$/.exec(type) ?? [];
  return low ? [Number(low), Number(high)] : NOMINAL.get(type);
}

function acceptedRanges({ subjects }: FittedPart): Range[] {
  return itemsAt(subjects, "InputRanges").flatMap((range): Range[] => {
    const [low, high] = [firstPositive([range], "MinimumVoltage"), firstPositive([range], "MaximumVoltage")];
    const found = low && high && low <= high ? ([low, high] as const) : nominalRange(text(range, "NominalVoltageType"));
    return found ? [found] : [];
  });
}

export function mainsVerdict(supply: FittedPart, machine: Machine): Verdict | undefined {
  const { input_volts, input_type } = supplyReadingsOf(supply, machine);
  // 0 V may as well be a BMC that does not measure. A lost input shows in the supply's health.
  if (!input_volts) return undefined;
  const volts = Math.abs(input_volts);
  const holds = ([low, high]: Range): boolean => volts >= low * (1 - TOLERANCE) && volts <= high * (1 + TOLERANCE);
  const nominal = nominalRange(input_type);
  const accepted = acceptedRanges(supply);
  const expected = nominal ? [nominal] : accepted;
  // The stated type may be a fixed text, while the supply runs well on another common mains that it accepts.
  const isOtherMains = accepted.some(holds) && [LOW_LINE, HIGH_LINE].some(holds);
  if (expected.length === 0 || expected.some(holds) || isOtherMains) return undefined;
  const ranges = [...new Set(expected.map(([low, high]) => `${low} to ${high} V`))].join(" or ");
  return { level: "warning", message: `The input is at ${input_volts} V, outside its nominal ${ranges}.` };
}
