import { number, type Resource, text, typeOf } from "../snapshot/json.ts";
import { mapLeaves } from "./tree.ts";
import type { Tree } from "./types.ts";

/** How often the commands call `drift`. */
export const DRIFT_MS = 2000;
/** How far a reading may stray from its original value, and how far in one call, as shares of that value. */
const BAND = 0.05;
const STEP = 0.015;
/** The load behind an energy counter that has no power reading near it. */
const DEFAULT_WATTS = 400;

const MOVING_TYPES = new Set(["Temperature", "Rotational", "Percent", "Power"]);
const MOVING_PLACES =
  /\/(ReadingCelsius|PowerConsumedWatts|Power(In|Out)putWatts|LastPowerOutputWatts|SpeedRPM|(Fans\/\d+|\w*TemperatureCelsius|\w*PowerWatts|SpeedPercent)\/Reading)$/;
const JOULES_PER_UNIT = new Map([
  ["EnergyJoules", 1],
  ["EnergyWh", 3600],
  ["EnergykWh", 3_600_000],
]);

interface History {
  time: number;
  /** By path and place. `last` tells our own change from somebody else's edit. */
  readonly readings: Map<string, { readonly original: number; readonly last: number }>;
}

const histories = new WeakMap<Tree, History>();

function nudge(history: History, id: string, value: number, random: () => number): number {
  const known = history.readings.get(id);
  const original = known?.last === value ? known.original : value;
  const size = Math.abs(original);
  const moved = value + (random() * 2 - 1) * STEP * size;
  const bounded = Math.min(original + BAND * size, Math.max(original - BAND * size, moved));
  const last = Number(bounded.toFixed(size >= 1000 ? 0 : 1));
  history.readings.set(id, { original, last });
  return last;
}

function watts(tree: Tree, path: string, document: Resource): number {
  const chassis = tree[path.replace(/\/Sensors\/[^/]+$/, "/EnvironmentMetrics")];
  return number(document, "InputPowerWatts", "Reading") ?? number(chassis, "PowerWatts", "Reading") ?? DEFAULT_WATTS;
}

/** An excerpt is a copy of its sensor, so the two must not move apart. */
function copyExcerpts(tree: Tree): void {
  for (const [path, document] of Object.entries(tree)) {
    tree[path] = mapLeaves(document, (value, key, owner) =>
      key === "Reading" || key === "SpeedRPM" ? (number(tree[text(owner, "DataSourceUri")], key) ?? value) : value,
    );
  }
}

/**
 * Moves a machine on to `now`: temperatures, fan speeds and power wander near their original values, energy counters
 * grow, and the managers' clocks are set. A reading that was edited between two calls wanders near its new value.
 */
export function drift(tree: Tree, random: () => number = Math.random, now: number = Date.now()): void {
  const history = histories.get(tree) ?? { time: now, readings: new Map() };
  histories.set(tree, history);
  const seconds = Math.max(1, (now - history.time) / 1000);
  history.time = now;

  for (const [path, document] of Object.entries(tree)) {
    const sensorType = text(document, "ReadingType");
    tree[path] = mapLeaves(document, (value, _key, owner, place) => {
      if (place === "/DateTime" && typeOf(document) === "Manager") {
        return new Date(now).toISOString().replace(/\.\d+Z$/, "+00:00");
      }
      if (typeof value !== "number") return value;
      const unit = JOULES_PER_UNIT.get(place === "/Reading" ? sensorType : (/(\w+)\/Reading$/.exec(place)?.[1] ?? ""));
      if (unit) return Number((value + (watts(tree, path, document) * seconds) / unit).toFixed(6));
      if (place === "/Reading" ? !MOVING_TYPES.has(sensorType) : !MOVING_PLACES.test(place)) return value;
      const percent =
        place.endsWith("/SpeedPercent/Reading") ||
        (place.endsWith("/Reading") && /^(%|Percent)$/.test(text(owner, "ReadingUnits")));
      // A full-speed fan stays put rather than pass 100%.
      return percent && value * (1 + STEP) > 100 ? value : nudge(history, path + place, value, random);
    });
  }
  copyExcerpts(tree);
}
