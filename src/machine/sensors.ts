/** A sensor's reading together with its thresholds, in one unit. */
import { type Part, type Reading, readingOf, readingsOf } from "./part.ts";
import type { Topology } from "./topology.ts";

export const SENSOR_KINDS: readonly string[] = ["temperature", "fan", "voltage", "sensor"];

export interface Threshold {
  readonly bound: "lower" | "upper";
  readonly level: "warning" | "critical" | "fatal";
  readonly value: number;
}

export interface Measurement {
  readonly reading: Reading | undefined;
  /** As people write it: "°C", "RPM", "V", "%". */
  readonly unit: string;
  /** The reading and the thresholds times this are in `unit`. */
  readonly factor: number;
  /** From the lowest that should be to the highest. */
  readonly thresholds: readonly Threshold[];
}

type Scale = readonly [reading: string, thresholds: string, unit?: string, factor?: number];

/** For each kind, the metrics that may hold its reading. The first that has one counts. */
const SCALES: Readonly<Record<string, readonly Scale[]>> = {
  temperature: [["hw_temperature_celsius", "hw_temperature_threshold_celsius", "°C"]],
  voltage: [["hw_voltage_volts", "hw_voltage_threshold_volts", "V"]],
  fan: [
    ["hw_fan_speed_rpm", "hw_fan_speed_threshold_rpm", "RPM"],
    ["hw_fan_speed_ratio", "hw_fan_speed_threshold_ratio", "%", 100],
  ],
  sensor: [["hw_sensor_reading", "hw_sensor_threshold"]],
};

const SHOWN_UNITS = new Map(Object.entries({ "kW.h": "kWh", "W.h": "Wh", "[ft_i]3/min": "CFM" }));
const ORDER = ["lower fatal", "lower critical", "lower warning", "upper warning", "upper critical", "upper fatal"];

/** Several vendors write 0 for a limit that is not set. */
function thresholdsOf(part: Part, metric: string): Threshold[] {
  const stated = readingsOf(part, metric);
  return stated.length === 0
    ? []
    : ORDER.flatMap((name) => {
        const found = stated.find(({ labels }) => `${labels.bound} ${labels.level}` === name);
        return found?.value
          ? ({ bound: found.labels.bound, level: found.labels.level, value: found.value } as Threshold)
          : [];
      });
}

/** Adds the limits that an operator has set for the reading. Of two for one bound and level, the stricter counts. */
function withUserThresholds(own: Threshold[], part: Part, unit: string, factor: number): Threshold[] {
  const stated = readingOf(part, "hw_user_threshold")?.claims[0].view?.unit;
  // A fan may have a speed in two units, and the limits are for one of them.
  if (stated === undefined || (part.kind === "fan" && stated !== unit)) return own;
  const users = thresholdsOf(part, "hw_user_threshold").map((one) => ({ ...one, value: one.value / factor }));
  return ORDER.flatMap((name) =>
    [...own, ...users]
      .filter(({ bound, level }) => `${bound} ${level}` === name)
      .sort((a, b) => (a.bound === "upper" ? a.value - b.value : b.value - a.value))
      .slice(0, 1),
  );
}

/** Whether a sensor reads the distance to a limit, which some count down to 0 and some up to it. */
export function isMargin({ name }: Part): boolean {
  return /margin|t(emp)?\W?limit|dts|tcontrol/i.test(name);
}

/** Undefined for a part that is no sensor. */
export function measurementOf(part: Part): Measurement | undefined {
  const scales = Object.hasOwn(SCALES, part.kind) ? SCALES[part.kind] : undefined;
  const scale = scales?.find(([metric]) => readingOf(part, metric)) ?? scales?.[0];
  if (!scale) return undefined;
  const reading = readingOf(part, scale[0]);
  const stated = (reading?.claims[0].view ?? part.views[0]).unit;
  const [, limits, unit = SHOWN_UNITS.get(stated) ?? stated, factor = 1] = scale;
  return { reading, unit, factor, thresholds: withUserThresholds(thresholdsOf(part, limits), part, unit, factor) };
}

/** A value of the measurement in its unit, without the noise of binary fractions. */
export function inUnit({ factor }: Measurement, value: number): number {
  return factor === 1 ? value : Number((value * factor).toPrecision(12));
}

const SUPPLY_SENSORS = {
  input_watts: ["input_power_sensor", "hw_power_watts"],
  output_watts: ["output_power_sensor", "hw_power_watts"],
  input_volts: ["input_voltage_sensor", "hw_voltage_volts"],
} as const;

/** A supply's own reading, or else that of the sensor that it names for it. */
export function supplyReading(
  supply: Part,
  name: keyof typeof SUPPLY_SENSORS,
  topology: Topology,
): Reading | undefined {
  const [link, metric] = SUPPLY_SENSORS[name];
  return (
    readingOf(supply, `hw_power_supply_${name}`) ??
    topology.linked(supply, link).map((sensor) => readingOf(sensor, metric))[0]
  );
}
