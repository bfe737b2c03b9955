/** Whether a supply's input voltage is what it should be. */
import { factOf, factsOf, type Part } from "../machine/part.ts";
import { supplyReading } from "../machine/sensors.ts";
import type { Topology } from "../machine/topology.ts";
import type { Evidence } from "./check.ts";
import type { Wording } from "./quotes.ts";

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

/** From two voltages, or from Redfish's word for a nominal input. */
function rangesOf(written: string): Range[] {
  const [, low, high] = /^(?:AC)?([\d.]+)(?:To| )([\d.]+)V?$/.exec(written) ?? [];
  const range = low ? ([Number(low), Number(high)] as const) : NOMINAL.get(written);
  return range && range[0] <= range[1] ? [range] : [];
}

function wordingFor(ranges: string): Wording {
  return (value: number): string => `has an input of ${value} V, outside its nominal ${ranges}`;
}

export function inputVoltage(supply: Part, topology: Topology): Evidence | undefined {
  const reading = supply.kind === "power_supply" ? supplyReading(supply, "input_volts", topology) : undefined;
  // 0 V may as well be a BMC that does not measure. A lost input shows in the supply's health.
  if (!reading || !(reading.isAbove(0) || reading.isBelow(0))) return undefined;
  const isBetween = (low: number, high: number): boolean => !reading.isBelow(low) && !reading.isAbove(high);
  function holds([low, high]: Range): boolean {
    const [least, most] = [low * (1 - TOLERANCE), high * (1 + TOLERANCE)];
    return isBetween(least, most) || isBetween(-most, -least);
  }
  const nominal = rangesOf(factOf(supply, "input_type"));
  const accepted = factsOf(supply, "input_range").flatMap(rangesOf);
  const expected = nominal.length > 0 ? nominal : accepted;
  if (expected.length === 0 || expected.some(holds)) return undefined;
  // The stated type may be a fixed text, while the supply runs well on another common mains that it accepts.
  if (accepted.some(holds) && [LOW_LINE, HIGH_LINE].some(holds)) return undefined;
  const ranges = [...new Set(expected.map(([low, high]) => `${low} to ${high} V`))].sort().join(" or ");
  const wording = wordingFor(ranges);
  return {
    severity: "warning",
    says: wording(reading.shown),
    wording,
    action: "Measure the feed, and check the PDU or the UPS that gives it.",
    reading,
  };
}
