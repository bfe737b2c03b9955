/** Chooses the readings that stand for the whole machine: its draw, and the air that enters it. */
import type { TextFact } from "../rules/fact-names.ts";
import { groupBy } from "../snapshot/lists.ts";
import { systemOrChassisOf } from "./identity/identity-keys.ts";
import type { MachineIdentity } from "./machine-identity.ts";
import { factOf, numberOf, type Part, type Reading, readingOf } from "./part.ts";
import { LEAST_RUNNING_WATTS } from "./placeholders/power.ts";
import { isModule, type Topology } from "./topology.ts";

export interface MachineReading {
  /** The part that it is read from. For a sum, the machine's chassis. */
  readonly resource: string;
  /** Its value is their sum. */
  readonly terms: readonly Reading[];
}

export interface MachineReadings {
  readonly power: MachineReading | undefined;
  readonly inlet: MachineReading | undefined;
}

/** The chassis whose readings may be the machine's, the likeliest first. A sled's own precedes its enclosure. */
function ownChassis({ main, chassis }: MachineIdentity, topology: Topology): Part[] {
  const named = main ? topology.linked(main, "chassis").filter((one) => !isModule(one)) : [];
  const isBox = (one: Part): boolean =>
    !isModule(one) && !/^(Zone|Blade|Sled|Drawer|Cartridge)$/.test(factOf(one, "type")) && topology.isOutermost(one);
  const boxes = topology.ofKind("chassis").filter((one) => isBox(one) && topology.linked(one, "systems").length === 0);
  return [...new Set([...(named.length === 1 ? named : []), ...(chassis ? [chassis] : []), ...boxes])];
}

/** A mark that more sensors bear is one that the BMC gives to all, as AMI calls every temperature an intake. */
const MOST_MARKED = 4;

interface Marked extends MachineReading {
  readonly priority: number;
}

/** The sensors of those chassis that a rule has marked, the highest priority first. */
function marked(sensors: readonly Part[], mark: TextFact, metric: string, chassis: readonly Part[]): Marked[] {
  const order = new Map(chassis.map(({ views }, at) => [systemOrChassisOf(views[0].place), at]));
  const found = sensors.flatMap((part) => {
    const priority = part.facts.find(({ rule }) => rule.name === mark)?.rule.priority;
    if (priority === undefined) return [];
    const reading = readingOf(part, metric);
    const at = Math.min(...part.views.map(({ place }) => order.get(systemOrChassisOf(place)) ?? Infinity));
    return reading && at < Infinity ? { resource: part.resource, terms: [reading], priority, at } : [];
  });
  return [...groupBy(found, ({ priority }) => String(priority)).values()]
    .flatMap((alike) => (alike.length > MOST_MARKED ? [] : alike))
    .sort((a, b) => a.at - b.at || b.priority - a.priority);
}

function readFrom(part: Part | undefined, metric: string): MachineReading[] {
  const reading = part && readingOf(part, metric);
  return reading ? [{ resource: part.resource, terms: [reading] }] : [];
}

function powerOf(identity: MachineIdentity, chassis: readonly Part[], topology: Topology): MachineReading | undefined {
  const sensors = marked(topology.ofKind("sensor"), "machine_power", "hw_power_watts", chassis);
  const inputs = topology
    .ofKind("power_supply")
    .flatMap((supply) => readingOf(supply, "hw_power_supply_input_watts") ?? []);
  const sources = [
    ...sensors.filter(({ priority }) => priority > 0),
    ...readFrom(identity.main, "hw_pdu_power_watts"),
    ...chassis.flatMap((one) => readFrom(one, "hw_chassis_power_watts")),
    ...sensors.filter(({ priority }) => priority <= 0),
    { resource: (identity.chassis ?? identity.main)?.resource ?? "", terms: inputs },
  ];
  const above = (watts: number): MachineReading | undefined =>
    sources.find(({ terms }) => terms.some((term) => term.isAbove(watts)));
  const systems = topology.ofKind("system");
  const isOff = systems.length > 0 && systems.every((system) => numberOf(system, "hw_system_power_on") === 0);
  // 0 W is true only of a machine that is off.
  return above(LEAST_RUNNING_WATTS) ?? above(0) ?? (isOff ? above(-1) : undefined);
}

export function machineReadings(identity: MachineIdentity, topology: Topology): MachineReadings {
  const chassis = ownChassis(identity, topology);
  const [inlet] = marked(topology.ofKind("temperature"), "machine_inlet", "hw_temperature_celsius", chassis);
  return { power: powerOf(identity, chassis, topology), inlet };
}
