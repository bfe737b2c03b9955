/** Watts and volts that are possible, but that the rest of the machine contradicts. */
import { groupBy } from "../../snapshot/lists.ts";
import { healthOf, isOutOfService, numberOf, type Part, type Reading, readingOf, STATE, stateOf } from "../part.ts";
import { isModule, type Topology } from "../topology.ts";
import { type Filter, isAt, perMachine } from "./filter.ts";

const DRAW = "hw_chassis_power_watts";
const INPUT = "hw_power_supply_input_watts";
const OUTPUT = "hw_power_supply_output_watts";
const VOLTS = "hw_power_supply_input_volts";

/** No running server draws less. */
export const LEAST_RUNNING_WATTS = 10;
/** No supply draws as much for a machine on standby. */
const MOST_STANDBY_WATTS = 50;
/** The supplies' input exceeds the machine's draw by their loss, which is never as large as this. */
const MOST_INPUT_PER_DRAW = 1.3;
/** More than a chassis has. It bounds the work, since each supply is compared with the others. */
const MOST_SUPPLIES = 64;

const suppliesByChassis = perMachine((topology) =>
  groupBy(topology.ofKind("power_supply"), (supply) => topology.homeOf(supply)?.resource ?? ""),
);

/** The supplies of the chassis that a part is, or lies in. */
function suppliesAt(part: Part, topology: Topology): Part[] {
  return (suppliesByChassis(topology).get(topology.homeOf(part)?.resource ?? "") ?? []).slice(0, MOST_SUPPLIES);
}

/** Whether each host in the part's chassis is on: 1 or 0, or undefined where it does not say. */
function powerStates(part: Part, topology: Topology): (number | undefined)[] {
  const chassis = topology.homeOf(part);
  const units = chassis && !isModule(chassis) ? topology.unitsIn(chassis) : [];
  return units.map((unit) => numberOf(unit, "hw_system_power_on"));
}

/** The draw of a supply's chassis, if it is that of a running machine. */
function drawAt(supply: Part, topology: Topology): number | undefined {
  const chassis = topology.homeOf(supply);
  const draw = chassis && readingOf(chassis, DRAW);
  return draw?.isAbove(LEAST_RUNNING_WATTS) ? draw.value : undefined;
}

function total(supplies: readonly Part[], metric: string): number {
  return supplies.reduce((sum, supply) => sum + (numberOf(supply, metric) ?? 0), 0);
}

function isSound(supply: Part): boolean {
  const isFaulty = (healthOf(supply)?.value ?? 0) > 0 || numberOf(supply, "hw_power_supply_input_ok") === 0;
  return !isFaulty && !isOutOfService(supply);
}

/** A spare on standby is out of service too, and may still deliver a little. */
function isOffline(supply: Part): boolean {
  const state = stateOf(supply)?.value;
  return state === STATE.disabled || state === STATE.unavailableOffline;
}

/** iDRAC 7 and 8 give a supply's rated input and output where its present ones belong. */
function isRating(reading: Reading, supply: Part, topology: Topology): boolean {
  const rated = numberOf(supply, "hw_power_supply_capacity_watts") ?? numberOf(supply, "hw_power_supply_range_watts");
  if (!rated || reading.isBelow(rated) || !Number.isInteger(reading.value)) return false;
  const draw = drawAt(supply, topology);
  if (draw) return total(suppliesAt(supply, topology), reading.metric) > draw * MOST_INPUT_PER_DRAW;
  const states = powerStates(supply, topology);
  return (states.length > 0 && states.every((state) => state === 0)) || numberOf(supply, OUTPUT) === rated;
}

/** A supply that has died may go on showing the last output that it had. */
function isLastOutput(output: Reading, supply: Part, topology: Topology): boolean {
  if (!output.isAbove(0)) return false;
  const others = suppliesAt(supply, topology).filter((other) => other !== supply);
  const othersHave = (metric: string): boolean => others.some((other) => readingOf(other, metric)?.isAbove(0));
  const inputs = [INPUT, VOLTS];
  if (inputs.some((metric) => isAt(readingOf(supply, metric), 0) && othersHave(metric))) return true;
  if (isSound(supply) || inputs.some((metric) => readingOf(supply, metric)?.isAbove(0))) return false;
  if (numberOf(supply, "hw_power_supply_input_ok") === 0 || isOffline(supply)) return true;
  if (healthOf(supply)?.value !== 2) return false;
  // It shows no input. That is telling if the others show theirs, or if they carry the whole load.
  return (
    inputs.some(othersHave) || total(others, OUTPUT) * MOST_INPUT_PER_DRAW > (drawAt(supply, topology) ?? Infinity)
  );
}

/** Something feeds a running host. One supply at 0 may be a spare or unplugged, but not all the sound ones. */
function isUnmeteredSupply(reading: Reading, supply: Part, topology: Topology): boolean {
  if (!isAt(reading, 0) || !isSound(supply) || !powerStates(supply, topology).includes(1)) return false;
  return suppliesAt(supply, topology).every((other) => {
    const theirs = readingOf(other, reading.metric);
    return theirs ? isAt(theirs, 0) : !isSound(other);
  });
}

function isTooLittle(draw: Reading, chassis: Part, topology: Topology): boolean {
  if (draw.isAbove(LEAST_RUNNING_WATTS)) return false;
  if (isAt(draw, 0) && powerStates(chassis, topology).includes(1)) return true;
  // A node that is off draws nothing of what its supplies give to its neighbours.
  if (powerStates(chassis, topology).includes(0)) return false;
  return suppliesAt(chassis, topology).some((supply) =>
    [INPUT, OUTPUT].some((metric) => readingOf(supply, metric)?.isAbove(MOST_STANDBY_WATTS)),
  );
}

/** A sensor for the whole machine's draw is held to the same as the chassis's own figure. */
function isIdleMeter(reading: Reading, sensor: Part, topology: Topology): boolean {
  const isOfMachine = sensor.facts.some(({ rule }) => rule.name === "machine_power");
  return isOfMachine && isAt(reading, 0) && powerStates(sensor, topology).includes(1);
}

export const POWER_FILTERS: readonly Filter[] = [
  { metrics: /^hw_power_supply_(input|output)_watts$/, isPlaceholder: isRating },
  { metrics: /^hw_power_supply_(input_(watts|volts|amperes)|output_watts)$/, isPlaceholder: isUnmeteredSupply },
  { metrics: /^hw_power_supply_output_watts$/, isPlaceholder: isLastOutput },
  { metrics: /^hw_chassis_power_watts$/, isPlaceholder: isTooLittle },
  { metrics: /^hw_power_watts$/, isPlaceholder: isIdleMeter },
];
