import { createHash } from "node:crypto";
import { type Resource, text } from "../../snapshot/json.ts";
import { loadMachine } from "../machines.ts";
import { type LeafChange, mapLeaves, membersOf, withMembers } from "../tree.ts";
import type { Tree } from "../types.ts";
import type { DemoMachine } from "./fleet.ts";

const DRAW = /\/(\w*ConsumedWatts|\w*(In|Out)putWatts|\w*PowerWatts\/Reading)$/;

/** The same text gives the same number, so two views of one part keep one serial number. */
function digits(name: string, value: string, count: number): string {
  const hash = createHash("sha256").update(`${name} ${value}`).digest().readUInt32BE();
  return String(hash % 10 ** count).padStart(count, "0");
}

function ownIdentity(name: string): LeafChange {
  const withEnd = (value: string, count: number): string => value.slice(0, -count) + digits(name, value, count);
  return (value, key) => {
    if (typeof value !== "string") return value;
    if (key === "SerialNumber" || key === "UUID") return withEnd(value, 5);
    if (key === "AssetTag") return withEnd(value, 4);
    if (key === "HostName") return value.endsWith("-bmc") ? `${name}-bmc` : name;
    return value;
  };
}

const repaired: LeafChange = (value, key, owner) => {
  if (key === "Health" || key === "HealthRollup" || key === "StatusIndicator") return "OK";
  return key === "LanesInUse" ? (owner.MaxLanes ?? value) : value;
};

function ownReadings({ load = 1, inletCelsius }: DemoMachine): LeafChange {
  return (value, key, owner, place) => {
    if (typeof value !== "number") return value;
    const isReading = key === "Reading" || key === "ReadingCelsius";
    if (isReading && owner.PhysicalContext === "Intake") return inletCelsius ?? value;
    return DRAW.test(place) || (isReading && owner.ReadingType === "Power") ? Math.round(value * load) : value;
  };
}

function ownFirmware({ firmware = {} }: DemoMachine): LeafChange {
  return (value, key) => (key.endsWith("Version") && typeof value === "string" ? (firmware[value] ?? value) : value);
}

/** The original's log tells of faults that the copy never had, so only its first entry stays. */
function clearLogs(tree: Tree): void {
  for (const [path, document] of Object.entries(tree)) {
    const entries = path.endsWith("/Entries") ? membersOf(document) : undefined;
    if (!entries) continue;
    for (const entry of entries.slice(1)) delete tree[text(entry as Resource, "@odata.id")];
    tree[path] = withMembers(document, entries.slice(0, 1));
  }
}

export function demoTree(machine: DemoMachine): Tree {
  const tree = loadMachine(machine.copyOf);
  if (machine.name === machine.copyOf) return tree;
  clearLogs(tree);
  for (const change of [ownIdentity(machine.name), repaired, ownReadings(machine), ownFirmware(machine)]) {
    for (const [path, document] of Object.entries(tree)) tree[path] = mapLeaves(document, change);
  }
  return tree;
}
