/** What stands for the machine as a whole. */
import { healthOf } from "./health.ts";
import { makeOf, modelOf, serialOf, uuidOf } from "./identity.ts";
import { type FittedPart, firstText, itemsAt, type Machine } from "./machine.ts";
import type { Board } from "./types.ts";

/** The first of those that pass the most tests, where an earlier test counts for more than all later ones. */
function best(parts: readonly FittedPart[], ...tests: ((part: FittedPart) => unknown)[]): FittedPart | undefined {
  return tests.reduce((left, passes) => (left.some(passes) ? left.filter(passes) : left), parts)[0];
}

function isEnclosure({ subjects }: FittedPart): boolean {
  return /^(RackMount|StandAlone|Enclosure|Shelf)$/.test(firstText(subjects, "ChassisType"));
}

function isOutermost({ views }: FittedPart): boolean {
  return views[0].within === "";
}

/** A GPU baseboard is a system too, with no BIOS. Several hosts with serial numbers of their own are an enclosure's nodes. */
function mainPart(machine: Machine): FittedPart | undefined {
  const systems = machine.ofKind("system");
  const hasBios = ({ subjects }: FittedPart): boolean => subjects.some((one) => "Bios" in one || "BiosVersion" in one);
  const hosts = systems.some(hasBios) ? systems.filter(hasBios) : systems;
  const chassis = best(machine.ofKind("chassis"), isEnclosure, isOutermost, serialOf, modelOf);
  if (hosts.length > 1 && chassis && isEnclosure(chassis) && serialOf(chassis)) return chassis;
  return best(hosts, serialOf, modelOf) ?? best(machine.ofKind("pdu", "cooling_unit"), serialOf) ?? chassis;
}

/** The chassis that fills in what its system leaves out. */
function chassisOf(system: FittedPart, machine: Machine): FittedPart | undefined {
  const all = machine.ofKind("chassis");
  const named = new Set(itemsAt(system.subjects, "Links/Chassis").map(machine.linked));
  const linked = all.filter(
    (chassis) =>
      named.has(chassis) || itemsAt(chassis.subjects, "Links/ComputerSystems").map(machine.linked).includes(system),
  );
  return best(
    linked.length > 0 || all.length > 1 ? linked : all,
    isEnclosure,
    (one) => named.has(one),
    isOutermost,
    serialOf,
  );
}

const NOTHING = { resource: "", name: "", sightings: [], subjects: [] };

export function boardOf(machine: Machine): Board {
  const main = mainPart(machine);
  const chassis = main?.kind === "system" ? chassisOf(main, machine) : undefined;
  const { resource, name, sightings, subjects } = main ?? NOTHING;
  const whole = {
    sightings: [...sightings, ...(chassis?.sightings ?? [])],
    subjects: [...subjects, ...(chassis?.subjects ?? [])],
  };
  return {
    resource,
    name,
    slot: "",
    status: main ? healthOf(main) : "unknown",
    verdicts: [],
    ...makeOf(whole),
    firmware: firstText(subjects, "BiosVersion", "FirmwareVersion"),
    other_firmware: [],
    uuid: uuidOf(whole),
    sku: firstText(whole.subjects, "SKU"),
    power_state: firstText(whole.subjects, "PowerState"),
  };
}
