/** What sensors and supplies read. */

import { number } from "../snapshot/json.ts";
import {
  bodiesBelow,
  type FittedPart,
  firstNumber,
  firstPositive,
  firstText,
  type Machine,
  valuesAt,
} from "./machine.ts";
import type { PowerSupply, Sensor, Threshold } from "./types.ts";

export const SENSOR_KINDS: readonly string[] = ["temperature", "fan", "voltage", "sensor"];

export type Reading = Pick<Sensor, "reading" | "unit" | "thresholds">;

const THRESHOLDS: readonly [Threshold["bound"], Threshold["level"], string, string][] = [
  ["lower", "fatal", "LowerThresholdFatal", "Thresholds/LowerFatal/Reading"],
  ["lower", "critical", "LowerThresholdCritical", "Thresholds/LowerCritical/Reading"],
  ["lower", "warning", "LowerThresholdNonCritical", "Thresholds/LowerCaution/Reading"],
  ["upper", "warning", "UpperThresholdNonCritical", "Thresholds/UpperCaution/Reading"],
  ["upper", "critical", "UpperThresholdCritical", "Thresholds/UpperCritical/Reading"],
  ["upper", "fatal", "UpperThresholdFatal", "Thresholds/UpperFatal/Reading"],
];

/** Several vendors write 0 for a limit that is not set. */
function thresholdsIn(subjects: readonly unknown[]): Threshold[] {
  return THRESHOLDS.flatMap(([bound, level, ...pointers]) => {
    const value = valuesAt(subjects, ...pointers)
      .map((found) => number(found))
      .find(Boolean);
    return value ? [{ bound, level, value }] : [];
  });
}

const SHOWN_UNITS = new Map(Object.entries({ Cel: "°C", "kW.h": "kWh", "W.h": "Wh", "[ft_i]3/min": "CFM" }));
const KIND_UNITS = new Map(Object.entries({ temperature: "Cel", voltage: "V" }));
const ABSOLUTE_ZERO = -273;

export function isSwitchedOff({ subjects }: FittedPart): boolean {
  return /^(disabled|(standby|unavailable)?offline|standbyspare)$/i.test(firstText(subjects, "Status/State"));
}

/** Each reading that a view gives, with its unit. */
function candidates({ kind, sightings }: FittedPart): { reading: number | null; unit: string; subject: unknown }[] {
  return sightings.flatMap(({ view, subject }) => {
    const reading = firstNumber([subject], "ReadingCelsius", "ReadingVolts", "Reading", "CurrentReading");
    // Early services state no unit for fans, and none runs at 100 RPM.
    const implied = kind === "fan" && reading !== null && reading > 100 ? "RPM" : "";
    const own = { reading, unit: KIND_UNITS.get(kind) ?? (view.unit || implied), subject };
    if (kind !== "fan") return [own];
    const rpm = firstNumber([subject], "SpeedPercent/SpeedRPM", "SpeedRPM", "ReadingRPM");
    const percent = firstNumber([subject], "SpeedPercent/Reading");
    const isRpm = (percent ?? 0) > 100;
    return [
      own,
      { reading: rpm, unit: "RPM", subject: {} },
      { reading: percent, unit: isRpm ? "RPM" : "%", subject: {} },
    ];
  });
}

/** A fan may have its speed in RPM in one view and in percent in another, so thresholds come with their unit. */
export function readingOf(part: FittedPart): Reading {
  const all = candidates(part);
  const { reading = null, unit = "" } = all.find((one) => one.reading !== null) ?? all[0] ?? {};
  const isNone = (reading === 0 && isSwitchedOff(part)) || (unit === "Cel" && (reading ?? 0) < ABSOLUTE_ZERO);
  const thresholds = thresholdsIn(all.filter((one) => one.unit === unit).map(({ subject }) => subject));
  return {
    reading: isNone ? null : reading,
    unit: SHOWN_UNITS.get(unit) ?? unit,
    thresholds: thresholds.filter(({ value }) => !(part.kind === "fan" && unit === "%" && value > 100)),
  };
}

type SupplyReadings = Pick<
  PowerSupply,
  "capacity_watts" | "input_watts" | "output_watts" | "input_volts" | "input_type"
>;

/** The PowerSubsystem's metrics win, and the Power array fills in what they lack. */
export function supplyReadingsOf(part: FittedPart, machine: Machine): SupplyReadings {
  const metrics = bodiesBelow(part, "PowerSupplyMetrics");
  function read(metric: string, ...older: string[]): number | null {
    // AMI may only name the sensor that has the reading.
    const sensor = machine.at(firstText(metrics, `${metric}/DataSourceUri`));
    return (
      firstNumber(metrics, `${metric}/Reading`) ??
      firstNumber(part.subjects, ...older) ??
      firstNumber(sensor?.subjects ?? [], "Reading")
    );
  }
  return {
    capacity_watts: firstPositive(part.subjects, "PowerCapacityWatts"),
    input_watts: read("InputPowerWatts", "PowerInputWatts"),
    output_watts: read("OutputPowerWatts", "PowerOutputWatts", "LastPowerOutputWatts"),
    input_volts: read("InputVoltage", "LineInputVoltage"),
    input_type: firstText(part.subjects, "InputNominalVoltageType", "LineInputVoltageType"),
  };
}
