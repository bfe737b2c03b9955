/** Whether a sensor reads past one of the BMC's own limits. */
import { healthOf, isOutOfService, type Part, type Reading } from "../machine/part.ts";
import { inUnit, type Measurement, measurementOf, type Threshold } from "../machine/sensors.ts";
import type { Evidence } from "./check.ts";
import type { Wording } from "./quotes.ts";

const WORST_FIRST: readonly Threshold["level"][] = ["fatal", "critical", "warning"];

/** Meters only count up, and a busy processor is no fault. Some BMCs give them limits all the same. */
function isJudged({ kind, name }: Part, { unit }: Measurement): boolean {
  return (
    !["J", "Wh", "kWh"].includes(unit) && !(kind === "sensor" && unit === "%" && /util|usage|load|cups/i.test(name))
  );
}

/** A lower limit that reaches an upper one belongs to a margin, or is left-over bytes. */
function areCrossed(thresholds: readonly Threshold[]): boolean {
  return thresholds.some(
    (low) => low.bound === "lower" && thresholds.some((high) => high.bound === "upper" && low.value >= high.value),
  );
}

/** The worst limit on one side that is passed. A worse limit that comes before a milder one is nonsense. */
function passedOn(
  bound: Threshold["bound"],
  reading: Reading,
  thresholds: readonly Threshold[],
): Threshold | undefined {
  const isPassed = ({ value }: Threshold): boolean =>
    bound === "upper" ? reading.isAbove(value) : reading.isBelow(value);
  const side = WORST_FIRST.flatMap((level) => thresholds.filter((one) => one.bound === bound && one.level === level));
  return side.find((_, at) => side.slice(at).every(isPassed));
}

function isPlausible(sensor: Part, reading: Reading, { bound, value }: Threshold): boolean {
  // A margin is the distance to a limit, so a high one is good. No temperature has to stay below freezing.
  if (bound === "upper")
    return (
      !/margin|t\W?limit/i.test(sensor.name) && !(value < 0 && (sensor.kind === "temperature" || !reading.isBelow(0)))
    );
  // A fan that reads 0 has stopped. Any other sensor that reads 0 and calls itself healthy has nothing to measure.
  return sensor.kind === "fan" || reading.isAbove(0) || reading.isBelow(0) || (healthOf(sensor)?.value ?? 0) > 0;
}

const ACTIONS: Readonly<Record<string, string>> = {
  "temperature upper": "Check the fans, the airflow and the room's temperature.",
  "temperature lower": "Check the room's temperature. If it is normal, the sensor has failed.",
  "fan lower": "Check that nothing blocks the fan, then reseat or replace it.",
  "fan upper": "Look for what heats the machine, and for another fan that has stopped.",
};

function wordingFor(scale: Measurement, { bound, level, value: limit }: Threshold): Wording {
  const shown = (value: number): string => `${Number(inUnit(scale, value).toPrecision(6))} ${scale.unit}`.trim();
  return (value: number): string =>
    `reads ${shown(value)}, ${bound === "upper" ? "above" : "below"} its ${level} threshold of ${shown(limit)}`;
}

export function threshold(sensor: Part): Evidence | undefined {
  const measurement = measurementOf(sensor);
  if (!measurement?.reading || measurement.thresholds.length === 0) return undefined;
  const { reading, thresholds, unit } = measurement;
  if (isOutOfService(sensor) || !isJudged(sensor, measurement) || areCrossed(thresholds)) return undefined;
  const passed = passedOn("upper", reading, thresholds) ?? passedOn("lower", reading, thresholds);
  if (!passed || !isPlausible(sensor, reading, passed)) return undefined;
  const { bound, level } = passed;
  const wording = wordingFor({ ...measurement, reading: undefined, thresholds: [] }, passed);
  const otherwise = /^[VAW]$/.test(unit)
    ? "Check the supplies and their load, then the board."
    : "Inspect what the sensor measures, and read the BMC's event log.";
  return {
    severity: level === "warning" ? "warning" : "critical",
    says: wording(reading.shown),
    wording,
    action: ACTIONS[`${sensor.kind} ${bound}`] ?? otherwise,
    reading,
    details: { bound },
  };
}
