/** What stands for the machine as a whole, and what is written on it. */
import type { TextFact } from "../rules/fact-names.ts";
import { factOf, type Part, statedBy } from "./part.ts";
import { isModule, type Topology } from "./topology.ts";

export interface MachineIdentity {
  /** The host. For several nodes it is their enclosure, and with no host the PDU, cooling unit or chassis. */
  readonly main: Part | undefined;
  /** The chassis that fills in what the main part leaves out. */
  readonly chassis: Part | undefined;
  readonly info: MachineInfo;
}

export interface MachineInfo {
  readonly manufacturer: string;
  readonly model: string;
  readonly serial: string;
  /** What the maker's support asks for: the serial number, unless a rule names something else. */
  readonly service_tag: string;
  readonly bios_version: string;
  readonly bmc_version: string;
}

/** The first of those that pass the most tests, where an earlier test counts for more than all later ones. */
function best(parts: readonly Part[], ...tests: ((part: Part) => unknown)[]): Part | undefined {
  return tests.reduce((left, passes) => (left.some(passes) ? left.filter(passes) : left), parts)[0];
}

function isEnclosure(chassis: Part): boolean {
  return /^(RackMount|StandAlone|Enclosure|Shelf)$/.test(factOf(chassis, "type"));
}

const serialOf = (part: Part): string => statedBy(part, "serial");
const modelOf = (part: Part): string => factOf(part, "model");

/** Several hosts with serial numbers of their own are an enclosure's nodes. */
function mainPart(topology: Topology): Part | undefined {
  const { hosts } = topology;
  const isOutermost = (chassis: Part): boolean => topology.isOutermost(chassis);
  const chassis = best(topology.ofKind("chassis"), isEnclosure, isOutermost, serialOf, modelOf);
  if (hosts.length > 1 && chassis && isEnclosure(chassis) && serialOf(chassis)) return chassis;
  return best(hosts, serialOf, modelOf) ?? best(topology.ofKind("pdu", "cooling_unit"), serialOf) ?? chassis;
}

function chassisAround(main: Part, topology: Topology): Part | undefined {
  if (main.kind === "chassis") return main;
  const named = topology.linked(main, "chassis");
  return best(
    topology.chassisOf(main),
    isEnclosure,
    (chassis) => !isModule(chassis),
    (chassis) => named.includes(chassis),
    (chassis) => topology.isOutermost(chassis),
    serialOf,
  );
}

/** The fact of the main part, or else of its chassis. */
export function machineFact({ main, chassis }: Omit<MachineIdentity, "info">, name: TextFact): string {
  return (main && factOf(main, name)) || (chassis ? factOf(chassis, name) : "");
}

export function identifyMachine(topology: Topology): MachineIdentity {
  const main = mainPart(topology);
  const chassis = main && chassisAround(main, topology);
  const fact = (name: TextFact): string => machineFact({ main, chassis }, name);
  const serial = (main && serialOf(main)) || (chassis ? serialOf(chassis) : "");
  const bmc = best(
    topology.ofKind("manager"),
    (manager) => factOf(manager, "firmware"),
    (manager) => main && topology.linked(manager, "manages").includes(main),
    (manager) => chassis && topology.linked(manager, "inside").includes(chassis),
  );
  const info = {
    manufacturer: fact("manufacturer"),
    model: fact("model"),
    serial,
    service_tag: fact("service_tag") || serial,
    bios_version: fact("bios"),
    bmc_version: bmc ? factOf(bmc, "firmware") : "",
  };
  return { main, chassis, info };
}
